import { describe, expect, test } from 'vitest';
import * as zx from 'zircon-stream';

import { bytes, contents, expectStatus, vmoWith, without } from './support.js';

const { MAX_VMO_SIZE, Vmo, ZX_VMO_RESIZABLE: RESIZABLE, ZX_VMO_UNBOUNDED: UNBOUNDED } = zx;
const sizes = (vmo: zx.Vmo) => [vmo.size, vmo.contentSize];

test.each([
  [0, 0],
  [1, 4096],
  [4096, 4096],
  [4097, 8192],
])('asking for %i bytes gives that content size, and a size of %i', (asked, size) => {
  expect(sizes(Vmo.create(asked))).toEqual([size, asked]);
  expect(sizes(Vmo.create(asked, RESIZABLE))).toEqual([size, asked]);
  expect(sizes(Vmo.create(asked, UNBOUNDED))).toEqual([MAX_VMO_SIZE, asked]);
});

test('a VMO is not both unbounded and resizable', () => {
  expectStatus(() => Vmo.create(0, RESIZABLE | UNBOUNDED), 'INVALID_ARGS', /both/);
});

describe.each([0, RESIZABLE, UNBOUNDED])('a VMO with options %i', (options) => {
  test('reads and writes past its content size without moving it', () => {
    const vmo = Vmo.create(2, options);
    expect(vmo.write(bytes('abc'), 3)).toBe(3);
    expect(contents(vmo, 7)).toBe('\0\0\0abc\0');
    expect(vmo.contentSize).toBe(2);
  });

  test('refuses the whole of a read or write that ends past its size', () => {
    const vmo = Vmo.create(4096, options);
    const buffer = new Uint8Array([7, 7]);
    expectStatus(() => vmo.write(buffer, vmo.size - 1), 'OUT_OF_RANGE', /2 bytes at offset/);
    expectStatus(() => vmo.read(buffer, vmo.size - 1), 'OUT_OF_RANGE');
    expectStatus(() => vmo.write(bytes(''), vmo.size + 1), 'OUT_OF_RANGE');
    expect([...buffer]).toEqual([7, 7]);
    expect(vmo.read(buffer, vmo.size - 2)).toBe(2);
    expect([...buffer]).toEqual([0, 0]);
    expect(vmo.write(bytes(''), vmo.size)).toBe(0);
  });

  test('can be as large as MAX_VMO_SIZE, and no larger', () => {
    const vmo = Vmo.create(MAX_VMO_SIZE, options);
    const stream = zx.Stream.create(zx.ZX_STREAM_MODE_WRITE, vmo, MAX_VMO_SIZE - 1);
    vmo.contentSize = 0;
    expect(stream.writev(0, [bytes('ab')])).toBe(1);
    expect(stream.getInfo()).toMatchObject({ seek: 2 ** 31, contentSize: 2 ** 31 });
    for (const size of [MAX_VMO_SIZE + 1, Number.MAX_SAFE_INTEGER]) {
      expectStatus(() => Vmo.create(size, options), 'OUT_OF_RANGE', /largest VMO/);
    }
  });

  test.each([0, 5000, 70_000])('keeps its bytes as it grows, when shared at %i bytes', (sharedAt) => {
    const vmo = Vmo.create(300_000, options);
    const expected = Buffer.from(Array.from({ length: 300_000 }, (_, index) => index % 251));
    const handles = [vmo];
    for (let offset = 0; offset < expected.length; offset += 5000) {
      if (offset === sharedAt) handles.push(Vmo.attach(structuredClone(vmo.share())));
      handles[(offset / 5000) % handles.length]!.write(expected.subarray(offset, offset + 5000), offset);
    }
    for (const handle of handles) {
      const actual = Buffer.alloc(expected.length);
      handle.read(actual, 0);
      expect(actual.equals(expected)).toBe(true);
    }
  });
});

describe('setSize', () => {
  test('sets both sizes, and leaves zeros beyond the size asked for', () => {
    const vmo = vmoWith('abcdef', 8192, RESIZABLE);
    vmo.write(bytes('far'), 5000);
    vmo.setSize(2);
    expect(sizes(vmo)).toEqual([4096, 2]);
    expectStatus(() => vmo.read(new Uint8Array(1), 4096), 'OUT_OF_RANGE');
    vmo.setSize(9000);
    expect(sizes(vmo)).toEqual([12_288, 9000]);
    expect(contents(vmo)).toBe('ab'.padEnd(9000, '\0'));
  });

  test('keeps the bytes before the size asked for', () => {
    const vmo = vmoWith('ab', 4096, RESIZABLE);
    vmo.write(bytes('cdef'), 2);
    vmo.setSize(4);
    expect(contents(vmo, 6)).toBe('abcd\0\0');
  });

  test.each([0, UNBOUNDED])('is UNAVAILABLE with options %i, given WRITE', (options) => {
    const vmo = Vmo.create(1, options);
    expectStatus(() => vmo.setSize(1), 'UNAVAILABLE', /ZX_VMO_RESIZABLE/);
    expectStatus(() => without(vmo, zx.ZX_RIGHT_WRITE).setSize(1), 'ACCESS_DENIED');
  });

  test('stops at the largest VMO', () => {
    const vmo = Vmo.create(1, RESIZABLE);
    expectStatus(() => vmo.setSize(MAX_VMO_SIZE + 1), 'OUT_OF_RANGE', /largest VMO/);
    expect(sizes(vmo)).toEqual([4096, 1]);
  });
});

describe('setting the content size', () => {
  test.each([
    [2, 'ab\0\0\0\0\0\0'],
    [4, 'abcdefgh'],
    [6, 'abcd\0\0\0\0'],
  ])('from 4 to %i leaves %j', (size, expected) => {
    const vmo = vmoWith('abcd');
    vmo.write(bytes('efgh'), 4);
    vmo.contentSize = size;
    expect([vmo.contentSize, contents(vmo, 8)]).toEqual([size, expected]);
  });

  test('is OUT_OF_RANGE above the size', () => {
    const vmo = vmoWith('abc');
    expectStatus(() => (vmo.contentSize = 4097), 'OUT_OF_RANGE', /4097.*4096/);
    expect(contents(vmo)).toBe('abc');
    vmo.contentSize = 4096;
    expect(vmo.getProperty(zx.ZX_PROP_VMO_CONTENT_SIZE)).toBe(4096);
  });
});

test('the stream size is the content size under another name', () => {
  const vmo = vmoWith('abcdef');
  const writer = vmo.duplicate(zx.ZX_RIGHT_WRITE);
  zx.zx_vmo_set_stream_size(writer, 2);
  expect([zx.zx_vmo_get_stream_size(writer), vmo.contentSize]).toEqual([2, 2]);
  writer.streamSize = 4;
  expect([writer.streamSize, contents(vmo)]).toEqual([4, 'ab\0\0']);
  expectStatus(() => zx.zx_vmo_set_stream_size(writer, 4097), 'OUT_OF_RANGE');
});

test.each([
  ['', ''],
  ['journal', 'journal'],
  ['x'.repeat(50), 'x'.repeat(31)],
  ['before\0after', 'before'],
  ['é'.repeat(16), 'é'.repeat(15)],
  ['abc' + '😀'.repeat(8), 'abc' + '😀'.repeat(7)],
])('the name %j is kept as %j, for every handle', (given, kept) => {
  const vmo = zx.Vmo.create(0);
  const attached = zx.Vmo.attach(vmo.share());
  expect(attached.getProperty(zx.ZX_PROP_NAME)).toBe('');
  vmo.setProperty(zx.ZX_PROP_NAME, 'a longer name that was there');
  vmo.setProperty(zx.ZX_PROP_NAME, given);
  expect(attached.getProperty(zx.ZX_PROP_NAME)).toBe(kept);
});
