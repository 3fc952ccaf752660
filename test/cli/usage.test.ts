import { expect, test } from 'vitest';

import { check, migrate, rollout, UsageError } from '../../codemods/index.js';
import { preloading, zirconStream } from '../support/binary.js';
import { app, caller, MANUAL } from '../support/callers.js';
import { folder, repository, snapshot } from '../support/trees.js';

test.each([
  [[], /Usage/],
  [['chekc'], /Did you mean check/],
  [['check', '--dry-run'], /unknown option/],
  [['check', '--format', 'xml'], /text, json, sarif, github/],
  [['check', '--update-baseline'], /needs --baseline/],
  [['rollout', '--to', '4'], /1, 2, 3/],
  [['migrate', '--verify', ''], /"verify" must be/],
  [['migrate', '--signoff'], /needs --commit/],
  [['migrate', '--commit', '--subject', 'a\nb'], /one line/],
  [['migrate', 'a.js', 'missing'], /"missing": no such file/],
])('%j is bad usage, and changes nothing', (args, message) => {
  const root = folder(app({ 'a.js': caller() }));
  const before = snapshot(root);
  const { status, stdout, stderr } = zirconStream(root, args);
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(snapshot(root)).toEqual(before);
});

test('the functions refuse options that they do not know', async () => {
  const cwd = folder(app({}));
  await expect(migrate({ cwd, dryrun: true } as object)).rejects.toThrow(/no option "dryrun"/);
  await expect(rollout({ cwd, to: '2' } as object)).rejects.toThrow(/1, 2 or 3/);
  await expect(check([cwd] as object)).rejects.toThrow(UsageError);
});

test('a file as cwd is refused, not reported as clean', async () => {
  const cwd = `${folder(app({ 'a.js': caller() }))}/package.json`;
  await expect(check({ cwd })).rejects.toThrow(/"cwd" must be a folder/);
});

test('--help has examples, and loads only the argument parser', () => {
  const { status, stdout, stderr } = zirconStream(folder(), ['--help'], preloading('loaded-packages.js'));
  expect([status, stdout, stderr]).toEqual([0, expect.stringContaining('Examples:'), '["commander"]']);
});

test('check loads no parser for a repository with no use', () => {
  const root = repository(app({ 'a.js': 'process.stdout.writev(1, []);', 'a.cc': 'int main() {}' }));
  const { status, stderr } = zirconStream(root, ['check'], preloading('loaded-packages.js'));
  expect([status, stderr]).toEqual([0, expect.stringContaining('"picocolors"')]);
  expect(stderr).not.toMatch(/ts-morph|tree-sitter|fast-glob/);
});

test('--format json prints what the function returns, and check writes nothing', async () => {
  const cwd = folder(app({ 'a.js': caller(), 'b.js': MANUAL, 'c.js': '' }));
  const before = snapshot(cwd);
  const { status, stdout } = zirconStream(cwd, ['check', '--format', 'json']);
  expect(JSON.parse(stdout)).toEqual(await check({ cwd }));
  expect(JSON.parse(stdout)).toMatchObject({
    version: 1,
    exitCode: status,
    scannedFiles: 3,
    changedFiles: [],
    findings: [
      { file: 'a.js', line: 5, column: 17, status: 'fixable', strategy: 'create-mode' },
      { file: 'b.js', line: 3, column: 13, status: 'manual', reason: 'option-escapes' },
    ],
    errors: [],
  });
  expect(snapshot(cwd)).toEqual(before);
});

test('a dry run exits 1 only if a use would remain', async () => {
  const cwd = folder(app({ 'a.js': caller(), 'b.js': MANUAL }));
  expect((await migrate({ cwd, dryRun: true })).exitCode).toBe(1);
  expect((await migrate({ cwd, dryRun: true, paths: ['a.js'] })).exitCode).toBe(0);
});
