import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';

import { check, migrate, rollout, UsageError } from '../../codemods/index.js';
import { zirconStream } from '../support/binary.js';
import { app, BROKEN, caller, MANUAL, SUPPRESSED } from '../support/callers.js';
import { folder, read, write } from '../support/trees.js';

/** As the first release wrote it. Every later one must read it, so never edit it. */
const VERSION_1 = readFileSync(new URL('baseline-v1.json', import.meta.url), 'utf8');
const baseline = 'known.json';
const adopted = () => folder(app({ 'src/a.js': caller(), 'src/b.js': MANUAL, [baseline]: VERSION_1 }));

test('--update-baseline writes the uses that would fail, sorted, one to a line', () => {
  const root = folder(app({ 'src/b.js': MANUAL, 'src/a.js': caller(), 'src/c.js': SUPPRESSED }));
  expect(zirconStream(root, ['check', '--baseline', 'ci/known.json', '--update-baseline']).status).toBe(0);
  expect(read(root, 'ci/known.json')).toBe(VERSION_1);
});

test('known uses pass after they move, are re-indented or change line ends, from any folder', async () => {
  const root = adopted();
  write(root, { 'src/a.js': `// New.\n\n${caller()}`.replaceAll('  ', '\t').replaceAll('\n', '\r\n') });
  expect(await check({ cwd: join(root, 'src'), baseline: `../${baseline}` })).toMatchObject({
    exitCode: 0,
    findings: [{ baselined: true }, { baselined: true }],
    baseline: { gone: [] },
  });
});

test('a new use fails, even a copy of a known line', async () => {
  const cwd = adopted();
  write(cwd, { 'src/b.js': `${MANUAL}console.log(ZX_STREAM_APPEND);\n`, 'src/c.js': caller() });
  const { exitCode, findings } = await check({ cwd, baseline });
  expect(exitCode).toBe(1);
  expect(findings.filter(({ baselined }) => !baselined)).toMatchObject([
    { file: 'src/b.js', line: 4 },
    { file: 'src/c.js' },
  ]);
});

test('an entry that is gone is reported without failing, and an update drops it', async () => {
  const cwd = adopted();
  write(cwd, { 'src/a.js': caller(2) });
  const { status, stdout } = zirconStream(cwd, ['check', '--baseline', baseline]);
  expect([status, stdout]).toEqual([0, expect.stringContaining('gone src/a.js: stream.writev')]);
  await check({ cwd, baseline, updateBaseline: true });
  expect(JSON.parse(read(cwd, baseline)).uses).toMatchObject([{ file: 'src/b.js' }]);
});

test('an update keeps the entries of files that it did not search, or could not', async () => {
  const cwd = adopted();
  write(cwd, { 'src/a.js': BROKEN });
  const report = await check({ cwd, paths: ['src/a.js'], baseline, updateBaseline: true });
  expect(report).toMatchObject({ exitCode: 2, baseline: { gone: [] } });
  expect(read(cwd, baseline)).toBe(VERSION_1);
});

test('a known manual use lets migrate pass, but still refuses change 3', async () => {
  const cwd = adopted();
  expect(await migrate({ cwd, baseline })).toMatchObject({ exitCode: 0, changedFiles: ['src/a.js'] });
  expect((await rollout({ cwd, baseline })).exitCode).toBe(1);
});

test.each([
  ['{ "version": 2, "uses": [] }', /version 2/],
  ['{ "name": "not a baseline" }', /not of the form/],
  ['null', /not of the form/],
  ['{\n<<<<<<< HEAD\n', /merge conflict/],
])('%j is refused, and never overwritten', async (text, message) => {
  const cwd = folder(app({ [baseline]: text }));
  await expect(check({ cwd, baseline, updateBaseline: true })).rejects.toThrow(message);
  expect(read(cwd, baseline)).toBe(text);
});

test('a baseline that does not exist is bad usage', async () => {
  await expect(check({ cwd: folder(app({})), baseline })).rejects.toThrow(UsageError);
});

test('a baseline that is named by way of a link to the project is reported by its path in the project', async () => {
  const cwd = join(folder({ work: { link: folder(app({ 'a.js': MANUAL })) } }), 'work');
  const report = await check({ cwd, paths: [cwd], baseline: join(cwd, 'known.json'), updateBaseline: true });
  expect(report).toMatchObject({ baseline: { file: 'known.json' }, findings: [{ file: 'a.js' }] });
});
