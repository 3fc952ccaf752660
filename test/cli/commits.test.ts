import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';

import { migrate, rollout } from '../../codemods/index.js';
import { zirconStream } from '../support/binary.js';
import { app, caller } from '../support/callers.js';
import { git, HOSTILE_NAMES, read, repository, type Tree, write } from '../support/trees.js';

const project = (more: Tree = {}) => repository(app({ 'a.js': caller(), ...more }));
const lastSubjects = (root: string) => git(root, 'log', '-3', '--reverse', '--format=%s').trim().split('\n');
const status = (root: string) => git(root, 'status', '--porcelain');

function hook(root: string, script: string) {
  write(root, { '.git/hooks/pre-commit': `#!/bin/sh\n${script}\n` });
  chmodSync(join(root, '.git/hooks/pre-commit'), 0o755);
}

describe('the subject', () => {
  test.each([
    [['feat: add a log', 'fix(log): keep order'], /^refactor: [a-z]/],
    [['feat(log): Add it', 'fix(log)!: Keep order', '1.0.1'], /^refactor\([a-z-]+\): [A-Z]/],
    [['net: add a log', 'log: keep order', 'fix: a typo'], /^[A-Z]\w+ /],
  ])('follows a history of %j', async (history, style) => {
    const cwd = project();
    for (const subject of history) git(cwd, 'commit', '--allow-empty', '--message', subject);
    await rollout({ cwd, commit: true });
    expect(lastSubjects(cwd)).toEqual(Array(3).fill(expect.stringMatching(style)));
  });

  test('follows commitlint before there is a history', async () => {
    const cwd = project({ '.commitlintrc.yml': 'extends: "@commitlint/config-conventional"' });
    await rollout({ cwd, commit: true });
    expect(lastSubjects(cwd)).toEqual(Array(3).fill(expect.stringMatching(/^refactor: [a-z]/)));
  });

  test("is the user's, as text, and --signoff signs", () => {
    const root = project();
    zirconStream(root, ['rollout', '--commit', '--signoff', '--subject=-$& `id` {change}/3: {subject}']);
    expect(lastSubjects(root)[1]).toMatch(/^-\$& `id` 2\/3: Migrate callers/);
    expect(git(root, 'log', '-3', '--format=%b').match(/^Signed-off-by: /gm)).toHaveLength(3);
  });
});

describe('something that formats', () => {
  const format = `for f in a.js other.js; do tr "'" '"' < $f > .git/new; cmp -s .git/new $f || { cp .git/new $f; changed=1; }; done`;
  const formatted = (text: string) => text.replaceAll("'", '"');
  const OTHER = "console.log('other');\n";

  test.each([
    ['a hook that restages', `${format}; git add a.js other.js`, undefined],
    ['a hook that stages nothing', format, undefined],
    ['a hook that fails after mending', `${format}; [ -z "$changed" ]`, undefined],
    ['--verify', 'true', format],
    ['--verify that restages', 'true', `${format}; git add a.js other.js`],
  ])('in %s neither stops the rollout nor dirties the tree', async (_, script, verify) => {
    const cwd = project({ 'other.js': OTHER, 'mine.txt': '' });
    write(cwd, { 'mine.txt': 'staged' });
    git(cwd, 'add', 'mine.txt');
    hook(cwd, script);
    const report = await rollout({ cwd, commit: true, verify });
    expect([report.exitCode, report.warnings, status(cwd)]).toEqual([0, [], 'M  mine.txt\n']);
    expect([read(cwd, 'a.js'), read(cwd, 'other.js')]).toEqual([caller(3), OTHER].map(formatted));
    const commits = git(cwd, 'rev-list', '--reverse', 'HEAD').trim().split('\n');
    expect(report.changes?.map(({ commit }) => commit)).toEqual(commits.slice(1));
  });

  test('in --verify does not stop a run that makes no commit', async () => {
    const cwd = project({ 'other.js': '' });
    expect((await rollout({ cwd, verify: format })).exitCode).toBe(0);
    expect(read(cwd, 'a.js')).toBe(formatted(caller(3)));
  });

  test('and then fails is undone with the change', async () => {
    const cwd = project({ 'other.js': '' });
    const report = await rollout({ cwd, commit: true, verify: `${format}; git add a.js; false` });
    expect([report.failure?.kind, report.errors, status(cwd)]).toEqual(['verify', [], '']);
    expect(existsSync(join(cwd, 'a.js.orig'))).toBe(false);
  });
});

test('a real edit to another file during --verify is named, and not committed', async () => {
  const cwd = project({ 'notes.txt': '' });
  const { exitCode, warnings } = await rollout({ cwd, commit: true, verify: 'echo mine > notes.txt' });
  expect([exitCode, warnings, status(cwd)]).toEqual([
    0,
    [expect.stringMatching(/^notes\.txt/)],
    ' M notes.txt\n',
  ]);
});

test('a use that --verify brings in stops the run', async () => {
  const cwd = project();
  const report = await rollout({ cwd, verify: 'echo "console.log(ZX_STREAM_APPEND);" >> a.js' });
  expect(report).toMatchObject({ exitCode: 2, failure: { kind: 'write', change: 2 } });
});

describe.each(['--assume-unchanged', '--skip-worktree'])('a file marked %s', (flag) => {
  test('is dirty if it was edited', async () => {
    const cwd = project();
    git(cwd, 'update-index', flag, 'a.js');
    write(cwd, { 'a.js': `${caller()}// Mine.\n` });
    expect(await migrate({ cwd })).toMatchObject({ failure: { kind: 'dirty' }, errors: [{ file: 'a.js' }] });
  });

  test('is otherwise committed, and keeps its mark', async () => {
    const odd = HOSTILE_NAMES.map((name) => `${name}.js`);
    const cwd = project(Object.fromEntries(odd.map((file) => [file, caller()])));
    git(cwd, 'update-index', flag, '--', 'a.js', ...odd);
    const marks = git(cwd, 'ls-files', '-v');
    expect((await rollout({ cwd, commit: true })).exitCode).toBe(0);
    expect([git(cwd, 'show', 'HEAD:a.js'), git(cwd, 'ls-files', '-v')]).toEqual([caller(3), marks]);
  });
});
