import { appendFileSync, chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';

import { check, migrate, type Report } from '../../codemods/index.js';
import { preloading, zirconStream } from '../support/binary.js';
import { app, caller } from '../support/callers.js';
import { differences, folder, git, read, repository, snapshot } from '../support/trees.js';

const FILES = ['a.js', 'b.js', 'c.js'];
const TREE = app(Object.fromEntries(FILES.map((file) => [file, caller()])));
const contents = (root: string) => FILES.map((file) => read(root, file));

function migrateWith(fault: string, root: string) {
  const run = zirconStream(root, ['migrate', '--format', 'json'], {
    ...preloading('faults.js'),
    FAULT: fault,
  });
  return { ...run, report: (run.stdout ? JSON.parse(run.stdout) : undefined) as Report };
}

describe('the tree is as before after', () => {
  // The first write is the journal's.
  test.each([
    ['a disk that is full from the start', 'writeFileSync 1+ ENOSPC', 2, /no space left/],
    ['a disk that fills up', 'writeFileSync 3+ ENOSPC', 2, /no space left/],
    ['a failed rename of the last file', 'renameSync 3 EIO', 2, /i\/o error/],
    ['Ctrl-C while files are prepared', 'writeFileSync 3 SIGINT', 130, /SIGINT/],
    ['a request to end while files are replaced', 'renameSync 2 SIGTERM', 143, /SIGTERM/],
  ])('%s', (_, fault, exitCode, cause) => {
    const root = folder(TREE);
    const before = snapshot(root);
    const { status, stdout, stderr, report } = migrateWith(fault, root);
    expect({ status, stderr, changed: report.changedFiles }).toEqual({
      status: exitCode,
      stderr: '',
      changed: [],
    });
    expect(stdout).toMatch(cause);
    expect(report.findings.map((finding) => finding.status)).toEqual(['fixable', 'fixable', 'fixable']);
    expect(snapshot(root)).toEqual(before);
  });
});

test('a file that changed after it was read keeps that change, and the others are put back', () => {
  const root = folder(TREE);
  const { status, report } = migrateWith('renameSync 1 edit:c.js', root);
  expect(status).toBe(2);
  expect(report.errors).toEqual([
    { file: 'c.js', message: expect.stringContaining('changed after it was read') },
  ]);
  expect(contents(root)).toEqual([caller(), caller(), `${caller()}// Mine.\n`]);
});

test('if putting files back fails too, they are named and the next run mends them', async () => {
  const root = repository(TREE);
  expect(migrateWith('renameSync 2+ EIO', root).report.errors).toMatchObject([
    { file: 'b.js', message: expect.stringContaining('could not be written') },
    { file: 'a.js', message: expect.stringContaining('could not be restored') },
  ]);
  expect(await migrate({ cwd: root })).toMatchObject({ exitCode: 0, changedFiles: FILES });
});

describe('after a hard kill', () => {
  test.each([
    ['in the journal', 'writeFileSync 1', folder, 0],
    ['in a new file', 'writeFileSync 3', folder, 0],
    ['between two files', 'renameSync 3', repository, 2],
  ])('%s no file is half written, and the next run finishes', async (_, call, make, replaced) => {
    const root = make(TREE);
    const before = snapshot(root);
    expect(migrateWith(`${call} SIGKILL`, root).signal).toBe('SIGKILL');
    expect(contents(root)).toEqual(FILES.map((_, index) => caller(index < replaced ? 2 : 0)));

    const killed = snapshot(root);
    expect((await check({ cwd: root })).errors.map(({ file }) => file)).toEqual(FILES.slice(0, replaced));
    expect(snapshot(root)).toEqual(killed);

    expect(await migrate({ cwd: root })).toMatchObject({
      exitCode: 0,
      warnings: [expect.stringMatching(/undone/)],
    });
    expect(contents(root)).toEqual(FILES.map(() => caller(2)));
    expect(differences(before, snapshot(root))).toEqual(FILES);
  });

  test('a file that was edited since is kept and reported', async () => {
    const root = folder(TREE);
    migrateWith('renameSync 3 SIGKILL', root);
    appendFileSync(join(root, 'a.js'), '// Mine.\n');
    expect(await migrate({ cwd: root })).toMatchObject({ exitCode: 2, errors: [{ file: 'a.js' }] });
    expect(contents(root)).toEqual([`${caller(2)}// Mine.\n`, caller(), caller()]);
    expect(read(root, 'a.js.orig')).toBe(caller());
  });

  test('what was committed since is not undone', async () => {
    const root = repository(TREE);
    migrateWith('renameSync 3 SIGKILL', root);
    git(root, 'commit', '--all', '--message', 'Half');
    expect(await migrate({ cwd: root })).toMatchObject({ exitCode: 0, changedFiles: ['c.js'] });
    expect(git(root, 'status', '--porcelain')).toBe(' M c.js\n');
  });
});

test('a second run does not write while one is at work', async () => {
  const root = folder(TREE);
  const first = migrate({ cwd: root, verify: 'until [ -e go ]; do sleep 0.05; done' });
  await expect.poll(() => read(root, 'c.js'), { timeout: 120_000 }).toBe(caller(1));
  const second = [
    await migrate({ cwd: root }),
    JSON.parse(zirconStream(root, ['migrate', '--format=json']).stdout),
  ];
  appendFileSync(join(root, 'go'), '');
  const refused = { exitCode: 2, changedFiles: [], failure: { kind: 'unfinished-run' } };
  expect(second).toMatchObject([refused, refused]);
  expect((await first).exitCode).toBe(0);
  expect(existsSync(join(root, '.zircon-stream-journal'))).toBe(false);
});

describe('without permission', () => {
  const migrateAsUser = (root: string): Report =>
    JSON.parse(zirconStream(root, ['migrate', '--format', 'json'], preloading('unprivileged.js')).stdout);

  test('to read, the file or folder is named', () => {
    const root = folder(app({ 'closed/a.js': caller(), 'secret.js': caller() }));
    for (const path of ['closed', 'secret.js']) chmodSync(join(root, path), 0);
    const report = migrateAsUser(root);
    chmodSync(join(root, 'closed'), 0o700);
    expect(report).toMatchObject({ exitCode: 2, errors: [{ file: 'closed' }, { file: 'secret.js' }] });
  });

  test('to write one file, none is changed', () => {
    const root = folder(TREE);
    chmodSync(join(root, 'b.js'), 0o444);
    const before = snapshot(root);
    expect(migrateAsUser(root)).toMatchObject({ exitCode: 2, errors: [{ file: 'b.js' }] });
    expect(snapshot(root)).toEqual(before);
  });
});
