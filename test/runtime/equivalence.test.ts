// The RFC's central claim: the mode does all that the option did.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as zx from 'zircon-stream';
import * as legacy from 'zircon-stream/legacy';

const offset = fc.oneof(
  fc.nat(40),
  fc.integer({ min: 4080, max: 4110 }),
  fc.nat(9000),
  fc.constant(2 ** 53 - 1),
);
const chunks = fc.array(fc.tuple(fc.oneof(fc.nat(12), fc.nat(3000)), fc.integer({ min: 1, max: 255 })), {
  maxLength: 3,
});
const call = fc.record({
  name: fc.constantFrom(
    ...(['writev', 'writev', 'writev', 'writevAt', 'readv', 'readvAt', 'seek', 'seekBack'] as const),
    ...(['otherStream', 'vmoWrite', 'contentSize', 'setSize', 'badVector', 'dropRight'] as const),
  ),
  offset,
  chunks,
  append: fc.boolean(),
});
type Call = typeof call extends fc.Arbitrary<infer Value> ? Value : never;
const program = fc.record({
  vmoOptions: fc.constantFrom(0, zx.ZX_VMO_RESIZABLE),
  size: fc.nat(5000),
  seek: offset,
  calls: fc.array(call, { maxLength: 40, size: 'max' }),
});
type Program = typeof program extends fc.Arbitrary<infer Value> ? Value : never;

/** One way to append. */
interface Style {
  create(vmo: zx.Vmo, seek: number): zx.Stream;
  write(stream: zx.Stream, vectors: Uint8Array[], append: boolean): number;
}

/** Runs a program, and records everything that can be seen after each call. */
function trace({ vmoOptions, size, seek, calls }: Program, style: Style): unknown[] {
  const vmo = zx.Vmo.create(size, vmoOptions);
  const other = zx.Stream.create(zx.ZX_STREAM_MODE_WRITE, vmo);
  let stream = style.create(vmo, seek);

  function perform({ name, offset, append }: Call, vectors: Uint8Array[]): unknown {
    return {
      writev: () => style.write(stream, vectors, append),
      writevAt: () => stream.writevAt(0, offset, vectors),
      readv: () => stream.readv(0, vectors),
      readvAt: () => stream.readvAt(0, offset, vectors),
      seek: () => stream.seek(vectors.length, offset),
      seekBack: () => stream.seek(vectors.length, -offset),
      otherStream: () => other.writev(0, vectors),
      vmoWrite: () => vmo.write(Buffer.concat(vectors), offset),
      contentSize: () => (vmo.contentSize = offset),
      setSize: () => vmo.setSize(offset),
      badVector: () => style.write(stream, [...vectors, 'text' as never], append),
      dropRight: () => void (stream = stream.replace(stream.rights & ~(offset % 4 ? 0 : zx.ZX_RIGHT_WRITE))),
    }[name]();
  }

  return calls.map((each) => {
    const vectors = each.chunks.map(([length, value]) => Buffer.alloc(length, value));
    let result: unknown;
    try {
      result = perform(each, vectors);
    } catch (error) {
      if (!(error instanceof zx.ZxError)) throw error;
      result = error.message;
    }
    const all = Buffer.alloc(vmo.size);
    vmo.read(all, 0);
    const { seek, contentSize } = stream.getInfo();
    return [result, seek, contentSize, all.toString('latin1'), Buffer.concat(vectors).toString('latin1')];
  });
}

const MODE = zx.ZX_STREAM_MODE_READ | zx.ZX_STREAM_MODE_WRITE;
const plain: Style['create'] = (vmo, seek) => zx.Stream.create(MODE, vmo, seek);
const optionOnSomeWrites: Style = {
  create: (vmo, seek) => legacy.Stream.create(MODE, vmo, seek),
  write: (stream, vectors, append) => stream.writev(append ? legacy.ZX_STREAM_APPEND : 0, vectors),
};
const optionOnEveryWrite: Style = {
  ...optionOnSomeWrites,
  write: (stream, vectors) => stream.writev(legacy.ZX_STREAM_APPEND, vectors),
};
const createdInMode: Style = {
  create: (vmo, seek) => zx.Stream.create(MODE | zx.ZX_STREAM_MODE_APPEND, vmo, seek),
  write: (stream, vectors) => stream.writev(0, vectors),
};
const propertySetFirst: Style = {
  create: plain,
  write(stream, vectors, append) {
    stream.appendMode = append;
    return stream.writev(0, vectors);
  },
};
const scoped: Style = {
  create: plain,
  write: (stream, vectors, append) => zx.writevAppending(stream, append, vectors),
};

const sameTraces = (before: Style, after: Style) =>
  fc.property(program, (each) => void expect(trace(each, after)).toEqual(trace(each, before)));
const SETTINGS = { seed: 156, numRuns: 300 };

test.each([
  ['the option on every write equals the mode', optionOnEveryWrite, createdInMode],
  ['the option on some writes equals setting the property', optionOnSomeWrites, propertySetFirst],
  ['the option on some writes equals writevAppending', optionOnSomeWrites, scoped],
])('%s', (_claim, before, after) => {
  fc.assert(sameTraces(before, after), SETTINGS);
});

test('the comparison notices a stream that does not append', () => {
  const property = sameTraces(optionOnEveryWrite, { ...createdInMode, create: plain });
  expect(fc.check(property, { ...SETTINGS, endOnFailure: true }).failed).toBe(true);
});
