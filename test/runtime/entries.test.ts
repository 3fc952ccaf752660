import { describe, expect, test } from 'vitest';
import * as main from 'zircon-stream';
import * as legacy from 'zircon-stream/legacy';
import * as transition from 'zircon-stream/transition';

import { bytes, closed, contents, expectStatus, READ_WRITE, vmoWith } from './support.js';

const entries = [
  { name: 'legacy', entry: legacy, takesOption: true },
  { name: 'transition', entry: transition, takesOption: true },
  { name: 'main', entry: main, takesOption: false },
];
const { ZX_STREAM_APPEND } = legacy;
const { ZX_PROP_STREAM_MODE_APPEND, ZX_RIGHT_SAME_RIGHTS, ZX_STREAM_MODE_APPEND } = main;

function expectOption(taken: boolean, vmo: main.Vmo, write: () => number): void {
  const before = contents(vmo);
  if (taken) expect(write()).toBe(1);
  else expectStatus(write, 'INVALID_ARGS', /ZX_STREAM_MODE_APPEND.*zircon-stream migrate/);
  expect(contents(vmo)).toBe(taken ? `${before}!` : before);
}

test('the entries differ only in the names that the RFC adds and removes', () => {
  const missingFrom = (entry: object) => Object.keys(transition).filter((name) => !(name in entry));
  expect(missingFrom(main)).toEqual(['ZX_STREAM_APPEND']);
  expect(missingFrom(legacy).sort()).toEqual([
    'ZX_PROP_STREAM_MODE_APPEND',
    'ZX_STREAM_MODE_APPEND',
    'writevAppending',
  ]);
  expect(Object.keys({ ...main, ...legacy }).sort()).toEqual(Object.keys(transition).sort());
  expect([legacy.ZX_STREAM_APPEND, transition.ZX_STREAM_APPEND]).toEqual([1, 1]);
});

describe.each(entries)('a stream created by $name', ({ entry, takesOption }) => {
  test.each(entries)('follows $name in its zx_stream_writev', (caller) => {
    const vmo = vmoWith('abc');
    const stream = entry.zx_stream_create(READ_WRITE, vmo);
    const write = () => caller.entry.zx_stream_writev(stream, ZX_STREAM_APPEND, [bytes('!')]);
    expectOption(caller.takesOption, vmo, write);
  });

  test('follows its creator in writev, through every handle derived from it', () => {
    const vmo = vmoWith('abc');
    const stream = entry.Stream.create(READ_WRITE, vmo);
    const handles = [
      stream,
      stream.duplicate(ZX_RIGHT_SAME_RIGHTS),
      entry.zx_stream_create(READ_WRITE, vmo).replace(ZX_RIGHT_SAME_RIGHTS),
      ...entries.map((other) => other.entry.Stream.attach(structuredClone(stream.share()))),
    ];
    for (const handle of handles) {
      handle.seek(main.ZX_STREAM_SEEK_ORIGIN_START, 0);
      expectOption(takesOption, vmo, () => handle.writev(ZX_STREAM_APPEND, [bytes('!')]));
    }
  });

  test('has a working append mode', () => {
    const vmo = vmoWith('abc');
    const stream = entry.Stream.create(READ_WRITE, vmo);
    stream.appendMode = true;
    stream.writev(0, [bytes('d')]);
    expect(stream.getProperty(ZX_PROP_STREAM_MODE_APPEND)).toBe(1);
    stream.setProperty(ZX_PROP_STREAM_MODE_APPEND, 0);
    expect([contents(vmo), stream.appendMode]).toEqual(['abcd', false]);
  });

  test.each(entries)('is an instance of the classes of $name', (other) => {
    const vmo = entry.Vmo.create(0);
    const stream = entry.Stream.create(0, vmo);
    expect([stream, vmo].map((handle) => handle instanceof other.entry.Stream)).toEqual([true, false]);
    expect([stream, vmo].map((handle) => handle instanceof other.entry.Vmo)).toEqual([false, true]);
  });

  test('cannot be made with new', () => {
    expectStatus(() => Reflect.construct(entry.Stream, []), 'INVALID_ARGS', /create\(\)/);
  });
});

test('legacy refuses the append bit and the property', () => {
  const vmo = vmoWith();
  const stream = main.Stream.create(READ_WRITE, vmo);
  const advice = /zircon-stream\/transition/;
  expectStatus(() => legacy.Stream.create(ZX_STREAM_MODE_APPEND, vmo), 'INVALID_ARGS', advice);
  expectStatus(() => legacy.zx_stream_create(ZX_STREAM_MODE_APPEND, vmo), 'INVALID_ARGS', advice);
  for (const handle of [stream, vmo]) {
    expectStatus(() => legacy.zx_object_get_property(handle, 19), 'NOT_SUPPORTED', advice);
    expectStatus(() => legacy.zx_object_set_property(handle, 19, 1), 'NOT_SUPPORTED', advice);
  }
  expect(stream.appendMode).toBe(false);
  expectStatus(() => legacy.zx_object_get_property(closed(stream), 19), 'BAD_HANDLE');
});

test('legacy has the content size property', () => {
  const vmo = vmoWith('abc');
  legacy.zx_object_set_property(vmo, legacy.ZX_PROP_VMO_CONTENT_SIZE, 2);
  expect(legacy.zx_object_get_property(vmo, legacy.ZX_PROP_VMO_CONTENT_SIZE)).toBe(2);
});

test('the option appends once, and leaves the mode as it was', () => {
  for (const mode of [0, ZX_STREAM_MODE_APPEND]) {
    const vmo = vmoWith('abc');
    const stream = transition.Stream.create(READ_WRITE | mode, vmo);
    stream.writev(ZX_STREAM_APPEND, [bytes('d')]);
    expect(contents(vmo)).toBe('abcd');
    expect(stream.getInfo()).toEqual({ options: READ_WRITE | mode, seek: 4, contentSize: 4 });
  }
});

test('the older entries take the option nowhere else, and no other option', () => {
  const stream = legacy.Stream.create(READ_WRITE, vmoWith());
  expectStatus(() => stream.writev(3, []), 'INVALID_ARGS', /unknown bits 0x2/);
  expectStatus(() => stream.writev(true as never, []), 'INVALID_ARGS', /true/);
  expectStatus(() => stream.writevAt(ZX_STREAM_APPEND, 0, []), 'INVALID_ARGS');
  expectStatus(() => stream.readv(ZX_STREAM_APPEND, []), 'INVALID_ARGS');
  expectStatus(() => closed(stream).writev(ZX_STREAM_APPEND, []), 'BAD_HANDLE');
});
