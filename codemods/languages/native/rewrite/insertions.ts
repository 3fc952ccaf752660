import { indentationAt, lineBreakAt, lineEnd, lineStart } from '../../../model/lines.js';
import type { SyntaxNode } from '../syntax/node.js';
import { fileOf } from '../syntax/source-file.js';
import { aboveComments } from './deletions.js';
import type { Draft } from './draft.js';

const REST_IS_BLANK = /[ \t]*(?:[\r\n]|$)/y;

/** How much further than the line that opens it the innermost block around `node` is indented. */
export function indentationStep(node: SyntaxNode): string {
  const { text } = fileOf(node);
  for (const block of [node, ...node.ancestors()]) {
    const [first] = block.is('compound_statement', 'block') ? block.parts : [];
    const step = first && indentationAt(text, first.start).slice(indentationAt(text, block.end - 1).length);
    if (step) return step;
  }
  return node.root.is('source_file') ? '    ' : '  ';
}

/** `lines` have a tab for each level of indentation, and become lines like that of `node`. */
function laidOut(node: SyntaxNode, lines: readonly string[], margin: string): string[] {
  const step = indentationStep(node);
  return lines.map((line) => line && margin + line.replaceAll('\t', step));
}

const onOneLine = (lines: readonly string[]): string =>
  lines
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('//'))
    .join(' ');

/** A function's body of one statement that shares a line with its braces, and ends that line. */
function isOneLineBody(block: SyntaxNode): boolean {
  const { code, text } = fileOf(block);
  const [statement, second] = block.parts;
  if (!statement || second || !block.parent?.is('function_definition', 'function_item')) return false;
  const around = text.slice(block.start, statement.start) + text.slice(statement.end, block.end);
  REST_IS_BLANK.lastIndex = block.end;
  return /^\{ *\}$/.test(around) && REST_IS_BLANK.test(code);
}

/** Gives `statement`, all that `block` holds, a line of its own. It goes where `lines` has an empty one. */
function unfold(draft: Draft, block: SyntaxNode, lines: readonly string[], statement: SyntaxNode): void {
  const file = fileOf(block);
  const margin = indentationAt(file.text, block.parent?.start ?? block.start);
  const lineBreak = lineBreakAt(file.text, block.start);
  const step = indentationStep(block);
  const inner = lineBreak + margin + step;
  const text = lines.map((line) => line.replaceAll('\t', step)).join(inner);
  draft.edit(file, { start: block.start + 1, end: statement.start }, inner);
  draft.insert(file, lines[0] === '' ? statement.end : statement.start, text);
  draft.edit(file, { start: statement.end, end: block.end - 1 }, lineBreak + margin);
}

/** Adds `lines` before `statement` and the comments above it. */
export function insertBefore(
  draft: Draft,
  statement: SyntaxNode,
  lines: readonly string[],
  start = statement.start,
): void {
  const file = fileOf(statement);
  const { text } = file;
  const margin = indentationAt(text, start);
  if (lineStart(text, start) + margin.length < start)
    return draft.insert(file, start, `${onOneLine(lines)} `);
  const added = [...laidOut(statement, lines, margin), ''];
  draft.insert(file, aboveComments(file, start), added.join(lineBreakAt(text, start)));
}

/** Adds `lines` after `statement` and the comment at the end of its line, and then `closing` as it is. */
export function insertAfter(
  draft: Draft,
  statement: SyntaxNode,
  lines: readonly string[],
  closing = '',
): void {
  const file = fileOf(statement);
  const { text, code } = file;
  const { start, end } = statement;
  const body = statement.parent;
  if (body?.parent && isOneLineBody(body)) return unfold(draft, body, ['', ...lines], statement);
  REST_IS_BLANK.lastIndex = end;
  if (!REST_IS_BLANK.test(code)) return draft.insert(file, end, ` ${onOneLine([...lines, closing])}`);
  const added = ['', ...laidOut(statement, lines, indentationAt(text, start))];
  draft.insert(file, lineEnd(code, end), added.join(lineBreakAt(text, end)) + closing);
}

/** Adds `lines` as the first statements of `block`. */
export function insertAtStart(draft: Draft, block: SyntaxNode, lines: readonly string[]): void {
  const [first] = block.parts;
  if (first && isOneLineBody(block)) return unfold(draft, block, [...lines, ''], first);
  if (first) return insertBefore(draft, first, lines);
  const file = fileOf(block);
  const margin = indentationAt(file.text, block.parent?.start ?? block.start);
  const lineBreak = lineBreakAt(file.text, block.start);
  const added = [
    '',
    ...laidOut(
      block,
      lines.map((line) => `\t${line}`),
      margin,
    ),
  ].join(lineBreak);
  const closesOnItsLine = lineEnd(file.text, block.start) >= block.end;
  draft.insert(file, block.start + 1, closesOnItsLine ? added + lineBreak + margin : added);
}
