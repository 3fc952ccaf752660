// Makes a fresh clone ready to run. It is JavaScript because it runs before any compiler is installed.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const modified = (path) => statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;
// Standard output is kept for the command that follows, whose report may be piped.
const run = (command) => execSync(command, { cwd: root, stdio: ['ignore', 2, 2] });

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  run('npm ci --include=dev --ignore-scripts');
}
run('npm run --silent build');
