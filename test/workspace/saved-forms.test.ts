import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';

import { migrate } from '../../codemods/index.js';
import { zirconStream } from '../support/binary.js';
import { app, caller } from '../support/callers.js';
import { ENCODINGS } from '../support/encodings.js';
import { CHECKOUT, folder, HOSTILE_NAMES, read, repository, snapshot, type Tree } from '../support/trees.js';

type Form = (text: string) => string | Buffer;

const crlf = (text: string) => text.replaceAll('\n', '\r\n');
const headed = (header: string) => (text: string) => header + text;
const followed = (code: string) => (text: string) => `${text}\n${code}\n`;

const FORMS: Record<string, Form> = {
  ...ENCODINGS,
  CRLF: crlf,
  'CRLF in UTF-16': (text) => ENCODINGS['UTF-16LE']!(crlf(text)),
  'CRLF in Latin-1': (text) => ENCODINGS['Latin-1']!(crlf(text)),
  'CRLF in the imports only': (text) => text.replace(/^[^]*from .*\n\n/, crlf),
  'a stray byte in UTF-8': (text) =>
    Buffer.concat([Buffer.from('// \x85\xa9\n', 'latin1'), Buffer.from(`// é\n${text}`)]),
  'emoji before the edit': (text) => text.replace(/\S*writev\w*\(/, '/* 👩‍👩‍👧 */ $&'),
  tabs: (text) => text.replace(/^(?: {2})+/gm, (spaces) => '\t'.repeat(spaces.length / 2)),
  'no final newline': (text) => text.trimEnd(),
  shebang: headed('#!/usr/bin/env node\n'),
  'use strict': headed("'use strict';\n\n"),
  'use client': headed("'use client';\n"),
  licence: headed('/*\n * Copyright é.\n */\n\n'),
  decorators: followed(
    'const tag = (..._: unknown[]) => {};\n@tag\nexport class Tagged {\n  @tag accessor x = 1;\n}',
  ),
  satisfies: followed('export const one = 1 satisfies number;'),
  using: followed('export function scope() {\n  using none = null;\n  return none;\n}'),
  'import attributes': followed("export { default as data } from './data.json' with { type: 'json' };"),
};

const sample = (file: string) => readFileSync(join(CHECKOUT, 'fixtures/sample-vfs/src', file), 'utf8');

/** Each rewrite, and the removal of a whole import. */
const SOURCES = {
  'create-mode.ts': caller().replace('(vmo, line)', '(vmo: never, line: Uint8Array)'),
  'lists.ts': sample('journal.ts'),
  'set-property.ts': `${sample('connection.ts').replace('export class', 'class')}
export function echo(vmo: never, data: Uint8Array): void {
  const file = new FileConnection(Stream.create(ZX_STREAM_MODE_WRITE, vmo), {});
  file.setFlags({ append: true });
  file.write(data);
}
`
    .replace('type Stream, ZX_STREAM_APPEND', 'Stream, ZX_STREAM_APPEND, ZX_STREAM_MODE_WRITE')
    .replace(/import type \{ OpenFlags.*/, 'type OpenFlags = { append?: boolean };'),
  'scoped.ts': `import type { Stream } from 'zircon-stream/legacy';
import { ZX_STREAM_APPEND } from 'zircon-stream/legacy';

export function add(stream: Stream, line: Uint8Array): number {
  return stream.writev(ZX_STREAM_APPEND, [line]);
}
`,
};

function inEveryForm(sources: Record<string, string>): Tree {
  const files = Object.entries(FORMS).flatMap(([form, save]) =>
    Object.entries(sources).map(([file, text]) => [`${form}/${file}`, save(text)]),
  );
  return app(Object.fromEntries(files));
}

async function migratedSources(): Promise<Record<string, string>> {
  const root = folder(app(SOURCES));
  const { findings } = await migrate({ cwd: root });
  expect(findings.map(({ strategy }) => strategy)).toEqual([
    'create-mode',
    'create-mode',
    'scoped',
    'set-property',
  ]);
  return Object.fromEntries(Object.keys(SOURCES).map((file) => [file, read(root, file)]));
}

test('saving a file another way and migrating it gives the bytes of migrating it and then saving it so', async () => {
  const root = folder(inEveryForm(SOURCES));
  expect(zirconStream(root, ['migrate'])).toMatchObject({ status: 0, stderr: '' });
  expect(snapshot(root)).toEqual(snapshot(folder(inEveryForm(await migratedSources()))));
});

test('git apply makes the same bytes of a dry run', async () => {
  const root = repository(inEveryForm(SOURCES));
  const before = snapshot(root);
  const { status, stdout } = zirconStream(root, ['migrate', '--dry-run'], { CI: 'true', FORCE_COLOR: '1' });
  expect(status).toBe(0);
  expect(snapshot(root)).toEqual(before);
  execFileSync('git', ['apply'], { cwd: root, input: stdout, stdio: 'pipe' });
  expect(snapshot(root)).toEqual(snapshot(folder(inEveryForm(await migratedSources()))));
});

test('a C file keeps its encoding and line ends too', async () => {
  const source = `#include <zircon/syscalls.h>

/* café */
zx_status_t add(zx_handle_t stream, const zx_iovec_t* line) {
  return zx_stream_writev(stream, ZX_STREAM_APPEND, line, 1, NULL);
}
`;
  const saved = (text: string) =>
    Object.fromEntries(Object.entries(ENCODINGS).map(([name, save]) => [`${name}.c`, save(crlf(text))]));
  const root = folder({ ...saved(source), 'plain.c': source });
  expect((await migrate({ cwd: root })).exitCode).toBe(0);
  const migrated = read(root, 'plain.c');
  expect(migrated).toContain('ZX_PROP_STREAM_MODE_APPEND');
  expect(snapshot(root)).toEqual(snapshot(folder({ ...saved(migrated), 'plain.c': migrated })));
});

test('columns count from the start of the text, in UTF-16 units, whatever the encoding', async () => {
  const text = `${caller().replace('  stream.writev', '  /* é */ stream.writev').replaceAll('\n\n', ' ')}`;
  const files = Object.entries(ENCODINGS).map(([name, save]) => [`${name}.js`, save(text)]);
  const root = folder(app({ ...Object.fromEntries(files), 'emoji.js': text.replace('/* é */', '/*💀 */') }));
  const { findings } = await migrate({ cwd: root });
  expect(findings.map(({ line, column }) => [line, column])).toEqual(Array(files.length + 1).fill([3, 25]));
});

test('every extension and every name is migrated, also when given as an argument', () => {
  const JSX = 'export const view = <p>{1}</p>;\n';
  const commonJs = (text: string) =>
    text
      .replace(/import (.*) from (.*);/, 'const $1 = require($2);')
      .replace('export function', 'exports.log = function');
  const filesAt = (step: 0 | 2): Record<string, string> => ({
    ...Object.fromEntries(['ts', 'mts', 'cts', 'mjs'].map((extension) => [`a.${extension}`, caller(step)])),
    ...Object.fromEntries(
      ['tsx', 'jsx', 'js'].map((extension) => [`${extension}.${extension}`, caller(step) + JSX]),
    ),
    'b.cjs': commonJs(caller(step)),
    ...Object.fromEntries(HOSTILE_NAMES.map((name) => [`${name}.js`, caller(step)])),
  });
  // `[id].js` and `*.js`, read as patterns, would match this.
  const bystander = { 'i.js': caller() };
  const root = repository(app({ ...filesAt(0), ...bystander }));
  expect(zirconStream(root, ['migrate', '--', ...Object.keys(filesAt(0))]).status).toBe(0);
  expect(snapshot(root)).toEqual(snapshot(folder(app({ ...filesAt(2), ...bystander }))));
});
