import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';

import ts from 'typescript';

export type Files = ReadonlyMap<string, string>;

export const FIXTURES = join(import.meta.dirname, '../../fixtures/callers');

export function readTree(folder: string): Map<string, string> {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();
  return new Map(
    paths.map((path) => [relative(folder, path).replaceAll(sep, '/'), readFileSync(path, 'utf8')]),
  );
}

const DEFAULTS = readTree(join(FIXTURES, '_defaults'));

/** A case's files, with a private `package.json` and a strict `tsconfig.json` unless it has its own. */
export const withDefaults = (files: Files): Files => new Map([...DEFAULTS, ...files]);

export function optionsOf(files: Files): ts.CompilerOptions {
  const { compilerOptions } = ts.parseConfigFileTextToJson(
    'tsconfig.json',
    files.get('tsconfig.json')!,
  ).config;
  return { ...ts.convertCompilerOptionsFromJson(compilerOptions, '/').options, pathsBasePath: '/' };
}

/** Resolves by the compiler's own rules, as if every package of the tree were linked into `node_modules`. */
export function resolveImport(files: Files, specifier: string, importer: string): string | undefined {
  const links = [...files]
    .filter(([file]) => file.endsWith('/package.json'))
    .map(([file, text]) => [`/node_modules/${JSON.parse(text).name}/`, `/${posix.dirname(file)}/`]);
  const realpath = (path: string) => links.reduce((real, [link, target]) => real.replace(link, target), path);
  const host = {
    fileExists: (path: string) => files.has(realpath(path).slice(1)),
    readFile: (path: string) => files.get(realpath(path).slice(1)),
    realpath,
  };
  const options = { ...optionsOf(files), allowJs: true, moduleResolution: ts.ModuleResolutionKind.Bundler };
  return ts
    .resolveModuleName(specifier, `/${importer}`, options, host)
    .resolvedModule?.resolvedFileName.slice(1);
}
