import { applyPatch, formatPatch } from 'diff';
import fc from 'fast-check';
import { expect, test } from 'vitest';

import { composeEdits } from '../../codemods/rollout/compose-edits.js';
import { applyEdits } from '../../codemods/model/edits.js';
import type { Edit } from '../../codemods/model/plan.js';
import { hunksOf } from '../../codemods/report/hunks.js';

const texts = (minLength: number, maxLength: number) =>
  fc.string({ unit: fc.constantFrom('a', 'b', '\n', '\r'), minLength, maxLength });
const shapes = fc.array(
  fc.record({ gap: fc.oneof(fc.nat(2), fc.nat(30)), length: fc.nat(4), text: texts(0, 4) }),
);

function editsOn(text: string, list: { gap: number; length: number; text: string }[]): Edit[] {
  let end = 0;
  return list
    .map((shape) => ({ start: end + shape.gap, end: (end += shape.gap + shape.length), text: shape.text }))
    .filter((edit) => edit.end <= text.length);
}

test('composed edits do to the original what the two lists do in turn', () => {
  fc.assert(
    fc.property(texts(20, 40), shapes, shapes, (original, firstShapes, secondShapes) => {
      const first = editsOn(original, firstShapes);
      const between = applyEdits(original, first);
      const second = editsOn(between, secondShapes);
      const result = applyEdits(between, second);
      expect(applyEdits(original, composeEdits(first, second, result))).toBe(result);
    }),
    { seed: 156, numRuns: 2000 },
  );
});

test('the hunks of a diff do what its edits do', () => {
  fc.assert(
    fc.property(fc.oneof(texts(0, 4), texts(40, 80)), shapes, (text, list) => {
      const edits = editsOn(text, list);
      const hunks = hunksOf(text, edits);
      const patch = formatPatch({ oldFileName: 'a', newFileName: 'a', oldHeader: '', newHeader: '', hunks });
      expect(applyPatch(text, patch, { autoConvertLineEndings: false })).toBe(applyEdits(text, edits));
    }),
    { seed: 156, numRuns: 2000 },
  );
});
