import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { expect, test } from 'vitest';

import { check } from '../../codemods/index.js';
import { copyOfFixture, install, shell, testScriptOf } from '../support/installing.js';
import { CHECKOUT, differences, folder, read, snapshot } from '../support/trees.js';

const TRANSFORM = /jscodeshift -t (\S+)/.exec(read(CHECKOUT, 'docs/jscodeshift.md'))![1];
const MANIFEST = '{ "private": true, "type": "module" }';

function jscodeshift(root: string, rest: string): string {
  const { status, output } = shell(root, `jscodeshift -t ${TRANSFORM} --fail-on-error ${rest}`);
  expect(status, output).toBe(0);
  expect(output).toContain('0 errors');
  return output;
}

test.each(['copied', 'linked'] as const)('migrates sample-vfs with the package %s', async (how) => {
  const root = install(copyOfFixture('sample-vfs'), how);
  const before = snapshot(root, join(root, 'src'));
  jscodeshift(root, 'src test');

  expect(differences(before, snapshot(root, join(root, 'src')))).toEqual([
    'src/connection.ts',
    'src/journal.ts',
  ]);
  expect(await check({ cwd: root })).toMatchObject({ exitCode: 0, findings: [] });
  const { status, output } = shell(root, testScriptOf(root));
  expect(status, output).toBe(0);
});

const LOG = `import {Stream,  ZX_STREAM_APPEND} from "zircon-stream/legacy"
export function log (vmo) {   Stream.create(2, vmo).writev(ZX_STREAM_APPEND, [ ]) } // café
`;

test.each(['', '--no-babel', '--run-in-band'])(
  'keeps every byte that it need not edit, given "%s"',
  (flags) => {
    const stored = (text: string) => `\ufeff${text.replaceAll('\n', '\r\n')}`;
    const latin1 = Buffer.from(LOG, 'latin1');
    const utf16 = Buffer.from(stored(LOG), 'utf16le');
    const root = install(
      folder({ 'src/log.mjs': stored(LOG), 'src/latin1.mjs': latin1, 'src/utf16.mjs': utf16 }),
    );
    const output = jscodeshift(root, `src ${flags}`);

    expect(read(root, 'src/log.mjs')).toBe(
      stored(`import {Stream,  ZX_STREAM_MODE_APPEND} from "zircon-stream/transition"
export function log (vmo) {   Stream.create(2 | ZX_STREAM_MODE_APPEND, vmo).writev(0, [ ]) } // café
`),
    );
    expect(readFileSync(join(root, 'src/latin1.mjs'))).toEqual(latin1);
    expect(output).toContain('latin1.mjs is left as it is');
    expect(readFileSync(join(root, 'src/utf16.mjs'))).toEqual(utf16);
    expect(output).toContain('utf16.mjs is left as it is');
  },
);

test('reports what one file cannot show to be safe, and changes none of it', () => {
  const root = install(
    folder({
      'package.json': MANIFEST,
      'src/zx.js': `export { Stream, ZX_STREAM_APPEND } from 'zircon-stream/legacy';\n`,
      'src/through-barrel.js': `import { Stream, ZX_STREAM_APPEND } from './zx.js';
export const log = (vmo) => Stream.create(2, vmo).writev(ZX_STREAM_APPEND, []);\n`,
      'src/put.js': `import { ZX_STREAM_APPEND } from 'zircon-stream/legacy';
export const put = (stream) => stream.writev(ZX_STREAM_APPEND, []);\n`,
      'src/threads.js': `import { Stream, Vmo } from 'zircon-stream/legacy';
import { put } from './put.js';
const stream = Stream.create(2, Vmo.create(4096));
put(stream);
postMessage(stream.share());\n`,
      'src/suppressed.js': `import { ZX_STREAM_APPEND } from 'zircon-stream/legacy';
// zircon-stream-ignore-next-line: later
export const put = (stream) => stream.writev(ZX_STREAM_APPEND, []);\n`,
      'src/broken.js': 'stream.writev(ZX_STREAM_APPEND, [\n',
    }),
  );
  const before = snapshot(join(root, 'src'));
  const output = jscodeshift(root, 'src');

  expect(differences(before, snapshot(join(root, 'src')))).toEqual([]);
  expect(output.match(/(?<=REP +)src\/\S+ \d+:\d+ [\w -]+/g)?.sort()).toEqual([
    'src/broken.js 2:1 does not parse',
    'src/put.js 2:46 shared-with-thread',
    'src/through-barrel.js 2:58 unresolved-import',
    'src/zx.js 1:18 option-escapes',
  ]);
});

test('--module names a module that offers the same names', () => {
  const root = install(folder({ 'log.js': LOG.replace('zircon-stream/legacy', '@acme/zx') }));
  jscodeshift(root, 'log.js --module=@acme/zx --module=other');
  expect(read(root, 'log.js')).toContain('import {Stream,  ZX_STREAM_MODE_APPEND} from "@acme/zx"');
});

test("jscodeshift's test helper, which gives no path, can run it", () => {
  const root = install(
    folder({
      'run.cjs': `const { applyTransform } = require(${JSON.stringify(join(CHECKOUT, 'node_modules/jscodeshift/dist/testUtils'))});
        console.log(applyTransform(require('zircon-stream/jscodeshift'), {}, { source: ${JSON.stringify(LOG)} }));`,
    }),
  );
  expect(shell(root, 'node run.cjs').output).toContain('Stream.create(2 | ZX_STREAM_MODE_APPEND, vmo)');
});

test('--module takes a path from the current folder, however each file spells it', () => {
  const importing = (from: string) => `import { ZX_STREAM_APPEND } from '${from}';
export const put = (stream) => stream.writev(ZX_STREAM_APPEND, []);\n`;
  const root = install(
    folder({
      'package.json': MANIFEST,
      'src/zx/index.ts': `export * from 'native-zx';\n`,
      'src/near.ts': importing('./zx'),
      'src/far/far.ts': importing('../zx/index.js'),
      'src/far/other.ts': importing('./zx'),
    }),
  );
  const before = snapshot(join(root, 'src'));
  expect(jscodeshift(root, 'src --module=./src/zx/index.ts')).toMatch(/other.ts 2:46 unresolved-import/);
  expect(differences(before, snapshot(join(root, 'src')))).toEqual(['far/far.ts', 'near.ts']);
});
