import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/**
 * One of this package's own runtime declaration files, by its path under `runtime/`. Rewrites are checked against
 * these, so that the result does not depend on what the project has installed.
 */
export function readRuntimeDeclarations(path: string): string {
  const runtime = dirname(createRequire(import.meta.url).resolve('zircon-stream'));
  return readFileSync(join(runtime, path), 'utf8');
}
