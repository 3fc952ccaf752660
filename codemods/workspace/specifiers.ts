import { isAbsolute, join, resolve } from 'node:path';

import { isFile, nearestExisting } from './locating.js';
import { relativePath } from './paths.js';

/** A `--module` as fronts take it: a package's name as it is, and a path from `cwd` as one from `root`. */
export function moduleSpecifier(given: string, root: string, cwd: string): string {
  const path = resolve(cwd, given);
  const isPath = /^\.\.?(?:[/\\]|$)/.test(given) || isAbsolute(given) || isFile(path);
  if (!isPath) return given;
  const { existing, rest } = nearestExisting(path);
  return `./${relativePath(root, join(existing, rest))}`;
}
