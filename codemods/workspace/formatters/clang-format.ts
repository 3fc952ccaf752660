import { join } from 'node:path';

import { entriesOf } from '../candidates.js';
import { findProgram, folderWith, type FormatterFinder, pathFolders, throughProgram } from './formatter.js';

const EXTENSIONS = /\.(?:[ch](?:pp|xx|\+\+)?|cc|hh|cppm|in[cl]|ipp|tcc)$/i;

/** Distributions also install it under names such as `clang-format-18`. */
function newestNumbered(): string | undefined {
  const versions = pathFolders()
    .flatMap((folder) => entriesOf(folder) ?? [])
    .flatMap(({ name }) => /^clang-format-(\d+)$/.exec(name)?.[1] ?? []);
  return versions.length > 0 ? findProgram(`clang-format-${Math.max(...versions.map(Number))}`) : undefined;
}

export const findClangFormat: FormatterFinder = (path, folders) => {
  const home = EXTENSIONS.test(path) ? folderWith(folders, ['.clang-format', '_clang-format']) : undefined;
  if (home === undefined) return [];
  const places = [...folders.map((folder) => join(folder, 'node_modules/.bin')), ...pathFolders()];
  const program = findProgram('clang-format', places) ?? newestNumbered();
  const argumentsFor = (file: string): string[] => [
    '--style=file',
    '--fallback-style=none',
    `--assume-filename=${file}`,
  ];
  return [
    {
      name: 'clang-format',
      key: `${program}`,
      format: program === undefined ? undefined : throughProgram(program, argumentsFor),
    },
  ];
};
