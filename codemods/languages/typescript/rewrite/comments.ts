// Which comments belong to code that is removed or moved.
import { lineStart, nextLineStart } from '../../../model/lines.js';
import type { Edit } from '../../../model/plan.js';
import { ts } from '../syntax/ts.js';
import { endsLine, lineAt, type Range, startsLine } from './layout.js';

const NEXT_LINE_DIRECTIVE = /^\/[/*]\s*(?:eslint-disable-next-line|@ts-ignore|prettier-ignore|biome-ignore )/;

/**
 * Where a declaration starts, with a comment that would otherwise pass to the next one: its doc comment or a
 * directive to a tool. A doc comment that opens the file is its header.
 */
export function startWithDocComment(node: ts.Node, ownsFirstComment = false): number {
  const { text } = node.getSourceFile();
  const start = node.getStart();
  const comment = ts.getLeadingCommentRanges(text, node.pos)?.at(-1);
  if (!comment) return start;
  const isDoc =
    (node.pos > 0 || ownsFirstComment) &&
    !ts.isImportDeclaration(node) &&
    text.startsWith('/**', comment.pos);
  if (!isDoc && !NEXT_LINE_DIRECTIVE.test(text.slice(comment.pos, comment.end))) return start;
  return nextLineStart(text, comment.end) >= lineStart(text, start) ? comment.pos : start;
}

/** A comment that is for a tool or for the whole file, or that opens a section. */
const NOT_A_DESCRIPTION = /copyright|licen[cs]e|eslint-|@[\w-]|#(?:end)?region|\b(?:TODO|FIXME)\b|[-=*]{4}/i;

/**
 * `node` up to `end`, with the comments that would be left without a subject: the one beside it, and those above it
 * unless they may also be about the lines that follow.
 */
export function withOwnComments(node: ts.Node, end: number): Range {
  const { text } = node.getSourceFile();
  let start = startWithDocComment(node);
  if (!startsLine(text, start) || !endsLine(text, end)) return { start, end };
  const isDescription = ({ pos, end: stop }: ts.TextRange): boolean =>
    !NOT_A_DESCRIPTION.test(text.slice(pos, stop));
  const above: ts.CommentRange[] = [];
  for (const comment of (ts.getLeadingCommentRanges(text, node.pos) ?? []).toReversed()) {
    const next = above[0]?.pos ?? start;
    if (comment.pos >= start) continue;
    if (nextLineStart(text, comment.end) !== lineStart(text, next) || !startsLine(text, comment.pos)) break;
    above.unshift(comment);
  }
  const words = text.slice(above[0]?.pos ?? start, start);
  const isLastOfGroup = /^\s*(?:$|\/[/*]|[}\])])/.test(lineAt(text, nextLineStart(text, end)));
  // Above an imported name, a sentence is about that name, while a few words may head a group.
  const isAboutOption = /ZX_STREAM_APPEND|\b(?:option|flag)s?\b/i.test(words)
    ? !ts.isExpressionStatement(node)
    : (ts.isImportOrExportSpecifier(node) || ts.isBindingElement(node)) && /append|\.\s*$/i.test(words);
  const isHeader = above[0]?.pos === 0;
  if (!isHeader && above.every(isDescription) && (isLastOfGroup || isAboutOption))
    start = above[0]?.pos ?? start;
  const beside = ts.getTrailingCommentRanges(text, end) ?? [];
  return { start, end: beside.every(isDescription) ? (beside.at(-1)?.end ?? end) : end };
}

/** A comment of a few words, such as `// always append`. A longer one may give a reason that still holds. */
const LABEL = /^\W*(?:\w+\W+)?\w*append\w*(?:\W+\w+)?\W*$/i;

/** The edits that take away the comments which only say that `argument` appends. */
export function withoutLabels(argument: ts.Node): Edit[] {
  const { text } = argument.getSourceFile();
  const start = argument.getStart();
  const end = argument.end + Number(text[argument.end] === ',' && endsLine(text, argument.end + 1));
  const before = /\/\*[^*\n]*\*\/[ \t]*$/.exec(text.slice(argument.pos, start))?.[0] ?? '';
  return [
    { start: start - before.length, end: start, text: '' },
    { start: end, end: ts.getTrailingCommentRanges(text, end)?.[0]?.end ?? end, text: '' },
  ].filter((edit) => LABEL.test(text.slice(edit.start, edit.end)));
}

/** The comments in `text`, which holds only them and punctuation, in a form that can stand anywhere. */
export function commentsIn(text: string): string {
  return [...text.matchAll(/\/\*[^]*?\*\/|\/\/.*(?:\r\n|\r|\n)[ \t]*/g)]
    .map(([comment]) => ` ${comment}`)
    .join('');
}
