import { countWhile } from './collections.js';

const isLineBreak = (character: string | undefined): boolean => character === '\n' || character === '\r';

/** How far a line is scanned. Longer ones are looked up, so that many uses on one line cost no more than on many. */
const SHORT_LINE = 256;

let indexed = { text: '', breaks: [] as readonly number[] };

/** The offsets of the last line break before `offset`, and of the first at or after it. */
function breaksAround(text: string, offset: number): (number | undefined)[] {
  // An equal text that is another string takes its place, since only the same string compares at no cost.
  const breaks =
    indexed.text === text ? indexed.breaks : Array.from(text.matchAll(/[\r\n]/g), ({ index }) => index);
  indexed = { text, breaks };
  const count = countWhile(breaks, (at) => at < offset);
  return [breaks[count - 1], breaks[count]];
}

/** The offset at which the line holding `offset` starts. */
export function lineStart(text: string, offset: number): number {
  for (let start = offset; start > offset - SHORT_LINE; start--) {
    if (start <= 0 || isLineBreak(text[start - 1])) return start;
  }
  return (breaksAround(text, offset)[0] ?? -1) + 1;
}

/** The offset of the line break that ends the line holding `offset`, or the length of the text. */
export function lineEnd(text: string, offset: number): number {
  for (let end = offset; end < offset + SHORT_LINE; end++) {
    if (end >= text.length || isLineBreak(text[end])) return end;
  }
  return breaksAround(text, offset)[1] ?? text.length;
}

/** The offset at which the line after the one holding `offset` starts, or the length of the text. */
export function nextLineStart(text: string, offset: number): number {
  const end = lineEnd(text, offset);
  return Math.min(text.length, end + (text.startsWith('\r\n', end) ? 2 : 1));
}

/** The start of the line before the one holding `offset`; undefined on the first line. */
export function previousLineStart(text: string, offset: number): number | undefined {
  const start = lineStart(text, offset);
  if (start === 0) return undefined;
  return lineStart(text, start - (start >= 2 && text.startsWith('\r\n', start - 2) ? 2 : 1));
}

/** The line break for a new line next to the one holding `offset`: its own, else that of the line before. */
export function lineBreakAt(text: string, offset: number): string {
  const own = text.slice(lineEnd(text, offset), nextLineStart(text, offset));
  if (own !== '') return own;
  const previous = previousLineStart(text, offset);
  return previous === undefined ? '\n' : lineBreakAt(text, previous);
}

/** The spaces and tabs that start the line holding `offset`. */
export function indentationAt(text: string, offset: number): string {
  const start = lineStart(text, offset);
  let end = start;
  while (text[end] === ' ' || text[end] === '\t') end++;
  return text.slice(start, end);
}
