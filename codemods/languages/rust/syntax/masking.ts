import { blank, spaces, type Span } from '../../native/syntax/spans.js';
import type { Tokens } from '../../native/syntax/tokens.js';

const LEXEME = new RegExp(
  [
    String.raw`//[^\r\n]*`,
    String.raw`/\*`,
    String.raw`[bc]?r(#*)"[^]*?"\1`,
    String.raw`[bc]?"(?:\\[^]|[^"\\])*"`,
    String.raw`b?'(?:\\u\{\w+\}|\\x\w\w|\\.|[^'\\\r\n])'`,
    // Names are consumed whole, so that the end of one does not start a raw string.
    String.raw`\w+`,
  ].join('|'),
  'gu',
);

/** Block comments nest. */
function endOfComment(text: string, start: number): number {
  const delimiter = /\/\*|\*\//g;
  delimiter.lastIndex = start;
  let depth = 0;
  for (let match = delimiter.exec(text); match; match = delimiter.exec(text)) {
    depth += match[0] === '/*' ? 1 : -1;
    if (depth === 0) return delimiter.lastIndex;
  }
  return text.length;
}

/** `text` with comments and the insides of literals as spaces. */
export function maskCommentsAndStrings(text: string): string {
  let code = '';
  LEXEME.lastIndex = 0;
  for (let match = LEXEME.exec(text); match; match = LEXEME.exec(text)) {
    if (/\w$/.test(match[0]) && !match[0].startsWith('/')) continue;
    if (match[0] === '/*') LEXEME.lastIndex = endOfComment(text, match.index);
    const lexeme = text.slice(match.index, LEXEME.lastIndex);
    code +=
      text.slice(code.length, match.index) +
      (lexeme.startsWith('/') ? spaces(lexeme) : `"${spaces(lexeme.slice(2))}"`);
  }
  return code + text.slice(code.length);
}

/** Macros known to evaluate their arguments as written. */
const PLAIN_MACRO =
  /^(?:(?:debug_)?assert\w*|e?print(?:ln)?|write(?:ln)?|format|panic|matches|dbg|vec|ensure|trace|debug|info|warn|error)$/;

/** The grammar leaves a macro's arguments unparsed, so a plain one is shown to it as a call: `assert (a)`. */
export function withMacrosAsCalls(tokens: Tokens): string {
  const hidden = tokens.named(...tokens.matching(PLAIN_MACRO)).flatMap(({ text, start, end }): Span[] => {
    const mark = { start: end, end: end + 1 };
    if (tokens.code[end] !== '!') return [];
    if (tokens.code[end + 1] === '[') return [{ start, end: mark.end }];
    const [subject, ...rest] = tokens.argumentsAfter(mark) ?? [];
    const last = rest.at(-1);
    if (tokens.code[end + 1] !== '(') return [];
    // What follows the subject of `matches!` is a pattern.
    return text.endsWith('matches') && subject && last
      ? [mark, { start: subject.end, end: last.end }]
      : [mark];
  });
  return blank(tokens.code, hidden);
}
