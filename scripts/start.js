// `npm start` shows the codemod at work on a copy of the sample; `npm start -- ARGS` runs it on the user's own paths.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const inCheckout = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

function zirconStream(args, cwd) {
  const binary = inCheckout('dist/codemods/cli/bin.js');
  const { status, signal } = spawnSync(process.execPath, [binary, ...args], { cwd, stdio: 'inherit' });
  return status ?? 128 + (constants.signals[signal] ?? 0);
}

function demonstrate() {
  const copy = mkdtempSync(join(tmpdir(), 'zircon-stream-sample-'));
  try {
    cpSync(inCheckout('fixtures/sample-vfs'), copy, { recursive: true });
    console.log('Migrating a temporary copy of fixtures/sample-vfs.');
    for (const args of [['migrate', '--dry-run'], ['migrate'], ['check']]) {
      console.log(`\n$ zircon-stream ${args.join(' ')}\n`);
      const status = zirconStream(args, copy);
      if (status !== 0) return status;
    }
    console.log('\nTo try it on your own code: npm start -- check path/to/project');
    return 0;
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}

const args = process.argv.slice(2);
// npm runs scripts in the package's folder, and keeps the one where the command was typed in INIT_CWD.
process.exitCode = args.length > 0 ? zirconStream(args, process.env.INIT_CWD) : demonstrate();
