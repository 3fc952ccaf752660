import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import * as zx from 'zircon-stream';

import { closed, READ_WRITE, vmoWith } from './support.js';

const print = (value: unknown) => inspect(value, { breakLength: Infinity });

test('a stream shows its mode, its offsets and its rights, and needs none of them for that', () => {
  const stream = zx.Stream.create(READ_WRITE | zx.ZX_STREAM_MODE_APPEND, vmoWith('abc'), 7);
  expect(print(stream.replace(zx.ZX_RIGHT_READ | zx.ZX_RIGHT_WRITE))).toBe(
    "Stream { appendMode: true, seek: 7, contentSize: 3, rights: 'READ|WRITE' }",
  );
});

test('a VMO shows its name and sizes, and whether it is shared', () => {
  const vmo = vmoWith('abc');
  vmo.setProperty(zx.ZX_PROP_NAME, 'log');
  vmo.share();
  expect(print(vmo.duplicate(0))).toBe(
    "Vmo { name: 'log', size: 4096, contentSize: 3, resizable: false, shared: true, rights: 'NONE' }",
  );
});

test('printing never throws', () => {
  expect(print(closed(vmoWith()))).toBe('Vmo <closed>');
  expect(print(Object.create(vmoWith()))).toBe('[Vmo]');
  expect(inspect([vmoWith()], { depth: 0 })).toBe('[ [Vmo] ]');
});
