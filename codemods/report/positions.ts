import { remember } from '../model/collections.js';
import type { Project } from '../model/project.js';
import type { Range } from './types.js';

const EXCERPT_REACH = 160;

/** A line of code, cut short if it is very long, and the part of it that is meant. */
export interface SourceLine {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** What a report for people shows of a use: its line, its words, and the line of each related place. */
export interface Excerpt extends SourceLine {
  readonly message: string;
  readonly help?: string;
  readonly causes: readonly SourceLine[];
}

export interface Locator {
  range(file: string, start: number, end: number): Range;
  line(file: string, start: number, end: number): SourceLine;
}

function lineStartsOf(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (match) => match.index + match[0].length)];
}

function lastAtOrBefore(sorted: readonly number[], value: number): number {
  let low = 0;
  let high = sorted.length - 1;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if ((sorted[middle] ?? 0) <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Turns offsets into lines and columns. Each file is indexed once, since one may have thousands of findings. */
export function locatorFor(project: Project): Locator {
  const indexes = new Map<string, number[]>();
  const position = (file: string, offset: number): { line: number; column: number } => {
    const starts = remember(indexes, file, () => lineStartsOf(project.read(file)));
    const index = lastAtOrBefore(starts, offset);
    return { line: index + 1, column: offset - (starts[index] ?? 0) + 1 };
  };
  return {
    range(file, start, end) {
      const { line, column } = position(file, end);
      return { ...position(file, start), endLine: line, endColumn: column };
    },
    line(file, start, end) {
      const from = start - Math.min(position(file, start).column - 1, EXCERPT_REACH);
      const [line = ''] = project
        .read(file)
        .slice(from, start + EXCERPT_REACH)
        .split(/[\r\n]/, 1);
      // Stray bytes, and a cut through a pair, leave surrogates that no output format can hold.
      const text = line.replace(/\p{Surrogate}/gu, '\ufffd');
      return { text, start: start - from, end: Math.min(end - from, text.length) };
    },
  };
}
