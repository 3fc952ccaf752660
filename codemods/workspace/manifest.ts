// This package itself, found by name so that it works from the sources and from `dist`.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);

export const MANIFEST = require('zircon-stream/package.json') as {
  readonly name: string;
  readonly version: string;
};

/** The path of a file of the build, for another process or thread to run. */
export function builtFile(path: string): string {
  return join(dirname(require.resolve('zircon-stream/package.json')), 'dist', path);
}
