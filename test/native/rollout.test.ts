import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zirconStream } from '../support/binary.js';
import { CHECKOUT, folder, write } from '../support/trees.js';
import { readTree } from './cases.js';
import { requireCompiler } from './compilers.js';

const STEPS = ['0-legacy', '1-add', '2-migrate', '3-remove'];

const folderOf = (step) => join(CHECKOUT, 'fixtures/rollout/minios', STEPS[step]);

/** Runs a rollout up to change `to` on a copy of `step`. */
function rollout(step, to) {
  const root = folder(readTree(folderOf(step)));
  const report = JSON.parse(zirconStream(root, ['rollout', '--to', `${to}`, '--format', 'json']).stdout);
  return { ...report, root, files: readTree(root) };
}

test('before the kernel has the mode, nothing is edited and the two names are asked for', () => {
  const { exitCode, additions, files } = rollout(0, 3);
  expect(exitCode).toBe(1);
  expect(additions).toEqual([
    { name: 'ZX_STREAM_MODE_APPEND', file: 'include/zircon/types.h', line: 24 },
    { name: 'ZX_PROP_STREAM_MODE_APPEND', file: 'include/zircon/types.h', line: 30 },
  ]);
  expect(files).toEqual(readTree(folderOf(0)));
});

test.each([2, 3])('change %i gives the next step, on which check passes', (change) => {
  const { root, files } = rollout(change - 1, change);
  if (process.env.WRITE_OUTPUT) write(folderOf(change), files);
  expect(files).toEqual(readTree(folderOf(change)));
  const { status, stdout } = zirconStream(root, ['check']);
  expect(status).toBe(0);
  expect(stdout).toContain(change === 2 ? 'to remove ZX_STREAM_APPEND from the tree' : 'keep the option out');
});

test('one run makes both changes with no helper, and names the page that is left', () => {
  const { exitCode, findings, documents, files } = rollout(1, 3);
  expect(findings.map(({ strategy }) => strategy)).toEqual(['create-mode', 'set-property', 'set-property']);
  expect([exitCode, documents]).toEqual([0, ['docs/writev.md']]);
  expect(files).toEqual(readTree(folderOf(3)));
});

const runTests = (cwd) => execFileSync('sh', ['test.sh'], { cwd, encoding: 'utf8' });

test.for([0, 1, 2, 3])('step %i compiles without a warning and passes its tests', (step, { skip }) => {
  requireCompiler(folderOf(step), skip);
  expect(runTests(folderOf(step))).toBe('5 tests passed\n');
});

test.for([
  [2, 0],
  [3, -10],
])('at step %i a write with the old bit gives %i', ([step, status], { skip }) => {
  requireCompiler(folderOf(step), skip);
  const oldCaller = `#include <lib/zx/stream.h>
    #include <cstdio>
    int main() {
      zx::stream stream;
      zx::stream::create(ZX_STREAM_MODE_WRITE, zx_vmo_create_with(""), 0, &stream);
      size_t actual;
      std::printf("%d", stream.writev(1, nullptr, 0, &actual));
    }`;
  const cwd = folder({ ...readTree(folderOf(step)), 'tests/main.cc': oldCaller });
  expect(runTests(cwd)).toBe(`${status}`);
});
