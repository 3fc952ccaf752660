import { describe, expect, test } from 'vitest';
import * as zx from 'zircon-stream';

import { bytes, closed, contents, expectStatus, READ_WRITE, vmoWith, without } from './support.js';

const { ZX_RIGHT_READ: READ, ZX_RIGHT_WRITE: WRITE, ZX_RIGHT_SAME_RIGHTS: SAME } = zx;

test.each([
  [0, 0xd0ef],
  [zx.ZX_VMO_UNBOUNDED, 0xd0ef],
  [zx.ZX_VMO_RESIZABLE, 0xd0ef | zx.ZX_RIGHT_RESIZE],
])('a new VMO with options %i has rights %i', (options, rights) => {
  expect(zx.zx_vmo_create(1, options).rights).toBe(rights);
});

test.each([0, READ, WRITE, READ | WRITE].map((access, mode) => [mode, access]))(
  'a new stream in mode %i has the default rights and %i, appending or not',
  (mode, access) => {
    expect(zx.Stream.create(mode, vmoWith()).rights).toBe(0xd0c3 | access);
    expect(zx.Stream.create(mode | zx.ZX_STREAM_MODE_APPEND, vmoWith()).rights).toBe(0xd0c3 | access);
  },
);

describe.each([
  { kind: 'VMO', create: (): zx.Handle => vmoWith(), attach: zx.Vmo.attach, other: zx.Stream.attach },
  {
    kind: 'stream',
    create: (): zx.Handle => zx.Stream.create(READ_WRITE, vmoWith()),
    attach: zx.Stream.attach,
    other: zx.Vmo.attach,
  },
])('a handle to a $kind', ({ create, attach, other }) => {
  test('duplicates with the same or fewer rights, and stays open', () => {
    const handle = create();
    expect(handle.duplicate(SAME).rights).toBe(handle.rights);
    expect(zx.zx_handle_duplicate(handle, READ).rights).toBe(READ);
    expect(handle.duplicate(0)).toBeInstanceOf(handle.constructor);
  });

  test('needs DUPLICATE to duplicate, and no right to be replaced', () => {
    const handle = create().replace(READ);
    expectStatus(() => handle.duplicate(READ), 'ACCESS_DENIED', /ZX_RIGHT_DUPLICATE/);
    expect(zx.zx_handle_replace(handle, SAME).rights).toBe(READ);
    expectStatus(() => handle.rights, 'BAD_HANDLE', /closed/);
  });

  test.each([zx.ZX_RIGHT_RESIZE, SAME + READ, SAME | READ, 0.5])('refuses rights %d', (rights) => {
    const handle = create();
    expectStatus(() => handle.duplicate(rights), 'INVALID_ARGS', /rights/);
    expectStatus(() => handle.replace(rights), 'INVALID_ARGS', /rights/);
    expectStatus(() => handle.close(), 'BAD_HANDLE');
  });

  test('closes once, but may be disposed of again', () => {
    const handle = create();
    zx.zx_handle_close(handle);
    expectStatus(() => zx.zx_handle_close(handle), 'BAD_HANDLE', /closed/);
    expectStatus(() => handle.share(), 'BAD_HANDLE');
    expect(() => handle[Symbol.dispose]()).not.toThrow();
  });

  test('is valid until it is closed, replaced or disposed of', () => {
    const [first, second, third] = [create(), create(), create()];
    expect(first.isValid).toBe(true);
    first.close();
    const powerless = second.replace(0);
    third[Symbol.dispose]();
    expect([first, second, third, powerless].map(({ isValid }) => isValid)).toEqual([
      false,
      false,
      false,
      true,
    ]);
    expect(Reflect.set(first, 'isValid', true)).toBe(false);
  });

  test('is closed by disposal, and its duplicate is not', () => {
    const handle = create();
    const duplicate = handle.duplicate(READ);
    handle[Symbol.dispose]();
    expectStatus(() => handle.rights, 'BAD_HANDLE');
    expect(duplicate.rights).toBe(READ);
  });

  test('attaches with the rights it was shared with', () => {
    const handle = create().replace(READ);
    const shared = structuredClone(handle.share());
    handle.close();
    expect([attach(shared).rights, attach(shared).rights]).toEqual([READ, READ]);
    expectStatus(() => other(shared), 'WRONG_TYPE');
  });

  test('attaches nothing but what share() returned', () => {
    const viaJson: unknown = JSON.parse(JSON.stringify(create().share()));
    for (const value of [undefined, null, 7, {}, create(), closed(create()), viaJson]) {
      expectStatus(() => attach(value), 'INVALID_ARGS', /share\(\)/);
    }
  });
});

test('the invalid handle can be closed, and nothing else', () => {
  expect(() => zx.zx_handle_close(zx.ZX_HANDLE_INVALID)).not.toThrow();
  expectStatus(() => zx.zx_handle_duplicate(zx.ZX_HANDLE_INVALID as never, SAME), 'BAD_HANDLE');
  expectStatus(() => zx.zx_handle_close(undefined as never), 'BAD_HANDLE');
});

test('duplicates and attached handles are one stream', () => {
  const stream = zx.Stream.create(READ_WRITE, vmoWith('abc'));
  const others = [stream.duplicate(SAME), zx.Stream.attach(structuredClone(stream.share()))];
  stream.seek(zx.ZX_STREAM_SEEK_ORIGIN_START, 2);
  others[1]!.appendMode = true;
  for (const handle of [stream, ...others]) {
    expect(handle.getInfo()).toEqual({ options: 7, seek: 2, contentSize: 3 });
  }
});

test("a stream keeps its VMO alive, and is not limited by its creator's handle afterwards", () => {
  const vmo = vmoWith('abc');
  const stream = zx.Stream.create(READ_WRITE | zx.ZX_STREAM_MODE_APPEND, vmo);
  const reader = without(vmo, WRITE);
  vmo.close();
  stream.writev(0, [bytes('d')]);
  expect(contents(reader)).toBe('abcd');
  reader.close();
  expect(stream.readvAt(0, 0, [new Uint8Array(9)])).toBe(4);
});
