import { randomBytes } from 'node:crypto';
import { describe, expect, test, vi } from 'vitest';
import * as zx from 'zircon-stream';

import { bytes, contents, expectStatus, READ_WRITE, text, vmoWith, without } from './support.js';

const {
  Stream,
  ZX_PROP_STREAM_MODE_APPEND: PROPERTY,
  ZX_STREAM_SEEK_ORIGIN_CURRENT: CURRENT,
  ZX_STREAM_SEEK_ORIGIN_END: END,
  ZX_STREAM_SEEK_ORIGIN_START: START,
} = zx;
const APPENDING = READ_WRITE | zx.ZX_STREAM_MODE_APPEND;
const LAST_OFFSET = Number.MAX_SAFE_INTEGER;

function open(content: string, mode = READ_WRITE, seek = 0) {
  const vmo = vmoWith(content);
  const stream = Stream.create(mode, vmo, seek);
  /** The content and the seek offset. */
  const state = () => [contents(vmo), stream.getInfo().seek];
  return { vmo, stream, state };
}

describe('reading', () => {
  test('fills the vectors in turn, stops at the content size, and then gives 0', () => {
    const { vmo, stream, state } = open('abcdef', APPENDING, 1);
    vmo.write(bytes('hidden'), 6);
    const vectors = ['..', '', '....', '.'].map(bytes);
    expect(stream.readv(0, vectors)).toBe(5);
    expect(vectors.map(text)).toEqual(['bc', '', 'def.', '.']);
    expect(stream.readv(0, vectors)).toBe(0);
    expect(state()).toEqual(['abcdef', 6]);
  });

  test.each([4, 5000, LAST_OFFSET])('gives 0 at offset %i, past the end', (offset) => {
    const { stream, state } = open('abc', READ_WRITE, offset);
    expect([stream.readv(0, [bytes('..')]), stream.readvAt(0, offset, [bytes('..')])]).toEqual([0, 0]);
    expect(state()).toEqual(['abc', offset]);
  });

  test('at an offset leaves the seek offset alone', () => {
    const { stream, state } = open('abcdef', APPENDING, 1);
    const buffer = bytes('....');
    expect(stream.readvAt(0, 3, [buffer])).toBe(3);
    expect([text(buffer), ...state()]).toEqual(['def.', 'abcdef', 1]);
  });
});

describe.each([
  { shape: 'one vector', split: (data: string) => [bytes(data)] },
  { shape: 'several vectors', split: (data: string) => ['', ...data].map(bytes) },
])('writing $shape', ({ split }) => {
  test('overwrites at the seek offset, and raises the content size only as needed', () => {
    const { stream, state } = open('abcd', READ_WRITE, 1);
    expect(stream.writev(0, split('XY'))).toBe(2);
    expect(state()).toEqual(['aXYd', 3]);
    stream.writev(0, split('ZZ'));
    expect(state()).toEqual(['aXYZZ', 5]);
  });

  test('in append mode starts at the content size, wherever the seek offset is', () => {
    const { stream, state } = open('abc', APPENDING, LAST_OFFSET);
    expect(state()).toEqual(['abc', LAST_OFFSET]);
    stream.writev(0, split('de'));
    stream.seek(START, 0);
    stream.writev(0, split('f'));
    expect(state()).toEqual(['abcdef', 6]);
  });

  test('zero-fills a gap, and leaves the bytes after the write', () => {
    const { vmo, stream } = open('a', READ_WRITE, 3);
    vmo.write(bytes('........'), 1);
    stream.writev(0, split('b'));
    stream.writevAt(0, 6, split('c'));
    expect([contents(vmo, 9), vmo.contentSize]).toEqual(['a\0\0b\0\0c..', 7]);
  });

  test.each([0, zx.ZX_VMO_RESIZABLE])('never grows a VMO with options %i', (options) => {
    const vmo = vmoWith('', 8192, options);
    // A VMO that has shrunk has memory beyond its size.
    vmo.write(bytes('.'), 8191);
    if (options) vmo.setSize(4096);
    const { size } = vmo;
    vmo.contentSize = size - 2;
    const stream = Stream.create(APPENDING, vmo);
    expect(stream.writev(0, split('abc'))).toBe(2);
    expect([contents(vmo).slice(-3), stream.seek(CURRENT, 0), vmo.size]).toEqual(['\0ab', size, size]);
    stream.seek(START, 7);
    expectStatus(() => stream.writev(0, split('d')), 'OUT_OF_RANGE', /no byte fits/);
    expect(stream.seek(CURRENT, 0)).toBe(7);
    expect(stream.writevAt(0, size - 1, split('yz'))).toBe(1);
  });

  test('past the size is OUT_OF_RANGE, or FILE_BIG if the end overflows', () => {
    const { stream, state } = open('abc', READ_WRITE, LAST_OFFSET - 1);
    expectStatus(() => stream.writev(0, split('a')), 'OUT_OF_RANGE');
    expectStatus(() => stream.writev(0, split('ab')), 'FILE_BIG', /overflows/);
    expectStatus(() => stream.writevAt(0, 4096, split('a')), 'OUT_OF_RANGE');
    expectStatus(() => stream.writevAt(0, LAST_OFFSET, split('a')), 'FILE_BIG');
    expect(state()).toEqual(['abc', LAST_OFFSET - 1]);
  });

  test.each([READ_WRITE, APPENDING])('with no bytes, in mode %i, moves nothing', (mode) => {
    const { stream, state } = open('abc', mode, 9000);
    expect([stream.writev(0, split('')), stream.writev(0, []), stream.writevAt(0, 9, [])]).toEqual([0, 0, 0]);
    expect(state()).toEqual(['abc', 9000]);
  });

  test('at an offset ignores append mode, and leaves the seek offset alone', () => {
    const { stream, state } = open('abc', APPENDING, 2);
    expect(stream.writevAt(0, 0, split('XY'))).toBe(2);
    expect(state()).toEqual(['XYc', 2]);
  });
});

test('many megabytes go in and come out whole', () => {
  const data = randomBytes(9_000_001);
  const stream = Stream.create(APPENDING, zx.Vmo.create(3, zx.ZX_VMO_UNBOUNDED));
  const copy = Buffer.alloc(data.length);
  expect([stream.writev(0, [data]), stream.readvAt(0, 3, [copy])]).toEqual([data.length, data.length]);
  expect(copy.equals(data)).toBe(true);
});

test('an exception from a vector leaves the VMO usable', () => {
  const { stream, state } = open('abc', APPENDING);
  let reads = 0;
  const get = () => (reads++ === 0 ? bytes('x') : expect.unreachable('from the getter'));
  expect(() => stream.writev(0, Object.defineProperty([], 0, { get }))).toThrow(/from the getter/);
  expect(state()).toEqual(['abc', 0]);
});

describe('seeking', () => {
  test.each([
    [START, 9000, 9000],
    [START, LAST_OFFSET, LAST_OFFSET],
    [CURRENT, -2, 0],
    [END, -1, 4],
    [END, 10, 15],
  ])('from origin %i by %i gives %i', (whence, offset, expected) => {
    const { stream, state } = open('abcde', READ_WRITE, 2);
    expect(stream.seek(whence, offset)).toBe(expected);
    expect(state()).toEqual(['abcde', expected]);
  });

  test.each([
    [3, 0, /whence/],
    [START, -1, /negative/],
    [END, -6, /negative/],
    [CURRENT, LAST_OFFSET - 1, /overflows/],
  ])('from origin %i by %i is INVALID_ARGS', (whence, offset, cause) => {
    const { stream, state } = open('abcde', READ_WRITE, 2);
    expectStatus(() => stream.seek(whence, offset), 'INVALID_ARGS', cause);
    expect(state()).toEqual(['abcde', 2]);
  });
});

describe('the append property', () => {
  test.each([1, 2, 255])('is turned on by %i and off by 0, and the seek offset stays', (value) => {
    const { stream } = open('abc', READ_WRITE, 1);
    stream.setProperty(PROPERTY, value);
    expect([stream.getProperty(PROPERTY), stream.appendMode]).toEqual([1, true]);
    expect(stream.getInfo()).toEqual({ options: APPENDING, seek: 1, contentSize: 3 });
    stream.setProperty(PROPERTY, 0);
    expect([stream.getProperty(PROPERTY), stream.appendMode]).toEqual([0, false]);
    expect(stream.getInfo()).toEqual({ options: READ_WRITE, seek: 1, contentSize: 3 });
  });

  test.each([true, 1024, 'yes', {}, false, 0, '', null, undefined])('takes %j by truthiness', (value) => {
    const { stream } = open('', value ? READ_WRITE : APPENDING);
    stream.appendMode = value as boolean;
    expect(stream.appendMode).toBe(Boolean(value));
  });

  test('belongs to one stream, not to the VMO', () => {
    const { vmo, stream } = open('abc');
    const other = Stream.create(READ_WRITE, vmo);
    stream.appendMode = true;
    stream.writev(0, [bytes('d')]);
    other.writev(0, [bytes('X')]);
    expect(contents(vmo)).toBe('Xbcd');
  });
});

describe('writevAppending', () => {
  test.each([
    [READ_WRITE, true, 'abcX'],
    [READ_WRITE, 1024, 'abcX'],
    [READ_WRITE, false, 'Xbc'],
    [READ_WRITE, undefined, 'Xbc'],
    [APPENDING, true, 'abcX'],
    [APPENDING, false, 'abcX'],
  ])('in mode %i with %j gives %j, and leaves the mode', (mode, append, expected) => {
    const { vmo, stream } = open('abc', mode);
    expect(zx.writevAppending(stream, append as boolean, [bytes('X')])).toBe(1);
    expect([contents(vmo), stream.getInfo().options]).toEqual([expected, mode]);
  });

  test.each([READ_WRITE, APPENDING])('leaves mode %i when the write throws', (mode) => {
    const stream = Stream.create(mode, zx.Vmo.create(4096));
    expectStatus(() => zx.writevAppending(stream, true, [bytes('X')]), 'OUT_OF_RANGE');
    expect(stream.getInfo().options).toBe(mode);
  });

  test.each([true, false])('with %s, writes through the member, even a write that fails', (append) => {
    const { stream } = open('abc');
    const spy = vi.spyOn(stream, 'writev');
    const [good, bad] = [[bytes('X')], ['X' as never]];
    zx.writevAppending(stream, append, good);
    expectStatus(() => zx.writevAppending(stream, append, bad), 'INVALID_ARGS');
    stream.close();
    expectStatus(() => zx.writevAppending(stream, append, good), 'BAD_HANDLE');
    expect(spy.mock.calls).toEqual([good, bad, good].map((vectors) => [0, vectors]));
  });

  test('clears the mode when a wrapper closes the handle', () => {
    const { stream } = open('abc');
    const duplicate = stream.duplicate(zx.ZX_RIGHT_SAME_RIGHTS);
    stream.writev = () => (stream.close(), 7);
    expect([zx.writevAppending(stream, true, []), duplicate.appendMode]).toEqual([7, false]);
  });

  test('needs no property right when it does not append', () => {
    const stream = without(open('').stream, zx.ZX_RIGHT_GET_PROPERTY | zx.ZX_RIGHT_SET_PROPERTY);
    expect(zx.writevAppending(stream, false, [bytes('X')])).toBe(1);
  });
});
