import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';

import { LANGUAGES } from '../../codemods/rollout/languages.js';
import { check, migrate, type Report, rollout } from '../../codemods/index.js';
import { run } from '../../codemods/run/index.js';
import { BINARY, statuses, zirconStream } from '../support/binary.js';
import { app, BROKEN, caller, MANUAL, SUPPRESSED } from '../support/callers.js';
import {
  differences,
  folder,
  git,
  HOSTILE_NAMES,
  read,
  repository,
  snapshot,
  write,
} from '../support/trees.js';

const outcomes = (report: Report) => report.changes?.map(({ status }) => status);
const subjects = (root: string) => git(root, 'log', '--reverse', '--format=%s').trim().split('\n').slice(1);
const filesIn = (root: string, commit: string) =>
  git(root, 'show', '--name-only', '--format=', '-z', commit).split('\0').slice(0, -1);
const importer = (entry: string) => `export { Vmo } from 'zircon-stream${entry}';\n`;

test('a rollout stops at --to and resumes from there', async () => {
  const cwd = folder(app({ 'a.js': caller() }));
  const step = async (to: 1 | 2 | 3) => {
    const report = await rollout({ cwd, to });
    return [report.exitCode, outcomes(report), report.entries, statuses(report), read(cwd, 'a.js')];
  };
  expect(await step(1)).toEqual([1, ['made'], ['transition'], ['a.js fixable'], caller(1)]);
  expect(await step(2)).toEqual([0, ['skipped', 'made'], ['transition'], ['a.js migrated'], caller(2)]);
  expect(await step(3)).toEqual([0, ['skipped', 'skipped', 'made'], ['main'], [], caller(3)]);
  expect(await step(3)).toEqual([0, ['skipped', 'skipped', 'skipped'], ['main'], [], caller(3)]);
});

test('positions refer to the text before the run, though change 1 lengthens the line', async () => {
  const text = caller().replace(' // café', '').replaceAll('\n', ' ');
  const { findings } = await rollout({ cwd: folder(app({ 'a.js': text })) });
  const column = text.lastIndexOf('ZX_STREAM_APPEND') + 1;
  expect(findings).toMatchObject([{ line: 1, column, endColumn: column + 16, status: 'migrated' }]);
});

describe('change 3', () => {
  test.each([
    ['a manual use', MANUAL, 1],
    ['a suppressed use', SUPPRESSED, 1],
    ['a use outside the paths', caller(), 1],
    ['a file that does not parse', BROKEN, 2],
  ])('is refused by %s anywhere in the project, which is listed', async (_, text, exitCode) => {
    const cwd = folder(app({ 'src/a.js': caller(), 'other/b.js': text }));
    const report = await rollout({ cwd, paths: ['src'] });
    expect([report.exitCode, outcomes(report)]).toEqual([exitCode, ['made', 'made', 'refused']]);
    expect([...report.errors, ...report.findings].map(({ file }) => file)).toEqual([
      'other/b.js',
      'src/a.js',
    ]);
    expect([read(cwd, 'src/a.js'), read(cwd, 'other/b.js')]).toEqual([caller(2), text]);
  });

  test('is refused if change 2 leaves a use that it claimed to remove', async () => {
    const forgetful = LANGUAGES.map((language) => ({
      ...language,
      planMigration: async (...args: Parameters<typeof language.planMigration>) => {
        const plan = await language.planMigration(...args);
        return { ...plan, edits: new Map([...plan.edits].filter(([file]) => file !== 'b.js')) };
      },
    }));
    const cwd = folder(app({ 'a.js': caller(), 'b.js': caller() }));
    const { report } = await run('rollout', { cwd }, forgetful);
    expect([report.exitCode, outcomes(report)]).toEqual([1, ['made', 'made', 'refused']]);
  });

  test("takes the option's definition with it", async () => {
    const mode = '#define ZX_STREAM_MODE_APPEND 4u\n';
    const cwd = folder(app({ 'a.js': caller(), 'types.h': `${mode}#define ZX_STREAM_APPEND 1u\n` }));
    const report = await rollout({ cwd });
    expect([report.exitCode, outcomes(report), report.scannedFiles]).toEqual([
      0,
      ['made', 'made', 'made'],
      2,
    ]);
    expect(read(cwd, 'types.h')).toBe(mode);
  });

  test('warns about a published package, and only about one', async () => {
    const cwd = repository(
      app({ 'a.js': caller(), 'lib/package.json': '{}', 'lib/b.js': importer('/legacy') }),
    );
    expect((await rollout({ cwd })).warnings).toEqual([
      expect.stringMatching(/^lib\/package.json .*published/),
    ]);
  });
});

test('a suppressed use is left alone, and fails neither check nor migrate', async () => {
  const cwd = folder(app({ 'a.js': SUPPRESSED }));
  for (const command of [check, migrate]) {
    expect(await command({ cwd })).toMatchObject({ exitCode: 0, findings: [{ status: 'suppressed' }] });
  }
  expect(read(cwd, 'a.js')).toBe(SUPPRESSED);
});

describe('--commit', () => {
  test('makes one commit for each change, holding only its own files', () => {
    const odd = HOSTILE_NAMES.map((name) => `${name}.js`);
    const callers = Object.fromEntries(odd.map((file) => [file, caller()]));
    const root = repository(app({ ...callers, 'vmo.js': importer('/legacy'), 'i.js': '', 'staged.txt': '' }));
    write(root, { 'i.js': '// Mine.', 'staged.txt': 'mine', 'untracked.txt': '' });
    git(root, 'add', 'staged.txt');
    const status = git(root, 'status', '--porcelain');

    const { stdout } = zirconStream(root, ['rollout', '--commit', '--format', 'json']);
    const report: Report = JSON.parse(stdout);
    const all = [...odd, 'vmo.js'].sort();
    expect(report.changes?.map(({ commit }) => filesIn(root, commit!))).toEqual([all, odd.sort(), all]);
    expect([2, 1, 0].map((back) => git(root, 'show', `HEAD~${back}:with space.js`))).toEqual([
      caller(1),
      caller(2),
      caller(3),
    ]);
    expect(new Set(subjects(root)).size).toBe(3);
    expect(git(root, 'status', '--porcelain')).toBe(status);
  });

  test('undoes a change that a hook rejects, in the index too', async () => {
    const cwd = repository(app({ 'a.js': caller() }));
    write(cwd, { 'new.js': caller(), '.git/hooks/pre-commit': '#!/bin/sh\necho not today; exit 1\n' });
    chmodSync(join(cwd, '.git/hooks/pre-commit'), 0o755);
    const report = await rollout({ cwd, commit: true, allowDirty: true });
    expect(report).toMatchObject({
      exitCode: 2,
      failure: { kind: 'commit', change: 1, output: 'not today' },
    });
    expect([git(cwd, 'status', '--porcelain'), read(cwd, 'new.js')]).toEqual(['?? new.js\n', caller()]);
  });

  test('needs a repository', async () => {
    await expect(rollout({ cwd: folder(app({})), commit: true })).rejects.toThrow(/git repository/);
  });
});

describe('--verify', () => {
  test('undoes the change that fails, keeps those before it, and shows why', async () => {
    const root = repository(app({ 'a.js': caller() }));
    const verify = 'if grep -q MODE_APPEND a.js; then echo 3 tests failed >&2; exit 7; fi';
    const { status, stdout } = zirconStream(root, ['rollout', '--commit', '--verify', verify]);
    expect(status).toBe(2);
    expect(stdout).toMatch(/Change 2 was undone: the --verify command exited with 7.\n.*3 tests failed/);
    expect([read(root, 'a.js'), subjects(root).length, git(root, 'status', '--porcelain')]).toEqual([
      caller(1),
      1,
      '',
    ]);

    const resumed = await rollout({ cwd: root, commit: true, verify: 'true' });
    expect(outcomes(resumed)).toEqual(['skipped', 'made', 'made']);
  });

  test('runs in the current folder after each change, and may run check', async () => {
    const cwd = folder(app({ 'a.js': caller(2) }));
    const verify = `"${process.execPath}" "${BINARY}" check && cat a.js >> seen`;
    expect((await rollout({ cwd, verify })).exitCode).toBe(0);
    expect(read(cwd, 'seen')).toBe(caller(3));
  });

  test('is stopped by Ctrl-C, which undoes the change', () => {
    const root = folder(app({ 'a.js': caller() }));
    const before = snapshot(root);
    expect(zirconStream(root, ['rollout', '--verify', 'kill -INT $PPID; sleep 600']).status).toBe(130);
    expect(differences(before, snapshot(root))).toEqual([]);
  });
});

describe('an entry under another name', () => {
  test('is moved in the imports of package.json', async () => {
    const manifest = (entry: string) =>
      `{ "private": true, "type": "module", "imports": { "#zx": "${entry}" }, "dependencies": { "zircon-stream": "*" } }\n`;
    const aliased = (step: 0 | 3) => caller(step).replace(/'zircon-stream.*'/, "'#zx'");
    const cwd = folder({ 'package.json': manifest('zircon-stream/legacy'), 'log.js': aliased(0) });
    expect(await rollout({ cwd })).toMatchObject({ exitCode: 0, entries: ['main'] });
    expect([read(cwd, 'package.json'), read(cwd, 'log.js')]).toEqual([manifest('zircon-stream'), aliased(3)]);
  });

  test('refuses change 3 while a --module still offers the option', async () => {
    const names = 'Stream, ZX_STREAM_APPEND, ZX_STREAM_MODE_APPEND, ZX_STREAM_MODE_WRITE';
    const cwd = folder(
      app({
        'zx.js': `export { ${names} } from 'zircon-stream/transition';\n`,
        'log.js': caller().replace('zircon-stream/legacy', './zx.js'),
      }),
    );
    const report = await rollout({ cwd, module: './zx.js' });
    expect(report).toMatchObject({ exitCode: 1, errors: [], changedFiles: ['log.js'] });
    expect(report.findings.at(-1)).toMatchObject({ file: 'zx.js', line: 1, column: 18, status: 'manual' });
  });
});
