import type { PlannedFinding } from '../../model/plan.js';
import type { Project } from '../../model/project.js';
import { helpFor } from '../../model/reasons.js';
import { suppressionAt } from '../../model/suppression.js';
import { readIfPossible } from './modules/manifests.js';
import { OPTION_NAME } from './survey.js';

const COMMENT = /<!--[^]*?-->|\/\*[^]*?\*\/|(?<!:)\/\/.*/g;
/** The option by its number. For Node's `fs`, a 1 in that place is standard output. */
const BARE_OPTION = /(?<=(?:(?<!\bfs)\.writev\(|\bzx_stream_writev\([^,()]{1,200},)\s{0,200})1(?=\s*,)/g;

/** The uses in a `.vue` file or its like, found in its text. An import counts only if nothing else names the option. */
export function findingsInText(project: Project, file: string): PlannedFinding[] {
  const text = readIfPossible(project, file) ?? '';
  const code = text.replace(COMMENT, (comment) => ' '.repeat(comment.length));
  if (!/\b(?:import|require)\b/.test(code)) return [];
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
        message: 'Files of this kind are searched, but not parsed.',
        help: helpFor('unanalysed-file'),
      };
    });
}
