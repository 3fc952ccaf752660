// Preloaded into the binary: ends standard error with the CommonJS packages that were loaded, as JSON.
import { createRequire } from 'node:module';

process.on('exit', () => {
  const paths = Object.keys(createRequire(import.meta.url).cache);
  const names = paths.flatMap((path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []);
  process.stderr.write(JSON.stringify([...new Set(names)].sort()));
});
