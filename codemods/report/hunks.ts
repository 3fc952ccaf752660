import { diffLines, type StructuredPatchHunk } from 'diff';

import { applyEdits } from '../model/edits.js';
import type { Edit } from '../model/plan.js';

const CONTEXT_LINES = 3;

/** Whole lines of the text, and the edits within them. To git, only a line feed ends a line. */
interface Region {
  readonly start: number;
  end: number;
  readonly edits: Edit[];
}

function regionsOf(text: string, edits: readonly Edit[]): Region[] {
  const regions: Region[] = [];
  for (const edit of edits) {
    let region = regions.at(-1);
    if (!region || (edit.start >= region.end && region.end < text.length)) {
      const start = edit.start === 0 ? 0 : text.lastIndexOf('\n', edit.start - 1) + 1;
      region = { start, end: start, edits: [] };
      regions.push(region);
    }
    region.edits.push({ ...edit, start: edit.start - region.start, end: edit.end - region.start });
    if (edit.end >= region.end) region.end = text.indexOf('\n', edit.end) + 1 || text.length;
  }
  return regions;
}

/** Every line of the old and new text, each with its sign and its line feed. */
function signedLines(text: string, edits: readonly Edit[]): string[] {
  const lines: string[] = [];
  const add = (sign: string, part: string): void => {
    for (const [line] of part.matchAll(/[^\n]*\n|[^\n]+/g)) lines.push(sign + line);
  };
  let copiedTo = 0;
  for (const region of regionsOf(text, edits)) {
    add(' ', text.slice(copiedTo, region.start));
    const before = text.slice(region.start, region.end);
    for (const { added, removed, value } of diffLines(before, applyEdits(before, region.edits))) {
      add(added ? '+' : removed ? '-' : ' ', value);
    }
    copiedTo = region.end;
  }
  add(' ', text.slice(copiedTo));
  return lines;
}

/**
 * The hunks of a unified diff for `edits`. Only the lines that an edit touches are compared: comparing whole files
 * takes time that grows with the square of the number of changes.
 */
export function hunksOf(text: string, edits: readonly Edit[]): StructuredPatchHunk[] {
  const lines = signedLines(text, edits);
  const isNearChange = (index: number): boolean =>
    lines
      .slice(Math.max(index - CONTEXT_LINES, 0), index + CONTEXT_LINES + 1)
      .some((line) => line[0] !== ' ');
  const hunks: StructuredPatchHunk[] = [];
  let open: StructuredPatchHunk | undefined;
  let oldStart = 1;
  let newStart = 1;
  for (const [index, line] of lines.entries()) {
    const inOld = Number(line[0] !== '+');
    const inNew = Number(line[0] !== '-');
    if (isNearChange(index)) {
      if (!open) hunks.push((open = { oldStart, oldLines: 0, newStart, newLines: 0, lines: [] }));
      open.oldLines += inOld;
      open.newLines += inNew;
      open.lines.push(
        ...(line.endsWith('\n') ? [line.slice(0, -1)] : [line, '\\ No newline at end of file']),
      );
    } else open = undefined;
    oldStart += inOld;
    newStart += inNew;
  }
  return hunks;
}
