import { groupBy } from '../../../model/collections.js';
import { type Span, spanOf, trim } from './spans.js';

export interface Word extends Span {
  readonly text: string;
}

const WORD = /[\p{ID_Continue}$]+/gu;

export const wordsIn = (code: string): string[] => code.match(WORD) ?? [];

/**
 * Words and brackets of code whose comments and strings are blank. Uses are found here and only explained by the
 * syntax tree, so a parse error can make one manual but cannot hide it.
 */
export class Tokens {
  private readonly words: Map<string, Word[]>;
  private readonly closers = new Map<number, number>();

  constructor(readonly code: string) {
    const words = Array.from(code.matchAll(WORD), (match) => ({ ...spanOf(match), text: match[0] }));
    this.words = groupBy(words, (word) => word.text);
    const open: Record<string, number[]> = { ')': [], ']': [], '}': [] };
    for (const { 0: bracket, index } of code.matchAll(/[()[\]{}]/g)) {
      const closer = ')]}'['([{'.indexOf(bracket)];
      if (closer) open[closer]?.push(index);
      else this.closers.set(open[bracket]?.pop() ?? -1, index);
    }
  }

  /** Every occurrence of the words `texts`, in order. */
  named(...texts: string[]): readonly Word[] {
    if (texts.length === 1) return this.words.get(texts[0] ?? '') ?? [];
    return texts.flatMap((text) => this.words.get(text) ?? []).sort((a, b) => a.start - b.start);
  }

  /** The distinct words that match `pattern`. */
  matching(pattern: RegExp): string[] {
    return [...this.words.keys()].filter((text) => pattern.test(text));
  }

  text({ start, end }: Span): string {
    return this.code.slice(start, end);
  }

  /** The offset of the bracket that closes the one at `offset`. */
  closerOf(offset: number): number | undefined {
    return this.closers.get(offset);
  }

  /** The offset of the first character from `offset` on that is not white space. */
  skipSpace(offset: number): number {
    while (/[\s\\]/.test(this.code[offset] ?? '')) offset++;
    return offset;
  }

  /** The last few characters before the white space that comes before `offset`. */
  before(offset: number): string {
    while (/[\s\\]/.test(this.code[offset - 1] ?? '')) offset--;
    return this.code.slice(Math.max(0, offset - 16), offset);
  }

  /** The first few characters after the white space at `offset`. */
  after(offset: number): string {
    const start = this.skipSpace(offset);
    return this.code.slice(start, start + 16);
  }

  /** The arguments in the parentheses that follow `callee`; undefined if none follow. */
  argumentsAfter(callee: Span): Span[] | undefined {
    const open = this.skipSpace(callee.end);
    const close = this.code[open] === '(' ? this.closerOf(open) : undefined;
    if (close === undefined) return undefined;
    const list: Span[] = [];
    let start = open + 1;
    for (let at = start; at < close; at = (this.closerOf(at) ?? at) + 1) {
      if (this.code[at] !== ',') continue;
      list.push(trim(this.code, { start, end: at }));
      start = at + 1;
    }
    const last = trim(this.code, { start, end: close });
    return last.start < last.end ? [...list, last] : list;
  }
}
