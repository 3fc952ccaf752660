import picocolors from 'picocolors';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';

import { formatGithub } from '../../codemods/cli/github.js';
import { formatSarif } from '../../codemods/cli/sarif.js';
import { formatText } from '../../codemods/cli/text.js';
import type { Language } from '../../codemods/model/language.js';
import { EMPTY_PLAN } from '../../codemods/model/plan.js';
import { LANGUAGES } from '../../codemods/rollout/languages.js';
import { run } from '../../codemods/run/index.js';
import { zirconStream } from '../support/binary.js';
import { app, BROKEN, caller, MANUAL } from '../support/callers.js';
import { folder } from '../support/trees.js';

const plain = (columns?: number) => ({ colours: picocolors.createColors(false), columns });

test('every format shows the place that caused a finding, and its help', async () => {
  const cwd = folder({ 'a.x': 'write(APPEND)\n', 'b.x': `${'\n'.repeat(9)}  send(stream)\n` });
  const language: Language = {
    isSource: () => true,
    planMigration: async () => ({
      ...EMPTY_PLAN,
      findings: [
        {
          ...{ file: 'a.x', start: 6, end: 12, status: 'manual', reason: 'shared-with-thread' },
          message: 'Another thread has the stream.',
          help: 'Give it its own.',
          related: [{ file: 'b.x', start: 16, message: 'It is sent here.' }],
        },
      ],
    }),
  };
  const result = await run('check', { cwd }, [language]);
  expect((await formatText(result, {}, plain())).split('\n\n')[0]).toBe(`manual a.x:1:7 (shared-with-thread)
  Another thread has the stream.
   1 | write(APPEND)
     |       ^^^^^^
  note: b.x:10:8: It is sent here.
  10 | send(stream)
     |      ------
  help: Give it its own.`);
  expect(formatGithub(result, cwd)).toContain(
    '::Another thread has the stream.%0Anote: b.x:10: It is sent here.%0Ahelp: Give it its own.\n',
  );
  expect(JSON.parse(formatSarif(result, cwd)).runs[0].results[0].relatedLocations).toMatchObject([
    { physicalLocation: { artifactLocation: { uri: 'b.x' }, region: { startLine: 10, startColumn: 8 } } },
  ]);
});

test('a finished rewrite is told in the past tense, with its reasoning only for --explain', () => {
  const told = (...flags: string[]) =>
    zirconStream(folder(app({ 'a.js': caller() })), ['migrate', ...flags]).stdout.split('\n\n')[0];
  expect(told()).toMatch(/^migrated .*\n {2}Moved append to the creation of the stream\.\n.*\n.*\^$/);
  expect(told('--explain')).toMatch(/\^\n {2}why: \w.*\.$/);
});

test.each([40, 60, 80])(
  'no line is wider than a terminal of %i, and each use is in view',
  async (columns) => {
    const padded = (pad: string) => caller().replace(/stream\.writev.*/, `${pad} $& ${pad}`);
    const cwd = folder(
      app({
        [`${'deep/'.repeat(20)}a.js`]: padded('void 0; '.repeat(60)),
        'b.js': padded(`/* ${'文字😀'.repeat(40)} */`),
        'c.js': MANUAL,
        'd.js': BROKEN,
      }),
    );
    const result = await run('rollout', { cwd, verify: `echo ${'long '.repeat(50)}; false` }, LANGUAGES);
    const lines = (await formatText(result, { explain: true }, plain(columns))).split('\n');
    expect(lines.filter((line) => stringWidth(line) > columns)).toEqual([]);
    const underlines = lines.flatMap((line, index) => (line.includes('^^^') ? [index] : []));
    expect(underlines).toHaveLength(3);
    for (const index of underlines) {
      const [before, after] = lines[index - 1]!.split('ZX_STREAM_APPEND');
      expect([stringWidth(before!), after]).toEqual([lines[index]!.indexOf('^'), expect.any(String)]);
    }
  },
);

test('a failed --verify is shown without colour codes or progress lines, and cut in the middle', () => {
  const verify = String.raw`printf '1%%\r99%%\r\033[31mFAIL\033[0m a.test\r\n'; seq 500; false`;
  const { stdout } = zirconStream(folder(app({ 'a.js': caller() })), ['migrate', '--verify', verify]);
  expect(stdout).toContain('exited with 1.\n  | FAIL a.test\n  | 1\n');
  expect(stdout).toContain('  | 19\n  | … 401 more lines, which --format json has\n  | 421\n');
});

test('--verify does not wait for a daemon that holds its output open', () => {
  const root = folder(app({ 'a.js': caller(2) }));
  const verify = '(while [ -e "$PWD/a.js" ]; do sleep 0.2; done) &';
  expect(zirconStream(root, ['rollout', '--verify', verify]).status).toBe(0);
});
