import { stripVTControlCharacters } from 'node:util';
import picocolors from 'picocolors';

import { remember } from '../model/collections.js';

type Colours = ReturnType<typeof picocolors.createColors>;

/** How text is to look on one output. */
export interface Style {
  readonly colours: Colours;
  /** The width to wrap at. Output that is no terminal has none, and is never wrapped. */
  readonly columns?: number;
}

/** A style, with the means to lay text out in it. */
export interface Page extends Style {
  /** The most columns that a line of code may take. */
  readonly width: number;
  /** The lines of `text`, the first after `lead` and the others after `indent`. */
  readonly wrap: (text: string, lead?: string, indent?: string) => string[];
}

const WIDEST_TEXT = 110;
const NARROWEST_TEXT = 20;
const CLEAR_LINE = '\r\x1b[2K';
const DEFAULT_COLUMNS = 80;

const isCapable = (stream: NodeJS.WriteStream): boolean =>
  stream.isTTY === true && process.env['TERM'] !== 'dumb';

/** The library's own test would colour a pipe whenever `CI` is set, and so spoil a diff. */
export function styleOf(stream: NodeJS.WriteStream): Style {
  return {
    colours: picocolors.createColors(isCapable(stream) && !process.env['NO_COLOR']),
    columns: stream.isTTY ? stream.columns || DEFAULT_COLUMNS : undefined,
  };
}

export async function pageOf(style: Style): Promise<Page> {
  const width = Math.max(Math.min(style.columns ?? WIDEST_TEXT, WIDEST_TEXT), NARROWEST_TEXT);
  if (style.columns === undefined) return { ...style, width, wrap: (text, lead = '') => [lead + text] };
  const { default: wrapAnsi } = await import('wrap-ansi');
  // The library measures word by word, which is slow, and a long report says the same things many times.
  const wrapped = new Map<string, string[]>();
  const linesOf = (text: string, room: number): string[] => {
    const plain = stripVTControlCharacters(text);
    if (plain.length <= room && /^[ -~]*$/.test(plain)) return [text];
    return remember(wrapped, `${room} ${text}`, () => wrapAnsi(text, room, { hard: true }).split('\n'));
  };
  const wrap: Page['wrap'] = (text, lead = '', indent = lead) =>
    linesOf(text, width - stripVTControlCharacters(lead).length).map(
      (line, index) => (index === 0 ? lead : indent) + line,
    );
  return { ...style, width, wrap };
}

/** One line that each step overwrites. Off a terminal it prints nothing. */
export function progressLine(stream: NodeJS.WriteStream): {
  show: (step: string) => void;
  clear: () => void;
} {
  const write = (text: string): void => {
    if (isCapable(stream)) stream.write(CLEAR_LINE + text);
  };
  return { show: (step) => write(`${step}…`), clear: () => write('') };
}
