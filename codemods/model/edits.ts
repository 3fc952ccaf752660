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

/** Maps an offset in the edited text back to the original. One inside new text maps to the start of its edit. */
export function offsetBeforeEdits(offset: number, edits: readonly Edit[]): number {
  let growth = 0;
  for (const { start, end, text } of edits) {
    if (offset < start + growth) break;
    if (offset < start + growth + text.length) return start;
    growth += text.length - (end - start);
  }
  return offset - growth;
}
