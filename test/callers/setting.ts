import { type Files, resolveImport } from './files.js';

/** The file that tells the tests how a program is built and run. The codemod is never shown it. */
export const SETTING_FILE = '_setting.json';

export interface Setting {
  /** The file that each specifier leads to, whatever the project's own files say. */
  readonly aliases?: Record<string, string>;
  /** The import that a bundler adds to each file. */
  readonly autoImports?: Record<string, string>;
  /** Files that run, but that the codemod is not given. */
  readonly unseen?: readonly string[];
  /** What it is told of them, as `Project.absentFiles`. */
  readonly absentFiles?: readonly string[];
  /** Files that are loaded once `main` has finished. */
  readonly runLast?: readonly string[];
}

export const settingOf = (files: Files): Setting => JSON.parse(files.get(SETTING_FILE) ?? '{}');

export const resolved = (files: Files, specifier: string, importer: string): string | undefined =>
  settingOf(files).aliases?.[specifier] ?? resolveImport(files, specifier, importer);

/** A file as a module. For a component that is its script, followed by what its markup evaluates. */
export function moduleOf(file: string, text: string): { name: string; code: string } {
  if (!/\.(?:vue|svelte|astro)$/.test(file)) return { name: file, code: text };
  const script = /(?:<script\b[^>]*>|^---)([^]*?)(?:<\/script>|\n---)/.exec(text)?.[1] ?? '';
  const action = /(?:@click="|on:click=\{\(\) => |<output>\{)(.*?)(?:">|\}>|\}<)/.exec(text)?.[1] ?? '';
  const isTyped = file.endsWith('.astro') || /<script\b[^>]*lang="ts"/.test(text);
  return { name: `${file}.${isTyped ? 'ts' : 'js'}`, code: `${script}\n;${action}` };
}
