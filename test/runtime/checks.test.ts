// Every call, against every way to get it wrong, in the order that the checks are made.
import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import * as zx from 'zircon-stream';

import { bytes, closed, contents, expectStatus, READ_WRITE, vmoWith, without } from './support.js';

function detached(View: new (buffer: ArrayBuffer) => ArrayBufferView = Uint8Array): ArrayBufferView {
  const buffer = new ArrayBuffer(4);
  const view = new View(buffer);
  structuredClone(buffer, { transfer: [buffer] });
  return view;
}

const NOT_INTEGERS = [0.5, NaN, Infinity, -1, '1', 1n, null, true, {}, [], Symbol('bad')];
const NOT_BYTES = [
  ...['text', [1], null, undefined, detached(), Object.create(Uint8Array.prototype) as object],
  ...[new ArrayBuffer(1), detached(Uint16Array), detached(DataView)],
];

/** An argument: a good value, and the bad ones. */
type Argument = [good: unknown, bad: unknown[]];
const offset: Argument = [1, [...NOT_INTEGERS, 2 ** 53]];
const uint32 = (good: number): Argument => [good, [...NOT_INTEGERS, 2 ** 32, 2 ** 32 + good, undefined]];
const options = (good: number): Argument => [good, [...uint32(good)[1], 8, 2 ** 31]];
const data: Argument = [bytes('xy'), NOT_BYTES];
const vectors: Argument = [
  [bytes('xy')],
  [
    ...['text', bytes('xy'), null, undefined, new Set([bytes('xy')]), new Array(1)],
    ...NOT_BYTES.flatMap((bad) => [[bad], [bytes('xy'), bad]]),
  ],
];
const byte: Argument = [1, [...NOT_INTEGERS, 256, undefined]];
const fixed = (value: number): Argument => [value, []];

type Row = [
  name: string,
  call: (handle: never, ...rest: never[]) => unknown,
  on: 'vmo' | 'stream',
  rights: string[],
  ...rest: Argument[],
];
const create = (vmo: zx.Vmo, mode: number, seek: number) => zx.zx_stream_create(mode, vmo, seek);
const { zx_object_get_property: get, zx_object_set_property: set } = zx;
const CALLS: Row[] = [
  ['vmo_read', zx.zx_vmo_read, 'vmo', ['READ'], [new Uint8Array(2), NOT_BYTES], offset],
  ['vmo_write', zx.zx_vmo_write, 'vmo', ['WRITE'], data, offset],
  ['vmo_get_size', zx.zx_vmo_get_size, 'vmo', []],
  ['vmo_set_size', zx.zx_vmo_set_size, 'vmo', ['WRITE', 'RESIZE'], offset],
  ['vmo_get_stream_size', zx.zx_vmo_get_stream_size, 'vmo', []],
  ['vmo_set_stream_size', zx.zx_vmo_set_stream_size, 'vmo', ['WRITE'], offset],
  ['get name', get, 'vmo', ['GET_PROPERTY'], uint32(3)],
  ['set name', set, 'vmo', ['SET_PROPERTY'], uint32(3), ['log', [1, null, undefined, bytes('log')]]],
  ['get content size', get, 'vmo', ['GET_PROPERTY'], uint32(17)],
  ['set content size', set, 'vmo', ['SET_PROPERTY', 'WRITE'], uint32(17), offset],
  ['create to read', create, 'vmo', ['READ'], options(zx.ZX_STREAM_MODE_READ), offset],
  ['create to write', create, 'vmo', ['WRITE'], fixed(zx.ZX_STREAM_MODE_WRITE)],
  ['create to append', create, 'vmo', ['WRITE'], fixed(zx.ZX_STREAM_MODE_APPEND)],
  ['create with no mode', create, 'vmo', [], fixed(0)],
  ['writev', zx.zx_stream_writev, 'stream', ['WRITE'], options(0), vectors],
  ['empty writev', zx.zx_stream_writev, 'stream', ['WRITE'], fixed(0), [[], []]],
  ['writev_at', zx.zx_stream_writev_at, 'stream', ['WRITE'], options(0), offset, vectors],
  ['readv', zx.zx_stream_readv, 'stream', ['READ'], options(0), vectors],
  ['readv_at', zx.zx_stream_readv_at, 'stream', ['READ'], options(0), offset, vectors],
  ['get append mode', get, 'stream', ['GET_PROPERTY'], uint32(19)],
  ['set append mode', set, 'stream', ['SET_PROPERTY'], uint32(19), byte],
  ['get_info', zx.zx_object_get_info, 'stream', ['INSPECT'], uint32(26)],
  [
    'writevAppending',
    zx.writevAppending,
    'stream',
    ['WRITE', 'GET_PROPERTY', 'SET_PROPERTY'],
    fixed(1),
    vectors,
  ],
];

describe.each(CALLS)('%s', (_name, call, on, rightNames, ...rest) => {
  const good = rest.map(([value]) => value);
  const rights = rightNames.map((name) => zx[`ZX_RIGHT_${name}` as 'ZX_RIGHT_READ']);
  const invoke = (handle: unknown, args = good): unknown => Reflect.apply(call, undefined, [handle, ...args]);

  function setUp() {
    const vmo = vmoWith('abc', 4096, zx.ZX_VMO_RESIZABLE);
    const stream = zx.Stream.create(READ_WRITE, vmo, 2);
    const [handle, other]: [zx.Handle, zx.Handle] = on === 'vmo' ? [vmo, stream] : [stream, vmo];
    const state = () => ({ ...stream.getInfo(), size: vmo.size, bytes: contents(vmo, 8) });
    const before = state();
    return { handle, other, expectUnchanged: () => expect(state()).toEqual(before) };
  }

  test('checks arguments, the handle, its kind and its rights, in order, and changes nothing', () => {
    const { handle, other, expectUnchanged } = setUp();
    for (const [index, [, badValues]] of rest.entries()) {
      for (const bad of badValues) {
        for (const target of [handle, closed(handle.duplicate(0)), other, null]) {
          expectStatus(() => invoke(target, good.with(index, bad)), 'INVALID_ARGS');
        }
      }
    }
    for (const value of [null, undefined, 3, {}, Object.create(handle) as object]) {
      expectStatus(() => invoke(value), 'BAD_HANDLE', /expected a handle/);
    }
    expectStatus(() => invoke(closed(other.duplicate(0))), 'BAD_HANDLE', /closed/);
    expectStatus(() => invoke(other), 'WRONG_TYPE', /needs a \w+, but the handle is to a/);
    // The property calls alone look at the rights before the kind.
    const isPropertyCall = call === get || call === set;
    expectStatus(() => invoke(other.duplicate(0)), isPropertyCall ? 'ACCESS_DENIED' : 'WRONG_TYPE');
    for (const [index, right] of rights.entries()) {
      expectStatus(
        () => invoke(without(handle, right)),
        'ACCESS_DENIED',
        RegExp(`RIGHT_${rightNames[index]}`),
      );
    }
    expectUnchanged();
  });

  test(`needs no right beyond [${rightNames.join(', ')}]`, () => {
    const minimal = setUp().handle.duplicate(rights.reduce((all, right) => all | right, 0));
    expect(() => invoke(minimal)).not.toThrow();
  });
});

test('creating a VMO refuses bad sizes and options', () => {
  for (const size of offset[1]) expectStatus(() => zx.Vmo.create(size as never), 'INVALID_ARGS', /size/);
  for (const bad of [...NOT_INTEGERS, 1, 4, 2 ** 32]) {
    expectStatus(() => zx.Vmo.create(0, bad as never), 'INVALID_ARGS', /options/);
  }
});

test('seek checks the handle and its rights before its arguments', () => {
  const stream = zx.Stream.create(READ_WRITE, vmoWith(), 2);
  const powerless = without(stream, zx.ZX_RIGHT_READ | zx.ZX_RIGHT_WRITE);
  expectStatus(() => powerless.seek(9, 0.5), 'ACCESS_DENIED', /ZX_RIGHT_READ or ZX_RIGHT_WRITE/);
  expectStatus(() => closed(powerless).seek(9, 0), 'BAD_HANDLE');
  expectStatus(() => zx.zx_stream_seek(vmoWith() as never, 9, 0), 'WRONG_TYPE');
  for (const bad of [...NOT_INTEGERS, 2 ** 53, undefined] as never[]) {
    expectStatus(() => stream.seek(bad, 0), 'INVALID_ARGS', /whence/);
    expectStatus(() => stream.seek(0, bad), 'INVALID_ARGS', /offset/);
  }
  expect(stream.duplicate(zx.ZX_RIGHT_READ).seek(1, 1)).toBe(3);
  expect(stream.duplicate(zx.ZX_RIGHT_WRITE).seek(1, 1)).toBe(4);
});

test('an unknown property or topic is NOT_SUPPORTED', () => {
  const stream = zx.Stream.create(0, vmoWith());
  expectStatus(() => stream.getProperty(18), 'NOT_SUPPORTED', /property 18/);
  expectStatus(() => vmoWith().setProperty(18, 0), 'NOT_SUPPORTED', /property 18/);
  expectStatus(() => zx.zx_object_get_info(stream, 25), 'NOT_SUPPORTED', /topic 25/);
  expectStatus(() => closed(stream).getProperty(18), 'BAD_HANDLE');
});

test('setting the content size needs WRITE before the kind is looked at', () => {
  const stream = zx.Stream.create(zx.ZX_STREAM_MODE_READ, vmoWith());
  expectStatus(() => stream.setProperty(zx.ZX_PROP_VMO_CONTENT_SIZE, 0), 'ACCESS_DENIED', /ZX_RIGHT_WRITE/);
});

test('a message points at the bad vector', () => {
  const stream = zx.Stream.create(READ_WRITE, vmoWith());
  expectStatus(() => stream.writev(0, [bytes('a'), 'b' as never]), 'INVALID_ARGS', /vectors\[1\].*not "b"/);
  expectStatus(() => stream.writev(0, [detached()]), 'INVALID_ARGS', /vectors\[0\].*detached/);
});

test('a Buffer, a view of shared memory and an array from another realm are all vectors', () => {
  const vmo = vmoWith();
  const shared = new Uint8Array(new SharedArrayBuffer(3), 1, 1).fill(98);
  const foreign = runInNewContext('[new Uint8Array([99])]') as Uint8Array[];
  const stream = zx.Stream.create(READ_WRITE, vmo);
  for (const each of [[Buffer.from('a')], Object.freeze([shared]), foreign]) stream.writev(0, each);
  expect(contents(vmo)).toBe('abc');
});

describe.each([DataView, Int8Array, Uint8ClampedArray, Uint16Array, Float64Array, BigInt64Array])(
  'a %o',
  (View) => {
    /** A view of the 8 bytes in the middle of `content`, and all 24 bytes. */
    function viewOf(content: string): [ArrayBufferView, Buffer] {
      const { buffer } = bytes(`<<<<<<<<${content}>>>>>>>>`);
      const length = 8 / ('BYTES_PER_ELEMENT' in View ? View.BYTES_PER_ELEMENT : 1);
      return [Reflect.construct(View, [buffer, 8, length]), Buffer.from(buffer)];
    }

    test('is written as its bytes, alone, with others, or in part', () => {
      const [view] = viewOf('abcdefgh');
      const vmo = vmoWith();
      const stream = zx.Stream.create(READ_WRITE, vmo);
      expect([stream.writev(0, [view]), stream.writev(0, [view, bytes('-'), view])]).toEqual([8, 17]);
      expect(vmo.write(view, 1)).toBe(8);
      expect(contents(vmo)).toBe('aabcdefghbcdefgh-abcdefgh');
      expect(stream.writevAt(0, 4093, [view])).toBe(3);
      expect(contents(vmo).slice(-4)).toBe('\0abc');
    });

    test('is filled as its bytes, wholly or in part', () => {
      const [view, memory] = viewOf('........');
      const vmo = vmoWith('abc');
      expect(zx.Stream.create(READ_WRITE, vmo).readv(0, [view])).toBe(3);
      expect(String(memory)).toBe('<<<<<<<<abc.....>>>>>>>>');
      expect(vmo.read(view, 1)).toBe(8);
      expect(String(memory)).toBe('<<<<<<<<bc\0\0\0\0\0\0>>>>>>>>');
    });
  },
);
