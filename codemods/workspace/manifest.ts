import { createRequire } from 'node:module';

/** This package's own name and version, found by name so that it works from the sources and from `dist`. */
export const MANIFEST = createRequire(import.meta.url)('zircon-stream/package.json') as {
  readonly name: string;
  readonly version: string;
};
