import stringWidth from 'string-width';

import type { SourceLine } from '../report/positions.js';
import { printable } from './printable.js';

const CUT = '…';
/** Text with one column to each character, which needs no measuring. */
const NARROW = /^[ -~…]*$/;
const graphemes = new Intl.Segmenter();

const visible = (text: string): string => printable(text).replaceAll('\t', '  ');
const widthOf = (text: string): number => (NARROW.test(text) ? text.length : stringWidth(text));

/** As much of one end of `text` as fits in `room` columns, with a sign where it was cut. */
function fit(text: string, room: number, kept: 'start' | 'end'): string {
  if (widthOf(text) <= room) return text;
  if (room <= 0) return '';
  const units = NARROW.test(text) ? [...text] : Array.from(graphemes.segment(text), ({ segment }) => segment);
  if (kept === 'end') units.reverse();
  let left = room - CUT.length;
  const fitting = units.slice(
    0,
    units.findIndex((unit) => (left -= widthOf(unit)) < 0),
  );
  return kept === 'start' ? fitting.join('') + CUT : CUT + fitting.reverse().join('');
}

/** A line of code cut to `room` columns around its marked part, and the line of signs that goes under it. */
export function codeFrame(
  { text, start, end }: SourceLine,
  room: number,
  sign: string,
  colour: (text: string) => string,
): [code: string, underline: string] {
  const marked = fit(visible(text.slice(start, end)), room - 2 * CUT.length, 'start');
  const wholeBefore = visible(text.slice(0, start)).trimStart();
  const wholeAfter = visible(text.slice(end)).trimEnd();
  const spare = room - widthOf(marked);
  // What leads up to a use says more than what follows it.
  const before = fit(wholeBefore, spare - Math.min(widthOf(wholeAfter), Math.ceil(spare / 3)), 'end');
  const after = fit(wholeAfter, spare - widthOf(before), 'start');
  return [
    before + colour(marked) + after,
    ' '.repeat(widthOf(before)) + colour(sign.repeat(Math.max(widthOf(marked), 1))),
  ];
}
