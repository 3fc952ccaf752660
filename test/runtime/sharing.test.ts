import { afterEach, expect, test, vi } from 'vitest';
import * as zx from 'zircon-stream';

import { bytes, contents, expectStatus, READ_WRITE, vmoWith } from './support.js';

const APPENDING = READ_WRITE | zx.ZX_STREAM_MODE_APPEND;
const KINDS = [0, zx.ZX_VMO_RESIZABLE, zx.ZX_VMO_UNBOUNDED];

afterEach(() => void vi.unstubAllGlobals());

test.each(KINDS)(
  'the first share of a VMO with options %i takes all its state and streams along',
  (options) => {
    const vmo = vmoWith('abc', 3 << 20, options);
    vmo.setProperty(zx.ZX_PROP_NAME, 'log');
    vmo.write(bytes('far'), 2 << 20);
    const [stayer, mover] = [zx.Stream.create(APPENDING, vmo), zx.Stream.create(READ_WRITE, vmo, 1)];
    const [movedStream, movedVmo] = [zx.Stream.attach(mover.share()), zx.Vmo.attach(vmo.share())];
    stayer.writev(0, [bytes('d')]);
    movedStream.writev(0, [bytes('X')]);
    const far = Buffer.alloc(3);
    movedVmo.read(far, 2 << 20);
    expect([contents(movedVmo), String(far), movedVmo.getProperty(zx.ZX_PROP_NAME)]).toEqual([
      'aXcd',
      'far',
      'log',
    ]);
    expect([movedVmo.size, mover.getInfo().seek]).toEqual([vmo.size, 2]);
  },
);

test.each(KINDS)('without SharedArrayBuffer, only share() fails on a VMO with options %i', (options) => {
  vi.stubGlobal('SharedArrayBuffer', undefined);
  vi.stubGlobal('Atomics', undefined);
  const vmo = vmoWith('abc', 3 << 20, options);
  const stream = zx.Stream.create(APPENDING, vmo);
  expectStatus(() => stream.share(), 'NOT_SUPPORTED', /cross-origin isolated/);
  expect(stream.writev(0, [bytes('d'), new Uint8Array(2 << 20)])).toBe(1 + (2 << 20));
  expect(contents(vmo, 4)).toBe('abcd');
});

test('a write that throws halfway leaves none of itself', () => {
  const vmo = vmoWith('abc');
  let reads = 0;
  const vectors = Object.defineProperty([bytes('half')], 1, {
    get() {
      if (reads++ > 0) throw new Error('halfway');
      return bytes('rest');
    },
  });
  const stream = zx.Stream.create(APPENDING, vmo);
  expect(() => stream.writev(0, vectors)).toThrow('halfway');
  stream.writev(0, [bytes('d')]);
  expect(contents(vmo, 7)).toBe('abcd\0\0\0');
});
