// Zeroing skips the blocks that it believes were never written. A plain array has no such belief.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as zx from 'zircon-stream';

const BLOCK = 64 << 10;
const SIZE = 8 * BLOCK;

const nearBlockEdge = fc
  .tuple(fc.nat(3), fc.oneof(fc.integer({ min: -2, max: 2 }), fc.nat(BLOCK)))
  .map(([block, distance]) => Math.max(0, block * BLOCK + distance));
const step = fc.record({
  name: fc.constantFrom('write', 'writevAt', 'contentSize', 'share'),
  offset: nearBlockEdge,
  length: fc.oneof(fc.nat(4), nearBlockEdge),
  who: fc.nat(9),
});

test.each([0, zx.ZX_VMO_RESIZABLE, zx.ZX_VMO_UNBOUNDED])(
  'a VMO with options %i acts as an array',
  (options) => {
    const property = fc.property(fc.array(step, { maxLength: 20, size: 'max' }), (steps) => {
      const handles = [zx.Vmo.create(SIZE, options)];
      handles[0]!.contentSize = 0;
      const model = Buffer.alloc(SIZE);
      let contentSize = 0;
      for (const [index, { name, offset, length, who }] of steps.entries()) {
        const vmo = handles[who % handles.length]!;
        const data = Buffer.alloc(length, index + 1);
        if (name === 'share') {
          handles.push(zx.Vmo.attach(structuredClone(vmo.share())));
        } else if (name === 'write') {
          vmo.write(data, offset);
          model.set(data, offset);
        } else if (name === 'contentSize') {
          vmo.contentSize = offset;
          if (offset !== contentSize) model.fill(0, Math.min(offset, contentSize));
          contentSize = offset;
        } else if (length > 0) {
          zx.Stream.create(zx.ZX_STREAM_MODE_WRITE, vmo).writevAt(0, offset, [data]);
          model.fill(0, Math.min(offset, contentSize), offset).set(data, offset);
          contentSize = Math.max(contentSize, offset + length);
        }
      }
      const actual = Buffer.alloc(SIZE);
      handles[0]!.read(actual, 0);
      expect([handles[0]!.contentSize, actual.equals(model)]).toEqual([contentSize, true]);
    });
    fc.assert(property, { seed: 156, numRuns: 100 });
  },
);
