import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';

import { describe, expect, test } from 'vitest';

import type { Report } from '../codemods/index.js';
import { readTree } from './callers/files.js';
import { zirconStream } from './support/binary.js';
import { copyOfFixture, install, shell, testScriptOf } from './support/installing.js';
import { CHECKOUT, write } from './support/trees.js';

const STEPS = ['0-legacy', '1-add', '2-migrate', '3-remove'];
const PROJECTS = [
  { project: 'vfs', strategies: ['set-property', 'create-mode'], tests: 11 },
  { project: 'ledger', strategies: ['scoped'], tests: 2 },
];

function rollout(root: string, to: number): Report {
  return JSON.parse(zirconStream(root, ['rollout', '--to', `${to}`, '--format', 'json']).stdout);
}

describe.each(PROJECTS)('$project', ({ project, strategies, tests }) => {
  const copyOf = (step: number) => copyOfFixture(`rollout/${project}/${STEPS[step]}`);
  const folderOf = (step: number) => join(CHECKOUT, 'fixtures/rollout', project, STEPS[step]!);

  test.each([1, 2, 3])('change %i gives the next step, byte for byte', (change) => {
    const root = copyOf(change - 1);
    const { changedFiles } = rollout(root, change);
    if (process.env.WRITE_OUTPUT) {
      rmSync(folderOf(change), { recursive: true, force: true });
      cpSync(root, folderOf(change), { recursive: true });
    }
    expect(changedFiles).not.toEqual([]);
    expect(readTree(root)).toEqual(readTree(folderOf(change)));
  });

  test('one run makes all three changes, with the best rewrites', () => {
    const root = copyOf(0);
    const { exitCode, findings } = rollout(root, 3);
    expect(findings.map(({ strategy }) => strategy)).toEqual(strategies);
    expect(exitCode).toBe(0);
    expect(readTree(root)).toEqual(readTree(folderOf(3)));
  });

  test('every step has the same tests, but for the entry that they import', () => {
    const testsOf = (step: number) =>
      [...readTree(join(folderOf(step), 'test'))].map(([file, text]) => [
        file,
        text.replace(/zircon-stream\/\w+/g, 'zircon-stream'),
      ]);
    for (const step of [1, 2, 3]) expect(testsOf(step)).toEqual(testsOf(0));
  });

  test.each(STEPS)('%s compiles and passes them', (step) => {
    const root = install(copyOf(STEPS.indexOf(step)));
    const { status, output } = shell(root, testScriptOf(root));
    expect(status, output).toBe(0);
    expect(output).toMatch(new RegExp(`pass ${tests}$`, 'm'));
  });

  test('skipping change 2 fails both the compiler and the tests', () => {
    const root = copyOf(1);
    for (const [file, text] of readTree(root)) {
      write(root, { [file]: text.replaceAll('zircon-stream/transition', 'zircon-stream') });
    }
    const [compile, runTests] = testScriptOf(install(root)).split(' && ');

    const compiled = shell(root, compile!);
    expect(compiled.status).not.toBe(0);
    expect(compiled.output).toMatch(/error TS\d+: .*ZX_STREAM_APPEND/);
    const tested = shell(root, runTests!);
    expect(tested.status).toBe(1);
    expect(tested.output).toMatch(/does not provide an export named 'ZX_STREAM_APPEND'|ZX_ERR_INVALID_ARGS/);
  });
});
