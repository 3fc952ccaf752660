import { lineEnd, previousLineStart } from './lines.js';

const DIRECTIVE = /(?:\/\/|\/\*)\s*zircon-stream-ignore-next-line(?![\w-])(?::(.*?))?\s*(?:\*\/.*)?$/;

/** The line that was last looked at, since all the uses on one line ask about the same line above. */
let last = { text: '', start: -1, match: null as RegExpExecArray | null };

function directiveOnLine(text: string, start: number): RegExpExecArray | null {
  const isKnown = last.start === start && last.text === text;
  last = {
    text,
    start,
    match: isKnown ? last.match : DIRECTIVE.exec(text.slice(start, lineEnd(text, start))),
  };
  return last.match;
}

/**
 * The message for a suppressed use, if a directive stands on the line above any of `offsets`. A call may span lines,
 * so languages pass where its statement and the call start as well as the option.
 */
export function suppressionAt(text: string, offsets: readonly number[]): string | undefined {
  for (const offset of offsets) {
    const above = previousLineStart(text, offset);
    const match = above === undefined ? null : directiveOnLine(text, above);
    if (!match) continue;
    const reason = match[1]?.trim();
    return reason ? `Suppressed: ${reason}` : 'Suppressed, with no reason given.';
  }
  return undefined;
}
