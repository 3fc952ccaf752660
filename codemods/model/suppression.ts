import { lineEnd, previousLineStart } from './lines.js';

const DIRECTIVE = /(?:\/\/|\/\*)\s*zircon-stream-ignore-next-line(?![\w-])(?::(.*?))?\s*(?:\*\/.*)?$/;

/**
 * The message for a suppressed use, if a directive stands on the line above any of `offsets`. A call may span lines,
 * so languages pass where its statement and the call start as well as the option.
 */
export function suppressionAt(text: string, offsets: readonly number[]): string | undefined {
  for (const offset of offsets) {
    const above = previousLineStart(text, offset);
    const match = above === undefined ? null : DIRECTIVE.exec(text.slice(above, lineEnd(text, above)));
    if (!match) continue;
    const reason = match[1]?.trim();
    return reason ? `Suppressed: ${reason}` : 'Suppressed, with no reason given.';
  }
  return undefined;
}
