import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { delimiter, dirname, isAbsolute, join } from 'node:path';
import type { Options } from 'execa';

import { plainOutput } from '../output.js';

/** A text, and the absolute path of the file that it is to be formatted as. */
export interface Sample {
  readonly path: string;
  readonly text: string;
}

/** A formatter that does not say when it ignores a file gives the text back as it was. */
export type Formatted =
  { readonly isIgnored: true } | { readonly text: string } | { readonly problem: string };

/** One formatter as one folder has set it up. */
export interface Formatter {
  readonly name: string;
  /** The same for all files that can be formatted in one call. */
  readonly key: string;
  /** Absent if the formatter is not installed. */
  readonly format?: (samples: readonly Sample[]) => Promise<Formatted[]>;
}

/** Finds how a file is formatted. `folders` lead from its own up to the project's root. */
export type FormatterFinder = (path: string, folders: readonly string[]) => Formatter[];

/** The first of `folders` that holds one of `names`. */
export function folderWith(folders: readonly string[], names: readonly string[]): string | undefined {
  return folders.find((folder) => names.some((name) => existsSync(join(folder, name))));
}

/** '' for a file that cannot be read. */
export function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** What `specifier` means to code in `folder`, if it is installed. */
export function resolveFrom(folder: string, specifier: string): string | undefined {
  try {
    return createRequire(join(folder, 'package.json')).resolve(specifier);
  } catch {
    return undefined;
  }
}

export function pathFolders(): string[] {
  return (process.env['PATH'] ?? '').split(delimiter).filter((folder) => isAbsolute(folder));
}

export function findProgram(name: string, folders = pathFolders()): string | undefined {
  const names = process.platform === 'win32' ? [`${name}.exe`, `${name}.cmd`] : [name];
  return folders
    .flatMap((folder) => names.map((file) => join(folder, file)))
    .find((path) => existsSync(path));
}

/** The first lines of what a program said when it failed. */
export function problemIn(output: string): string {
  const lines = plainOutput(output)
    .split('\n')
    .filter((line) => /\w/.test(line));
  return lines
    .slice(0, 2)
    .join(' ')
    .replace(/[\s━]+/g, ' ')
    .trim()
    .slice(0, 300);
}

/** For a program that reads one text and prints it formatted. It runs in the file's folder unless told another. */
export function throughProgram(
  program: string,
  argumentsFor: (path: string) => readonly string[],
  { cwd, env }: Pick<Options, 'cwd' | 'env'> = {},
): NonNullable<Formatter['format']> {
  const formatOne = async ({ path, text }: Sample): Promise<Formatted> => {
    const { execa } = await import('execa');
    const { failed, stdout, stderr, shortMessage } = await execa(program, argumentsFor(path), {
      cwd: cwd ?? dirname(path),
      env,
      input: text,
      stripFinalNewline: false,
      reject: false,
    });
    if (failed) return { problem: problemIn(stderr || (shortMessage ?? '')) };
    // Some print nothing for a file that they ignore.
    return stdout === '' ? { isIgnored: true } : { text: stdout };
  };
  return async (samples) => {
    const results: Formatted[] = [];
    const queue = samples.entries();
    const work = async (): Promise<void> => {
      for (const [index, sample] of queue) results[index] = await formatOne(sample);
    };
    await Promise.all(Array.from({ length: availableParallelism() }, work));
    return results;
  };
}
