import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';

import { type Report, rollout } from '../../codemods/index.js';
import { zirconStream } from '../support/binary.js';
import { app, caller } from '../support/callers.js';
import { CHECKOUT, folder, git, read, repository, type Tree } from '../support/trees.js';

const removal = (report: Report) => report.changes?.at(-1)?.status;
const manual = ({ findings }: Report) =>
  findings
    .filter(({ status }) => status === 'manual')
    .map(({ file, line, reason }) => `${file}:${line} ${reason}`);

const OPEN = `import { Stream, Vmo, ZX_STREAM_MODE_WRITE } from 'zircon-stream/legacy';
const stream = Stream.create(ZX_STREAM_MODE_WRITE, Vmo.create(16));
`;

const withLogger = (files: Tree): Tree => ({
  'package.json': '{ "private": true, "type": "module", "dependencies": { "logger": "1" } }',
  'a.js': `${OPEN}import { logTo } from 'logger';\nlogTo(stream);\n`,
  ...files,
});

const logger = (options: string): Tree => ({
  'node_modules/logger/package.json': '{ "name": "logger", "type": "module", "main": "lib/main.js" }',
  'node_modules/logger/lib/main.js': "export * from './log.js';\n",
  'node_modules/logger/lib/log.js': `export const logTo = (s) => s.writev(${options}, [Buffer.from('a')]);\n`,
});

const DOUBTS: [string, Tree, string][] = [
  ['a dependency that passes the bare number', withLogger(logger('1')), 'a.js:4'],
  ['a dependency that passes a constant of its own', withLogger(logger('e')), 'a.js:4'],
  [
    "a dependency that is the owner's base class",
    withLogger({
      'a.js': `${OPEN}import Base from 'logger';\nnew (class extends Base { out = stream })();\n`,
      ...logger('ZX_STREAM_APPEND'),
    }),
    'a.js:4',
  ],
  [
    'a dependency that is given the runtime',
    withLogger({
      'a.js': "import * as zx from 'zircon-stream/legacy';\nimport use from 'logger';\nuse(zx);\n",
      ...logger('zx.ZX_STREAM_APPEND'),
    }),
    'a.js:3',
  ],
  [
    'evaluated source with the bare number',
    app({ 'a.js': `${OPEN}new Function('s', 's.writev(1, [])')(stream);\n` }),
    'a.js:3',
  ],
  [
    'a mapping from an old entry',
    app({ 'a.js': OPEN, 'jest.json': '{\n"^zircon-stream\\\\/legacy$": "./fake.js"\n}' }),
    'jest.json:2',
  ],
  [
    'a dependency under an alias',
    withLogger({
      ...logger('1'),
      'package.json': '{ "private": true, "dependencies": { "logger": "npm:other@1" } }',
    }),
    'a.js:4',
  ],
  [
    'a dependency that listens for the stream',
    withLogger({
      ...logger('1'),
      'a.js': `${OPEN}import { logTo } from 'logger';\nprocess.on('open', logTo).emit('open', stream);\n`,
    }),
    'a.js:4',
  ],
  ['a dependency that is not installed', withLogger({}), 'a.js:4'],
  [
    "a dependency's own dependency",
    withLogger({
      'node_modules/logger/package.json': '{ "name": "logger", "dependencies": { "sink": "1" } }',
      'node_modules/logger/index.js': "module.exports = require('sink');\n",
      'node_modules/sink/package.json': '{ "name": "sink", "peerDependencies": { "zircon-stream": "*" } }',
      'node_modules/sink/index.js': 'const END = 1;\nexports.logTo = (s) => s.writev(END, []);\n',
    }),
    'a.js:4',
  ],
  [
    'source in a string',
    app({ 'a.js': `${OPEN}export const code = 'out.writev(ZX_STREAM_APPEND, [])';\n` }),
    'a.js:3',
  ],
  [
    'replayed calls',
    app({
      'a.js': `${OPEN}for (const [name, options] of JSON.parse(process.argv[2]))\n  stream[name](options, []);\n`,
    }),
    'a.js:4',
  ],
  [
    'a script in another language',
    app({ 'a.js': OPEN, 'run.sh': `node -e "import('zircon-stream/legacy')"\n` }),
    'run.sh:1',
  ],
];

describe('change 3', () => {
  test.each(DOUBTS)('is refused for %s, until that is checked', async (_, tree, place) => {
    const cwd = folder(tree);
    const refused = await rollout({ cwd });
    expect([refused.exitCode, removal(refused), manual(refused)]).toEqual([
      1,
      'refused',
      [`${place} may-pass-option`],
    ]);
    const checked = await rollout({ cwd, checked: place.replace(/:.*/, '') });
    expect([checked.exitCode, removal(checked)]).toEqual([0, 'made']);
  });

  test('says how to go on, which a comment also does', () => {
    const code = "export const code = 'out.writev(ZX_STREAM_APPEND, [])';\n";
    const { stdout, stderr } = zirconStream(folder(app({ 'a.js': OPEN + code })), ['rollout', '--dry-run']);
    expect(stdout + stderr).toContain('--checked');
    const commented = folder(app({ 'a.js': `${OPEN}// zircon-stream-ignore-next-line: a sample\n${code}` }));
    expect(zirconStream(commented, ['rollout']).status).toBe(0);
  });

  test('is made when the dependency passes 0, and the program still runs', async () => {
    const cwd = folder(withLogger({ ...logger('0'), 'node_modules/zircon-stream': { link: CHECKOUT } }));
    expect(removal(await rollout({ cwd }))).toBe('made');
    expect(execFileSync(process.execPath, [join(cwd, 'a.js')], { encoding: 'utf8' })).toBe('');
  });

  test('is refused while a file that may import a stream is not checked out', async () => {
    const cwd = repository(
      app({ 'in/a.js': `${OPEN}export { stream };\n`, 'out/b.js': "import '../in/a.js';\n" }),
    );
    git(cwd, 'sparse-checkout', 'set', 'in');
    expect(manual(await rollout({ cwd }))).toEqual(['in/a.js:1 may-pass-option']);
  });

  test('lists the prose, comments and sentences that still name the option, and is made', async () => {
    const report = await rollout({
      cwd: folder(
        app({
          'a.js': `${OPEN}console.log('ZX_STREAM_APPEND is going away');\n`,
          'README.md': 'Import `zircon-stream/legacy`.\n',
          'ci.yml': '# keeps ZX_STREAM_APPEND out\nname: No new ZX_STREAM_APPEND\n',
          'known.json': '{ "version": 1, "uses": [{ "file": "a.js", "code": "f(ZX_STREAM_APPEND)" }] }',
        }),
      ),
    });
    expect([report.exitCode, removal(report), report.documents]).toEqual([
      0,
      'made',
      ['README.md', 'a.js', 'ci.yml'],
    ]);
  });
});

describe('a mock of the runtime', () => {
  const mocking = (names: string) =>
    `import './a.js';\nvi.mock('zircon-stream/legacy', () => ({ ${names} }));\n`;

  test('holds back the uses that its test loads, and no others', async () => {
    const cwd = folder(app({ 'a.js': caller(), 'b.js': caller(), 'a.test.js': mocking('Stream, Vmo') }));
    const { findings } = await rollout({ cwd });
    expect(findings).toMatchObject([
      { file: 'a.js', reason: 'mocked-runtime', related: [{ file: 'a.test.js', line: 2 }] },
      { file: 'b.js', status: 'migrated' },
    ]);
  });

  test.each(['Stream, Vmo, ZX_STREAM_MODE_APPEND: 4', '...actual, Vmo'])(
    'moves along if it has { %s }',
    async (names) => {
      const cwd = folder(app({ 'a.js': caller(), 'a.test.js': mocking(names) }));
      expect(removal(await rollout({ cwd }))).toBe('made');
      expect(read(cwd, 'a.test.js')).toContain("vi.mock('zircon-stream',");
    },
  );

  test('in a file keeps the imports at its path', async () => {
    const mock = 'exports.ZX_STREAM_MODE_APPEND = 4;\n';
    const cwd = folder(app({ 'a.js': caller(), '__mocks__/zircon-stream/legacy.js': mock }));
    const report = await rollout({ cwd });
    expect([report.changedFiles, report.findings.map(({ reason }) => reason)]).toEqual([
      [],
      ['mocked-runtime'],
    ]);

    const moved = await rollout({
      cwd: folder(app({ 'a.js': caller(), '__mocks__/zircon-stream/transition.js': mock })),
    });
    expect(manual(moved)).toEqual(['__mocks__/zircon-stream/transition.js:1 mocked-runtime']);
  });
});

test.each([
  [
    "import { Vmo } from 'zircon-stream';\nimport { Stream, ZxError as Fault } from 'zircon-stream/legacy';\n",
    "import { Stream, Vmo, ZxError as Fault } from 'zircon-stream';\n",
  ],
  [
    "const { Vmo } = require('zircon-stream/legacy');\nconst { Stream } = require('zircon-stream/transition');\n",
    "const { Stream, Vmo } = require('zircon-stream');\n",
  ],
])('imports that come to name one entry are joined: %j', async (before, after) => {
  const cwd = folder(app({ 'a.js': `${before}\nconsole.log(Stream, Vmo);\n` }));
  await rollout({ cwd });
  expect(read(cwd, 'a.js')).toBe(`${after}\nconsole.log(Stream, Vmo);\n`);
});

test("a bundler's list of modules, and Deno's import map, move with the imports", async () => {
  const cwd = folder(
    app({
      'a.js': caller().replace('zircon-stream/legacy', 'zx'),
      'deno.json': '{ "imports": { "zx": "npm:/zircon-stream@0.1/legacy" } }',
      'vite.config.js': "export default { ssr: { external: ['zircon-stream/legacy'] } };",
    }),
  );
  const { exitCode, findings } = await rollout({ cwd });
  expect([exitCode, findings.map(({ strategy }) => strategy)]).toEqual([0, ['create-mode']]);
  expect(read(cwd, 'deno.json') + read(cwd, 'vite.config.js')).not.toMatch(/legacy|transition/);
});
