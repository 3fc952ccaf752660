import fc from 'fast-check';

import { type Drawn, mostly, rarely } from './pick.js';

export const styles = fc.record({
  hasDoubleQuotes: rarely(0.3),
  omitsSemicolons: rarely(0.3),
  indent: mostly(0.5, '  ', '    ', '\t'),
  newline: mostly(0.75, '\n', '\r\n'),
});

/** Pieces write one statement a line, unindented, with single quotes and semicolons. This gives that a style. */
export function styled(code: string, style: Drawn<typeof styles>): string {
  let depth = 0;
  const lines = code
    .split('\n')
    .filter(Boolean)
    .map((line) => {
      if (line.startsWith('}')) depth--;
      const indent = style.indent.repeat(depth);
      if (line.endsWith('{')) depth++;
      return indent + (style.omitsSemicolons ? line.replace(/;$/, '').replace(/^[([*]/, ';$&') : line);
    });
  const text = lines.join(style.newline) + style.newline;
  return style.hasDoubleQuotes ? text.replaceAll("'", '"') : text;
}
