// Checks the package as it would be published, with publint and Are the Types Wrong.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.keys(exports).filter((entry) => exports[entry].types);
const runtime = entries.filter((entry) => exports[entry].require);
const tools = entries.filter((entry) => !runtime.includes(entry));

const folder = mkdtempSync(join(tmpdir(), 'zircon-stream-pack-'));
try {
  execFileSync('npm', ['pack', '--silent', '--pack-destination', folder], { stdio: 'inherit' });
  const tarball = join(folder, readdirSync(folder)[0]);
  for (const [command, ...args] of [
    ['publint', tarball, '--strict'],
    ['attw', tarball, '--entrypoints', ...runtime],
    // The codemod and its two hosts are ES modules only, which every supported Node can also `require`.
    ['attw', tarball, '--ignore-rules', 'cjs-resolves-to-esm', '--entrypoints', ...tools],
  ]) {
    if (spawnSync(command, args, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true });
}
