import { ts } from '../syntax/ts.js';

import { lineEnd, lineStart, nextLineStart, previousLineStart } from '../../../model/lines.js';
import type { Edit } from '../../../model/plan.js';

export type Range = Pick<Edit, 'start' | 'end'>;

const isBlank = (text: string): boolean => text.trim() === '';
export const lineAt = (text: string, offset: number): string =>
  text.slice(lineStart(text, offset), lineEnd(text, offset));

export const startsLine = (text: string, offset: number): boolean =>
  isBlank(text.slice(lineStart(text, offset), offset));

/** Whether only comments follow `offset` on its line. */
export const endsLine = (text: string, offset: number): boolean =>
  /^\s*(?:\/\*(?:(?!\*\/).)*\*\/\s*)*(?:\/\/.*)?$/.test(text.slice(offset, lineEnd(text, offset)));

/** Where a statement ends, leaving out a semicolon that opens the next line, as in `;[a, b] = pair`. */
export function endOf(node: ts.Node): number {
  const { text } = node.getSourceFile();
  const isGuard = text[node.end - 1] === ';' && startsLine(text, node.end - 1);
  if (!isGuard) return node.end;
  const [previous, last] = node.getChildren().slice(-2);
  return last && last.kind !== ts.SyntaxKind.SemicolonToken ? endOf(last) : (previous?.end ?? node.end);
}

/** Widens a range to its whole lines if it has them to itself, else to the spaces on one side of it. */
function widen(text: string, { start, end }: Range): Range {
  const rest = text.slice(end, lineEnd(text, end));
  if (!isBlank(rest)) return { start, end: end + rest.length - rest.trimStart().length };
  if (startsLine(text, start)) return { start: lineStart(text, start), end: nextLineStart(text, end) };
  return { start: lineStart(text, start) + text.slice(lineStart(text, start), start).trimEnd().length, end };
}

/** Where whole lines go, a blank line that they set apart goes too, so that none is doubled or left at an edge. */
function withSpareBlankLine(text: string, range: Range): Range {
  const { start, end } = range;
  if (start !== lineStart(text, start) || (end !== lineStart(text, end) && end !== text.length)) return range;
  const above = previousLineStart(text, start);
  const isOpenAbove = above === undefined || /^\s*$|[{[(]\s*$/.test(lineAt(text, above));
  if (isOpenAbove && end < text.length && isBlank(lineAt(text, end)))
    return { start, end: nextLineStart(text, end) };
  const isClosedBelow = end === text.length || /^\s*[}\])]/.test(lineAt(text, end));
  return above !== undefined && isClosedBelow && isBlank(lineAt(text, above)) ? { start: above, end } : range;
}

/** A file that had no final line break has none afterwards. */
function withoutFinalBreak(text: string, range: Range): Range {
  const above = previousLineStart(text, range.start);
  const losesLastLine =
    range.end === text.length && !/[\r\n]$/.test(text) && range.start === lineStart(text, range.start);
  return losesLastLine && above !== undefined ? { start: lineEnd(text, above), end: range.end } : range;
}

function merged(text: string, ranges: readonly Range[], joins: (gap: string) => boolean): Range[] {
  const result: Range[] = [];
  for (const range of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && joins(text.slice(last.end, Math.max(last.end, range.start)))) {
      result[result.length - 1] = { start: last.start, end: Math.max(last.end, range.end) };
    } else {
      result.push(range);
    }
  }
  return result;
}

/** The edits that take `ranges` out of `text`, with the white space that only served them. */
export function deletions(text: string, ranges: readonly Range[]): Edit[] {
  const lines = merged(
    text,
    merged(text, ranges, (gap) => /^[ \t]*$/.test(gap)).map((range) => widen(text, range)),
    (gap) => gap === '',
  );
  const spaced = merged(
    text,
    lines.map((range) => withSpareBlankLine(text, range)),
    (gap) => gap === '',
  );
  return spaced.map((range) => ({ ...withoutFinalBreak(text, range), text: '' }));
}
