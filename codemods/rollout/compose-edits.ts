import type { Edit } from '../model/plan.js';

/** Edits by file. */
export type FileEdits = ReadonlyMap<string, readonly Edit[]>;

/**
 * Edits on the original text that do what `first` and then `second` do. `result` is the text after both.
 * Edits that meet become one.
 */
export function composeEdits(first: readonly Edit[], second: readonly Edit[], result: string): Edit[] {
  // Both lists as spans of the text between them, each with how much longer it makes the text.
  let shift = 0;
  const spans = [
    ...first.map(({ start, end, text }) => {
      const span = { start: start + shift, end: start + shift + text.length };
      const growth = text.length - (end - start);
      shift += growth;
      return { ...span, firstGrowth: growth, secondGrowth: 0 };
    }),
    ...second.map(({ start, end, text }) => ({
      start,
      end,
      firstGrowth: 0,
      secondGrowth: text.length - (end - start),
    })),
  ].sort((a, b) => a.start - b.start);

  const merged: typeof spans = [];
  for (const span of spans) {
    const last = merged.at(-1);
    if (last && span.start <= last.end) {
      last.end = Math.max(last.end, span.end);
      last.firstGrowth += span.firstGrowth;
      last.secondGrowth += span.secondGrowth;
    } else merged.push(span);
  }

  let back = 0;
  let forward = 0;
  return merged.map(({ start, end, firstGrowth, secondGrowth }) => {
    const edit = {
      start: start - back,
      end: end - back - firstGrowth,
      text: result.slice(start + forward, end + forward + secondGrowth),
    };
    back += firstGrowth;
    forward += secondGrowth;
    return edit;
  });
}
