import { existsSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';

import { UsageError } from '../model/usage-error.js';
import { ancestors, relativePath } from './paths.js';
import { describeError } from './system-error.js';

/** The real, absolute form of a path that the user gave. @throws {UsageError} */
export function locate(cwd: string, path: string): string {
  try {
    return realpathSync.native(resolve(cwd, path));
  } catch (error) {
    throw new UsageError(`Cannot open ${JSON.stringify(path)}: ${describeError(error)}.`);
  }
}

/** The real form of the nearest thing that exists at or above the absolute `path`, and the rest of the way. */
export function nearestExisting(path: string): { existing: string; rest: string } {
  const found = ancestors(path).find((above) => existsSync(above)) ?? path;
  return { existing: realpathSync.native(found), rest: relativePath(found, path) };
}

/** Whether `path` leads to a file. */
export function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}
