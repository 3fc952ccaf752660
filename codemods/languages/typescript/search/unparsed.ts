// Uses in text that is not parsed: a component's markup, and files in a syntax that the compiler does not know.
import type { PlannedFinding } from '../../../model/plan.js';
import { helpFor } from '../../../model/reasons.js';
import { suppressionAt } from '../../../model/suppression.js';
import { isParsedFile, isTypeScriptFile } from '../names.js';
import { OPTION_NAME } from './clues.js';

const COMMENT = /<!--[^]*?-->|\/\*[^]*?\*\/|(?<!:)\/\/.*/g;
/** The option by its number. For Node's `fs`, a 1 in that place is standard output. */
export const BARE_OPTION =
  /(?<=(?:(?<!\bfs)\.writev\(|\bzx_stream_writev\([^,()]{1,200},)\s{0,200})1(?=\s*,)/g;

export const withoutComments = (text: string): string =>
  text.replace(COMMENT, (comment) => comment.replace(/[^\r\n]/g, ' '));

export const isFlow = (file: string, text: string): boolean =>
  !isTypeScriptFile(file) &&
  /@(?:no)?flow\b|\{\|[^|]|\bimport type(?:of)?\b|\bopaque type\b|\w\)?: \?[A-Za-z{(]|: (?:any|mixed)\)/.test(
    text,
  );

/** Whether it is no error for `file` not to parse. */
export const isSearchedOnly = (file: string, text: string): boolean =>
  !isParsedFile(file) || isFlow(file, text);

/** An import counts only if nothing else names the option. Prose that imports nothing and calls nothing is no code. */
export function findingsInText(file: string, text: string): PlannedFinding[] {
  const code = withoutComments(text);
  if (!/\b(?:import|require|writev)\b|[{"]\s*ZX_STREAM_APPEND/.test(code)) return [];
  const isImported = (start: number): boolean =>
    /\bimport\s*\{[^}]*$/.test(code.slice(Math.max(0, start - 2000), start));
  const names = [...code.matchAll(OPTION_NAME)];
  const used = names.filter(({ index }) => !isImported(index));
  return [...(used.length > 0 ? used : names), ...code.matchAll(BARE_OPTION)]
    .sort((a, b) => a.index - b.index)
    .map(({ index: start, 0: match }): PlannedFinding => {
      const place = { file, start, end: start + match.length };
      const suppression = suppressionAt(text, [start]);
      if (suppression !== undefined) return { ...place, status: 'suppressed', message: suppression };
      return {
        ...place,
        status: 'manual',
        reason: 'unanalysed-file',
        message: 'This code is searched, but not parsed.',
        help: helpFor('unanalysed-file'),
      };
    });
}
