import fc from 'fast-check';
import { expect, test } from 'vitest';

import { composeEdits } from '../../codemods/run/compose-edits.js';
import { applyEdits } from '../../codemods/edits.js';
import type { Edit } from '../../codemods/plan.js';

const shapes = fc.array(fc.record({ gap: fc.nat(4), length: fc.nat(4), text: fc.string({ maxLength: 4 }) }));

function editsOn(text: string, list: { gap: number; length: number; text: string }[]): Edit[] {
  let end = 0;
  return list
    .map((shape) => ({ start: end + shape.gap, end: (end += shape.gap + shape.length), text: shape.text }))
    .filter((edit) => edit.end <= text.length);
}

test('composed edits do to the original what the two lists do in turn', () => {
  fc.assert(
    fc.property(
      fc.string({ minLength: 20, maxLength: 40 }),
      shapes,
      shapes,
      (original, firstShapes, secondShapes) => {
        const first = editsOn(original, firstShapes);
        const between = applyEdits(original, first);
        const second = editsOn(between, secondShapes);
        const result = applyEdits(between, second);
        expect(applyEdits(original, composeEdits(first, second, result))).toBe(result);
      },
    ),
    { seed: 156, numRuns: 2000 },
  );
});
