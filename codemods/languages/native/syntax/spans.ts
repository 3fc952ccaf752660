import { countWhile } from '../../../model/collections.js';

/** The offsets `[start, end)` of a file's text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export const contains = (outer: Span, inner: Span): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

export const overlaps = (a: Span, b: Span): boolean => a.start < b.end && b.start < a.end;

export const spanOf = (match: RegExpExecArray): Span => ({
  start: match.index,
  end: match.index + match[0].length,
});

export const spaces = (text: string): string => ' '.repeat(text.length);

/** `text` with spaces in place of `spans`, so that every offset stays. */
export function blank(text: string, spans: readonly Span[]): string {
  let result = '';
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(result.length, start);
    result += ' '.repeat(Math.max(0, end - result.length));
  }
  return result + text.slice(result.length);
}

/** `span` without the white space at its ends. */
export function trim(text: string, { start, end }: Span): Span {
  const inner = text.slice(start, end);
  const from = end - inner.trimStart().length;
  return { start: from, end: from + inner.trim().length };
}

/** The index of the first of `spans`, which are sorted, that starts at or after `offset`. */
const firstFrom = (spans: readonly Span[], offset: number): number =>
  countWhile(spans, ({ start }) => start < offset);

/** Those of the sorted `spans` that start inside `range`. */
export function startingIn<T extends Span>(spans: readonly T[], range: Span): T[] {
  return spans.slice(firstFrom(spans, range.start), firstFrom(spans, range.end));
}

/** The last of the sorted `spans` that starts at or before `offset`. */
export function lastStartedBy<T extends Span>(spans: readonly T[], offset: number): T | undefined {
  return spans[firstFrom(spans, offset + 1) - 1];
}

/** The one of the sorted, disjoint `spans` that holds `offset`. */
export function holding<T extends Span>(spans: readonly T[], offset: number): T | undefined {
  const span = lastStartedBy(spans, offset);
  return span && offset < span.end ? span : undefined;
}
