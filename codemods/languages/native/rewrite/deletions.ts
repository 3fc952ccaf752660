// What else goes when code is removed: its lines, its commas, and comments that would be left without a subject.
import { lineEnd, lineStart, nextLineStart, previousLineStart } from '../../../model/lines.js';
import type { SyntaxNode } from '../syntax/node.js';
import type { SourceFile } from '../syntax/source-file.js';
import type { Span } from '../syntax/spans.js';

const BLANK_TO_LINE_END = /[ \t]*(?:[\r\n]|$)/y;
const ENDS_PARAGRAPH = /[ \t]*(?:[\r\n}\])]|\/[/*]|#\s*(?:endif|else|elif)|(?:public|protected|private):|$)/y;
const ENDS_BLOCK = /[ \t]*(?:\}|$)/y;
const SPACE = /[ \t]*/y;
const NOTICE = /copyright|licen[sc]e|\bTODO\b/i;

function matchesAt(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset;
  return pattern.test(text);
}

function startsLine(text: string, offset: number): boolean {
  while (text[offset - 1] === ' ' || text[offset - 1] === '\t') offset--;
  return offset === 0 || text[offset - 1] === '\n' || text[offset - 1] === '\r';
}

/** The start of the line of `offset` and of the comments right above it; `offset` itself if code precedes it there. */
export function aboveComments({ code, text }: SourceFile, offset: number): number {
  if (!startsLine(text, offset)) return offset;
  let start = lineStart(text, offset);
  // In `code` a comment of several lines is one line.
  for (
    let above = previousLineStart(code, start);
    above !== undefined;
    above = previousLineStart(code, start)
  ) {
    if (!matchesAt(BLANK_TO_LINE_END, code, above) || matchesAt(BLANK_TO_LINE_END, text, above)) break;
    start = above;
  }
  return start;
}

/** Statements that follow each other go as one, so that a comment above them all goes too. */
export function deletionsOfStatements(file: SourceFile, statements: readonly Span[]): Span[] {
  const runs: { start: number; end: number }[] = [];
  for (const { start, end } of statements.toSorted((a, b) => a.start - b.start)) {
    const last = runs.at(-1);
    if (last && file.code.slice(last.end, start).trim() === '') last.end = Math.max(last.end, end);
    else runs.push({ start, end });
  }
  return runs.map((run) => deletionOf(file, run));
}

function deletionOf(file: SourceFile, { start, end }: Span): Span {
  const { text, code } = file;
  if (!startsLine(text, start) || !matchesAt(BLANK_TO_LINE_END, code, end)) {
    matchesAt(SPACE, text, end);
    if (!matchesAt(BLANK_TO_LINE_END, code, end)) return { start, end: SPACE.lastIndex };
    while (text[start - 1] === ' ' || text[start - 1] === '\t') start--;
    return { start, end: lineEnd(code, end) };
  }
  const next = nextLineStart(code, end);
  const top = aboveComments(file, start);
  const comment = text.slice(top, start);
  // A comment that heads a paragraph is also about the lines that stay, unless it speaks of the option.
  const isOrphaned =
    matchesAt(ENDS_PARAGRAPH, text, next) ||
    /_APPEND\b|::APPEND\b|^\s*\/\/\//.test(comment) ||
    wouldMislead(file, start, next);
  const from = isOrphaned && !NOTICE.test(comment) ? top : lineStart(text, start);
  const above = previousLineStart(text, from);
  const isBlankAbove = above !== undefined && matchesAt(BLANK_TO_LINE_END, text, above);
  const opensBlock = above === undefined || code.slice(above, from).trimEnd().endsWith('{');
  if (isBlankAbove && matchesAt(ENDS_BLOCK, text, next)) return { start: above, end: next };
  const leavesBlank = (isBlankAbove || opensBlock) && matchesAt(BLANK_TO_LINE_END, text, next);
  return { start: from, end: leavesBlank ? nextLineStart(text, next) : next };
}

/** Whether the comment above `start` describes appending, while the line at `next` that would inherit it does not. */
function wouldMislead(file: SourceFile, start: number, next: number): boolean {
  const { text } = file;
  const speaksOfAppending = /append|\bend\b/i;
  return (
    speaksOfAppending.test(text.slice(aboveComments(file, start), start)) &&
    !/append|writev?\b/i.test(text.slice(next, lineEnd(text, next)))
  );
}

export function deletionsOfItems(file: SourceFile, list: SyntaxNode, gone: ReadonlySet<SyntaxNode>): Span[] {
  const { children } = list;
  const lastKept = list.parts.findLast((item) => !gone.has(item));
  const mayEndInComma = list.is('enumerator_list') || children.at(-2)?.is(',') === true;
  const lines: Span[] = [];
  const inline: Span[] = [];
  children.forEach((item, index) => {
    if (!gone.has(item)) return;
    const hasComma = children[index + 1]?.is(',') === true;
    const { start } = item;
    const { end } = (hasComma && children[index + 1]) || item;
    const isAfterLastKept = lastKept !== undefined && lastKept.start < start;
    const hasOwnLine = startsLine(file.text, start) && matchesAt(BLANK_TO_LINE_END, file.code, end);
    if (hasOwnLine && (mayEndInComma || !isAfterLastKept)) lines.push({ start, end });
    else if (isAfterLastKept) inline.push({ start: children[index - 1]?.start ?? start, end: item.end });
    else inline.push({ start, end: hasComma ? (children[index + 2]?.start ?? end) : end });
  });
  return [...inline, ...deletionsOfStatements(file, lines)];
}
