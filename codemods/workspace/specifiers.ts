import { dirname, isAbsolute, join, resolve } from 'node:path';

import { isFile, nearestExisting } from './locating.js';
import { relativePath } from './paths.js';

const QUOTED_RELATIVE_PATH = /(?<=(['"`]))\.\.?(?:\/[^'"`\n]*)?(?=\1)/g;

const isPath = (given: string, cwd: string): boolean =>
  /^\.\.?(?:[/\\]|$)/.test(given) || isAbsolute(given) || isFile(resolve(cwd, given));

/** What is left of a path without the parts that an import may drop or spell differently. */
const stemOf = (path: string): string => path.replace(/(?:[/\\]index)?(?:(?:\.d)?\.[cm]?[jt]sx?)?$/, '');

/** A `--module` as languages take it: a package's name as it is, and a path from `cwd` as one from `root`. */
export function moduleSpecifier(given: string, root: string, cwd: string): string {
  if (!isPath(given, cwd)) return given;
  const { existing, rest } = nearestExisting(resolve(cwd, given));
  return `./${relativePath(root, join(existing, rest))}`;
}

/** A `--module` as one file's imports spell it, for when there is no project in which to resolve them. */
export function moduleSpellings(
  given: string,
  importer: { path: string; text: string },
  cwd: string,
): string[] {
  if (!isPath(given, cwd)) return [given];
  const stem = stemOf(resolve(cwd, given));
  const folder = dirname(resolve(cwd, importer.path));
  const spellings = new Set(importer.text.match(QUOTED_RELATIVE_PATH));
  return [...spellings].filter((spelling) => stemOf(resolve(folder, spelling)) === stem);
}
