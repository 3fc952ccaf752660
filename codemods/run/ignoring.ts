import { isAbsolute, join, posix, resolve, sep } from 'node:path';

import { nearestExisting } from '../workspace/locating.js';
import { leadsOutside, relativeAncestors, relativePath } from '../workspace/paths.js';

/** A pattern as it applies to paths from `cwd`, with no `./` before it and no `/` after. */
function normalise(pattern: string, cwd: string): string {
  if (!isAbsolute(pattern)) return posix.normalize(pattern.replaceAll(sep, '/')).replace(/\/$/, '');
  const { existing, rest } = nearestExisting(resolve(pattern));
  return relativePath(cwd, join(existing, rest));
}

/**
 * The test for `--ignore`, on paths from `root`. As in `.gitignore`, a pattern that matches a folder takes all of it,
 * and one with no `/` matches a name at any depth. A pattern also matches itself, so `[id].ts` needs no escaping.
 */
export async function ignoreTest(
  patterns: readonly string[],
  root: string,
  cwd: string,
): Promise<(file: string) => boolean> {
  if (patterns.length === 0) return () => false;
  const { default: picomatch } = await import('picomatch');
  const tests = patterns.map((pattern) => {
    const glob = normalise(pattern, cwd) || '.';
    const matches = picomatch(glob, { dot: true, nonegate: true });
    const isName = !/\/./.test(pattern.replaceAll(sep, '/'));
    return (path: string): boolean => {
      if (isName && leadsOutside(path)) return false;
      const subject = (isName ? posix.basename(path) : path) || '.';
      return subject === glob || matches(subject);
    };
  });
  return (file) => {
    const fromCwd = relativePath(cwd, join(root, file));
    // From outside a project, its own layout is what people write patterns for.
    const paths = leadsOutside(fromCwd) ? [fromCwd, file] : [fromCwd];
    return paths.flatMap(relativeAncestors).some((path) => tests.some((test) => test(path)));
  };
}
