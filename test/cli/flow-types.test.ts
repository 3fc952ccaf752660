import { expect, test } from 'vitest';

import { rollout } from '../../codemods/index.js';
import { app, caller } from '../support/callers.js';
import { folder, read } from '../support/trees.js';

test.each([
  "import typeof Other from './other.js';",
  'export opaque type Id: string = string;',
  'type Options = {|\n  +text: ?string,\n  done: string => void,\n|};',
  "declare function isText(x: mixed): boolean %checks(typeof x === 'string');",
  'const size = ((process.argv[2]: any): number);',
  'const same = <T>(x: T): T => x;',
  'const table = new Map<string, {| n: 1 |}>();',
  'class Box<+T: {}> {\n  +item: T;\n  take(back: (string, ?number) => mixed): {| a: 1 |} {}\n}',
])('a file with Flow types is migrated, and keeps them: %s', async (code) => {
  const cwd = folder(app({ 'a.js': `// @flow\n${caller()}${code}\n` }));
  expect(await rollout({ cwd })).toMatchObject({ exitCode: 0, findings: [{ strategy: 'create-mode' }] });
  expect(read(cwd, 'a.js')).toBe(`// @flow\n${caller(3)}${code}\n`);
});

const OPEN = `// @flow
import { Stream, Vmo } from 'zircon-stream/legacy';
const stream = Stream.create(2, Vmo.create(16));
`;

test('a call with type arguments is not taken for two comparisons', async () => {
  const code = 'const put = (out) => out.writev(0, []);\nstream.writev(1, []);\nput<Stream>(stream);\n';
  expect((await rollout({ cwd: folder(app({ 'a.js': OPEN + code })) })).findings).toMatchObject([
    { strategy: 'scoped' },
  ]);
});

test('a use is left if its rewrite would take an annotation with it', async () => {
  const write = 'stream.writev((1: number), []);\n';
  const cwd = folder(app({ 'a.js': OPEN + write }));
  expect((await rollout({ cwd })).errors).toEqual([]);
  expect(read(cwd, 'a.js')).toContain(': number)');
});

test('a use in a file that still does not parse is manual, and no error', async () => {
  const cwd = folder(app({ 'a.js': `${OPEN}component Log() { stream.writev(1, []); }\n` }));
  expect(await rollout({ cwd })).toMatchObject({ errors: [], findings: [{ reason: 'unanalysed-file' }] });
});
