import { countWhile, remember } from './collections.js';
import type { Edit } from './plan.js';

/** Orders edits by position. Insertions at one offset keep their order, and come before a replacement there. */
export function sortEdits(edits: readonly Edit[]): Edit[] {
  return edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
}

/** `text` with sorted `edits` made. Overlapping edits are a fault in the planner, so they throw. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = '';
  let copiedTo = 0;
  for (const edit of edits) {
    if (edit.start < copiedTo) throw new Error(`Edits overlap at offset ${edit.start}.`);
    result += text.slice(copiedTo, edit.start) + edit.text;
    copiedTo = edit.end;
  }
  return result + text.slice(copiedTo);
}

/** Each edit with the offset at which its text starts once all are made. */
const placements = new WeakMap<readonly Edit[], readonly { edit: Edit; at: number }[]>();

/** Maps an offset in the edited text back to the original. One inside new text maps to the start of its edit. */
export function offsetBeforeEdits(offset: number, edits: readonly Edit[]): number {
  if (edits.length === 0) return offset;
  const placed = remember(placements, edits, () => {
    let growth = 0;
    return edits.map((edit) => {
      const at = edit.start + growth;
      growth += edit.text.length - (edit.end - edit.start);
      return { edit, at };
    });
  });
  const last = placed[countWhile(placed, ({ at }) => at <= offset) - 1];
  if (!last) return offset;
  const beyond = offset - last.at - last.edit.text.length;
  return beyond < 0 ? last.edit.start : last.edit.end + beyond;
}
