import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PLANNER } from '../../codemods/languages/c/planner.js';
import { planChange } from '../../codemods/languages/native/planning.js';
import { memoryProject, UnreadableFileError } from '../../codemods/model/project.js';
import { FIXTURES, migrate, planMigration, readTree } from './cases.js';

const caller = (name) =>
  `void ${name}(zx_handle_t h) {\n  zx_stream_writev(h, ZX_STREAM_APPEND, v, 1, 0);\n}\n`;
const DEFINITIONS =
  '#define ZX_STREAM_APPEND 1u\n#define ZX_STREAM_MODE_APPEND 4u\n#define ZX_PROP_STREAM_MODE_APPEND 19u\n';
const mapTexts = (files, change) =>
  Object.fromEntries(Object.entries(files).map(([file, text]) => [file, change(text)]));

test('a scoped finding spans the options, and gives its assumption and its cause', async () => {
  const text = `/* 🦀 é */ ${caller('f')}`;
  const [finding] = (await migrate({ 'a.c': text })).findings;
  expect(text.slice(finding.start, finding.end)).toBe('ZX_STREAM_APPEND');
  expect(finding.touches).toEqual(['a.c']);
  expect(finding.message).toMatch(/both property rights.*no other thread/);
  expect(finding.related).toEqual([
    { file: 'a.c', start: text.indexOf('h)'), message: expect.stringMatching(/out of view/) },
  ]);
});

test('a file that may not be edited is reported, and a definition there is still no caller', async () => {
  const files = { 'a.c': caller('f'), 'b.c': caller('g'), 'types.h': DEFINITIONS };
  const { located, edits } = await migrate(files, { isEditable: (file) => file === 'a.c' });
  expect(located).toEqual(['a.c:2 scoped', 'b.c:2 outside-paths', 'types.h:1 not-a-caller']);
  expect([...edits.keys()]).toEqual(['a.c']);
});

test.each([
  ['c-local-stream', 'log.c', '1, text("c")'],
  ['rust-local-stream', 'main.rs', 'Write::APPEND, br#'],
])('a use that is left alone keeps the stream of %s out of append mode', async (name, file, use) => {
  const input = readTree(join(FIXTURES, name, 'input'));
  const isLeftAlone = (path, start) => path === file && start === input[file].indexOf(use);
  const { outcomes, output } = await migrate(input, { isLeftAlone });
  const modes = (text) => text.match(/\| \w+(::|_)MODE_APPEND,/g)?.length ?? 0;
  expect(outcomes.filter((outcome) => outcome === 'suppressed')).toHaveLength(1);
  expect(output[file]).toContain(use);
  expect(modes(output[file])).toBe(modes((await migrate(input)).output[file]) - 1);
});

test.each([
  [
    'a.c',
    'void f() {\n/* zircon-stream-ignore-next-line: old */\nCHECK(\nzx_stream_writev(h,\n1, v, 1, 0));\n}',
  ],
  [
    'a.c',
    'void f() {\n// zircon-stream-ignore-next-line\nint o = ZX_STREAM_APPEND;\nzx_stream_writev(h, o, v, 1, 0);\n}',
  ],
  ['a.rs', 'fn f() {\n// zircon-stream-ignore-next-line\ns\n.write(StreamWriteOptions::APPEND, b);\n}'],
])('a comment above the statement suppresses a use in %s', async (file, text) => {
  const { outcomes, edits } = await migrate({ [file]: text });
  expect(outcomes).toEqual(['suppressed']);
  expect(edits.size).toBe(0);
});

test('a later run calls the helper that an earlier one added, even once it is reformatted', async () => {
  const added = (await migrate({ 'a.c': caller('f') })).output['a.c'];
  const first = added.replace('zx_handle_t handle, ', '\n    zx_handle_t handle,\n    ');
  const second = (await migrate({ 'a.c': first + caller('g') })).output['a.c'];
  expect(second).toBe(
    first +
      caller('g').replace('zx_stream_writev', 'stream_writev_appending').replace('ZX_STREAM_APPEND', '1u'),
  );
});

test.each(readdirSync(FIXTURES))('%s with CRLF gives the same output with CRLF', async (name) => {
  const withCrlf = (side) =>
    mapTexts(readTree(join(FIXTURES, name, side)), (text) => text.replaceAll('\n', '\r\n'));
  expect((await migrate(withCrlf('input'))).output).toEqual(withCrlf('output'));
});

test('a file that cannot be read, or is nested too deeply, is an error and the rest is migrated', async () => {
  const deep = caller('f').replace('ZX_STREAM_APPEND', `${'('.repeat(5000)}1${')'.repeat(5000)}`);
  const project = memoryProject(
    new Map(Object.entries({ 'deep.c': deep, 'good.c': caller('g'), 'locked.c': caller('h') })),
  );
  const read = (file) => {
    if (file === 'locked.c') throw new UnreadableFileError('permission denied');
    return project.read(file);
  };
  const { errors, edits } = await planMigration(
    { ...project, read },
    { isEditable: () => true, modules: [] },
  );
  expect(errors).toEqual([
    { file: 'deep.c', message: 'the code is nested more than 1000 levels deep' },
    { file: 'locked.c', message: 'permission denied' },
  ]);
  expect([...edits.keys()]).toEqual(['good.c']);
});

test('edits whose result does not parse are held back', async () => {
  const request = {
    project: memoryProject(new Map([['a.c', caller('f')]])),
    options: { isEditable: () => true, modules: [] },
    matches: { files: ['a.c'], errors: [] },
    mayHoldUse: () => true,
  };
  const { findings, edits } = await planChange('migration', request, {
    ...PLANNER,
    countParseErrors: (_, text) => Number(text !== caller('f')),
  });
  expect(findings).toMatchObject([{ status: 'manual', reason: 'verification-failed' }]);
  expect(edits.size).toBe(0);
});

test.each([
  [
    '// Not ZX_STREAM_APPEND.\nvoid f() { s.writev(0, v, 1, 0); zx_stream_writev(s.get(), 0, v, 1, 0); }',
    false,
  ],
  [caller('f'), true],
])('tree-sitter is loaded only for a file that needs it (%#)', (text, isLoaded) => {
  const dist = new URL('../../dist/codemods/', import.meta.url);
  const script = `
    import { createRequire } from 'node:module';
    import { c } from '${dist}languages/c/index.js';
    import { memoryProject } from '${dist}model/project.js';
    await c.planMigration(memoryProject(new Map([['a.cc', ${JSON.stringify(text)}]])), { isEditable: () => true });
    console.log(Object.keys(createRequire('${dist}').cache).some((path) => path.includes('tree-sitter')));`;
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' })).toBe(
    `${isLoaded}\n`,
  );
});
