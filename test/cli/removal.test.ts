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
    "a Markdown page's script",
    app({ 'a.js': OPEN, 'page.md': "# Log\n<script setup>\nimport 'zircon-stream/legacy';\n</script>\n" }),
    'page.md:3',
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
    'a package that a dependency hands the stream on to',
    withLogger({
      'node_modules/logger/package.json': '{ "name": "logger", "dependencies": { "sink": "1" } }',
      'node_modules/logger/index.js': "module.exports = require('sink');\n",
      'node_modules/sink/package.json': '{ "name": "sink", "imports": { "#log": "./log.js" } }',
      'node_modules/sink/log.js': 'exports.logTo = (s) => s.writev(1, []);\n',
    }),
    'a.js:4',
  ],
  [
    'a file that git ignores',
    app({
      '.gitignore': 'vendor\n',
      'vendor/log.js': 'export const logTo = (s) => s.writev(1, []);\n',
      'a.js': `${OPEN}import { logTo } from './vendor/log.js';\nlogTo(stream);\n`,
    }),
    'a.js:4',
  ],
  ...[
    "eval(readFileSync('job.txt', 'utf8'))",
    "new Function('s', process.argv[2])(stream)",
    'new Worker(process.argv[2], { eval: true, workerData: stream.share() })',
    "new Function('s', 'const end = 1; s.writev(end, [])')(stream)",
  ].map((code): [string, Tree, string] => [code, app({ 'a.js': `${OPEN}${code};\n` }), 'a.js:3']),
  [
    'the system call in another language',
    app({ 'a.js': OPEN, 'put.py': 'zx_stream_writev(h, 1, v)\n' }),
    'put.py:1',
  ],
  ['a fragment with the bare number', app({ 'a.js': OPEN, 'job.inc': 's.writev(1, []);\n' }), 'job.inc:1'],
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

  test('is made beside evaluated code that passes 0, and a title that shows a call', async () => {
    const cwd = folder(
      app({
        'a.js': `${OPEN}const code = 's.writev(0, [])';\nnew Function('s', code)(stream);\n`,
        'b.js': `${OPEN}console.log('stream.writev(options, list) counts bytes');\n`,
      }),
    );
    expect(removal(await rollout({ cwd }))).toBe('made');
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

  const faking = (writev: string) =>
    mocking(`ZX_STREAM_APPEND: 1, Stream: { create: () => ({ writev: ${writev} }) }`);

  test.each(['() => 2', '(options, list) => list.length', 'vi.fn().mockReturnValue(2)'])(
    'trades the option for the mode if its writev is %s',
    async (writev) => {
      const cwd = folder(app({ 'a.js': caller(), 'a.test.js': faking(writev) }));
      expect(removal(await rollout({ cwd }))).toBe('made');
      expect(read(cwd, 'a.test.js')).toBe(
        faking(writev).replace('/legacy', '').replace('APPEND: 1', 'MODE_APPEND: 4'),
      );
    },
  );

  test.each([
    faking('(options) => options + 1'),
    faking('(...args) => record(args)'),
    faking('fromElsewhere'),
    `${faking('vi.fn()')}expect(spy).toHaveBeenCalledWith(1);\n`,
    `${faking('vi.fn()')}expect(spy).toMatchSnapshot();\n`,
    faking('() => 2').replace('create: () => (', 'create: (mode) => mode === 2 && ('),
    faking('() => 2').replace("'zircon-stream/legacy'", '`zircon-stream/${entry}`'),
  ])('holds back the use if it may notice: %s', async (test) => {
    const cwd = folder(app({ 'a.js': caller(), 'a.test.js': test }));
    expect((await rollout({ cwd })).findings).toMatchObject([{ reason: 'mocked-runtime' }]);
    expect(read(cwd, 'a.test.js')).not.toContain('MODE_APPEND');
  });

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
  [
    "import { Vmo } from 'zircon-stream/legacy'; // memory\nimport { Stream } from 'zircon-stream';\n",
    "import { Stream, Vmo } from 'zircon-stream'; // memory\n",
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

test('the package is migrated under the name that it is installed by', async () => {
  const cwd = folder({
    'package.json':
      '{ "private": true, "type": "module", "dependencies": { "zx": "npm:zircon-stream@0.2" } }',
    'node_modules/zx': { link: CHECKOUT },
    'a.js': `${OPEN.replace('zircon-stream', 'zx')}console.log(stream.writev(1, [Buffer.alloc(0)]));\n`,
  });
  const run = () => execFileSync(process.execPath, [join(cwd, 'a.js')], { encoding: 'utf8' });
  const before = run();
  const { exitCode, findings } = await rollout({ cwd });
  expect([exitCode, findings.map(({ strategy }) => strategy), run()]).toEqual([0, ['create-mode'], before]);
  expect(read(cwd, 'a.js')).toContain("from 'zx';");
});

test.each<[Tree, string]>([
  [{ 'angular.json': '{ "replace": "./stub.js",\n"with": "./log.js" }' }, 'scoped'],
  [
    { 'jest.config.js': "export default { moduleNameMapper: { 'stub.js$': '<rootDir>/log.js' } };" },
    'scoped',
  ],
  [{ 'vite.config.js': "export default { input: ['./stub.js', './log.js'] };" }, 'create-mode'],
  [{ 'page.ejs': "<script>import { stream } from './log.js'; stream.writev(0, []);</script>" }, 'scoped'],
  [
    { 'A.svelte': `<script>import { stream } from './log.js';</script><p class="stream">{1} stream</p>` },
    'create-mode',
  ],
])('a plain write that %j may lead to an exported stream gives %s', async (files, strategy) => {
  const cwd = folder(
    app({
      'log.js': `${OPEN}stream.writev(1, []);\nexport { stream };\n`,
      'stub.js': 'export const stream = { writev() {} };\n',
      'main.js': "import { stream } from './stub.js';\nstream.writev(0, []);\n",
      ...files,
    }),
  );
  expect((await rollout({ cwd, dryRun: true })).findings).toMatchObject([{ strategy }]);
});
