import { lineEnd, lineStart, nextLineStart, previousLineStart } from '../../model/lines.js';
import type { Edit } from '../../model/plan.js';
import type { Span } from './spans.js';

/** Removes a statement, with its line if nothing else is on it. Comments stay. */
export function removeStatement(text: string, { start, end }: Span): Edit {
  const before = text.slice(lineStart(text, start), start);
  const after = text.slice(end, lineEnd(text, end));
  if (before.trim() !== '' || after.trim() !== '') {
    return { start, end: end + after.length - after.trimStart().length, text: '' };
  }
  const isBlank = (offset: number | undefined): boolean =>
    offset !== undefined && text.slice(offset, lineEnd(text, offset)).trim() === '';
  const next = nextLineStart(text, end);
  const leavesTwoBlankLines = isBlank(previousLineStart(text, start)) && isBlank(next);
  return {
    start: start - before.length,
    end: leavesTwoBlankLines ? nextLineStart(text, next) : next,
    text: '',
  };
}
