import picocolors from 'picocolors';

type Colours = ReturnType<typeof picocolors.createColors>;

/** How text is to look on one output. */
export interface Style {
  readonly colours: Colours;
  /** The width to wrap at. Output that is no terminal has none, and is never wrapped. */
  readonly columns?: number;
}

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
