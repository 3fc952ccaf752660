// The search of every text file that ends a rollout, for what no language has accounted for.
import { isMarkdownFile } from '../languages/typescript/names.js';
import { OLD_ENTRY } from '../languages/typescript/search/clues.js';
import { peekScript } from '../languages/typescript/search/texts.js';
import type { Language } from '../model/language.js';
import type { PlannedFinding, PlanOptions } from '../model/plan.js';
import { peekIfPossible, type Project, readIfPossible } from '../model/project.js';
import { helpFor } from '../model/reasons.js';

/** The option by its name or its number, or an old entry. */
const OLD_NAME = new RegExp(
  [
    String.raw`\b_?ZX_STREAM_APPEND_?\b|\bStreamWriteOptions::APPEND\b`,
    String.raw`\b${OLD_ENTRY.source}`,
    String.raw`(?:(?<!\bfs)\.writev\(|\bzx_stream_writev\([^,()]+,)\s*1\s*,`,
  ].join('|'),
  'g',
);
const PROSE =
  /\.(?:md|mdx|markdown|rst|txt|adoc|asciidoc|org|tex|html?|dox|fidl|svg|log|sarif|snap|map|[1-9])$|(?:^|\/)[A-Z_-]+$/;
/** Read as C, though it may be in any language. */
const FRAGMENT = /\.(?:inc|def)$/i;
const COMMENT_LINE = /^\s*(?:#|\/\/|\/?\*|<!--|--|;)/;

const CALL_OR_LOAD = /writev|\b(?:import|require)\b/;

/** Whether a match is passed, loaded, or a whole value in data, rather than a word in a comment or a title. */
function isCode({ 0: name, index, input: text }: RegExpExecArray): boolean {
  const before = text.slice(text.lastIndexOf('\n', index) + 1, index);
  const after = /.*/.exec(text.slice(index + name.length))?.[0] ?? '';
  if (COMMENT_LINE.test(before) || text.includes('no-restricted-')) return false;
  const isValue = /[:=(,|[-]\s*['"^]*$|^\s*['"^]*$/.test(before) && /^[$'"]*\s*(?:[,:;|)\]}]|$)/.test(after);
  return isValue || CALL_OR_LOAD.test(before + name + after);
}

/** A lint's baseline quotes the uses that it has seen. */
const isBaseline = (text: string): boolean => /^\s*\{\s*"version":\s*\d+,\s*"uses":/.test(text);

export interface Leftovers {
  /** Scripts, data and configs that name the option or an old entry, and so may still use it. */
  readonly doubts: PlannedFinding[];
  /** The files in which only prose or a comment does. */
  readonly documents: string[];
}

const textNamingOld = (project: Project, file: string): string | undefined =>
  peekIfPossible(project, file).search(OLD_NAME) >= 0 ? readIfPossible(project, file) : undefined;

/** `removed` is the project as change 3 would leave it. */
export function leftoversIn(
  removed: Project,
  languages: readonly Language[],
  options: PlanOptions,
): Leftovers {
  const leftovers: Leftovers = { doubts: [], documents: [] };
  for (const file of removed.files) {
    const text = textNamingOld(removed, file);
    if (text === undefined || isBaseline(text)) continue;
    // An import in a file that this run leaves out is for a later run to move.
    const matches = [...text.matchAll(OLD_NAME)].filter(
      ([name]) => !name.startsWith('zircon') || options.isEditable(file),
    );
    const hasLiveScript = isMarkdownFile(file) && peekScript(removed, file).search(OLD_NAME) >= 0;
    const isAccountedFor =
      (PROSE.test(file) && !hasLiveScript) ||
      (!FRAGMENT.test(file) && languages.some(({ isSource }) => isSource(file)));
    const match = isAccountedFor ? undefined : matches.find(isCode);
    if (match) {
      leftovers.doubts.push({
        file,
        start: match.index,
        end: match.index + match[0].length,
        status: 'manual',
        reason: 'may-pass-option',
        message: `This file is not analysed, and it has ${match[0]} in it.`,
        help: helpFor('may-pass-option'),
      });
    } else if (matches.some(([name]) => !name.includes('writev'))) leftovers.documents.push(file);
  }
  return leftovers;
}
