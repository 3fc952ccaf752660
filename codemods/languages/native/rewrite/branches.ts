import { only } from '../../../model/collections.js';
import { indentationAt, lineStart, nextLineStart } from '../../../model/lines.js';
import type { SyntaxNode } from '../syntax/node.js';
import { fileOf } from '../syntax/source-file.js';
import { contains, type Span } from '../syntax/spans.js';
import { BLOCKS, IFS, jumpsAway } from '../syntax/statements.js';
import type { Draft } from './draft.js';

const DECLARATIONS = ['declaration', 'let_declaration'];

/** Whether control can enter `node` other than from above. */
export function hasLabel(node: SyntaxNode): boolean {
  return node
    .descendants()
    .some(
      (each) =>
        each.is('labeled_statement') ||
        (each.is('case_statement') && (each.enclosing('switch_statement')?.start ?? -1) < node.start),
    );
}

/** Puts `kept`, one of its branches or nothing, in place of the statement `node`. False if that is not safe. */
export function keepBranch(draft: Draft, node: SyntaxNode, kept: SyntaxNode | undefined): boolean {
  const dead = node.parts.filter((part) => part !== kept && part !== kept?.parent);
  if (dead.some(hasLabel) || hasDirective(node)) return false;
  const statement = node.parent?.is('expression_statement') ? node.parent : node;
  const { parent } = statement;
  const isListed = parent?.is(...BLOCKS, 'case_statement') === true;
  if (!kept || (kept.is(...BLOCKS) && kept.parts.length === 0)) {
    if (isListed) draft.remove(statement);
    else if (parent?.is('else_clause')) removeElse(draft, parent);
    else draft.replace(statement, '{}');
    return true;
  }

  const [next] = isListed ? statement.following() : [];
  const value =
    node.is('if_expression') && !isListed && !parent?.is('else_clause') ? only(kept.parts) : undefined;
  if (value && kept.is('block') && !value.type.endsWith('statement') && !value.is(...DECLARATIONS)) {
    const isOperand = parent?.is(
      'binary_expression',
      'field_expression',
      'unary_expression',
      'try_expression',
    );
    draft.keepOnly(node, isOperand ? kept : value);
  } else if (kept.is(...BLOCKS) && isListed && canUnwrap(kept, statement, next)) {
    unwrap(draft, statement, kept, dead);
  } else {
    draft.keepOnly(node, kept);
    if (!kept.is(...BLOCKS, ...IFS)) dedent(draft, kept, kept, statement);
  }
  if (next && jumpsAway(kept)) removeUnreached(draft, statement);
  return true;
}

/** Puts `kept`, neighbours somewhere inside the statement `node`, in its place. False if that is not safe. */
export function keepStatements(draft: Draft, node: SyntaxNode, kept: readonly SyntaxNode[]): boolean {
  const [first, last] = [kept[0], kept.at(-1)];
  const file = fileOf(node);
  const isListed = node.parent?.is(...BLOCKS) === true;
  if (!isListed || hasLabel(node) || hasDirective(node) || kept.some((each) => each.is(...DECLARATIONS)))
    return false;
  if (!first || !last) {
    draft.remove(node);
    return true;
  }
  draft.edit(file, { start: node.start, end: first.start }, '');
  draft.edit(file, { start: last.end, end: node.end }, '');
  for (const outer of first.ancestors().filter((each) => contains(node, each))) {
    for (const part of outer.parts)
      if (!kept.includes(part) && !contains(part, first)) draft.dropped.add(part);
  }
  dedent(draft, { start: first.start, end: last.end }, first, node);
  if (jumpsAway(last)) removeUnreached(draft, node);
  return true;
}

const hasDirective = (node: SyntaxNode): boolean =>
  /^[ \t]*#[ \t]*\w/m.test(fileOf(node).code.slice(node.start, node.end));

/** The statements whose end can no longer be reached, though the tree still shows a way there. */
const deadEnds = new WeakSet<SyntaxNode>();

export const isDeadEnd = (statement: SyntaxNode | undefined): boolean =>
  jumpsAway(statement) || (statement !== undefined && deadEnds.has(statement));

/** Removes what follows `statement` and can only be reached from it. */
export function removeUnreached(draft: Draft, statement: SyntaxNode): void {
  deadEnds.add(statement);
  const following = [...statement.following()];
  const reached = following.findIndex((each) => hasLabel(each) || each.type.endsWith('_item'));
  for (const each of reached < 0 ? following : following.slice(0, reached)) {
    // The code after a label may still need the variable.
    if (reached < 0 || !each.is('declaration')) draft.remove(each);
  }
}

function removeElse(draft: Draft, clause: SyntaxNode): void {
  const start = clause.parent?.child('consequence')?.end ?? clause.start;
  draft.edit(fileOf(clause), { start, end: clause.end }, '');
  draft.dropped.add(clause);
}

/** A block's variables must keep their scope, unless it ends where the outer one does and their names are free. */
function canUnwrap(block: SyntaxNode, statement: SyntaxNode, next: SyntaxNode | undefined): boolean {
  const last = block.parts.at(-1);
  const givesValue = block.is('block') && last !== undefined && !/(?:statement|declaration)$/.test(last.type);
  if (givesValue && (next || statement.text.endsWith(';'))) return false;
  const declarations = block.parts.filter((part) => part.is(...DECLARATIONS));
  if (declarations.length === 0) return true;
  if ((next && !jumpsAway(block)) || statement.parent?.is('case_statement')) return false;
  const outer = statement.parent?.parent ?? statement;
  const before = new Set(fileOf(block).code.slice(outer.start, statement.start).match(/\w+/g));
  const declared = declarations.flatMap(({ children }) =>
    children.filter(({ role }) => role === 'declarator'),
  );
  return !declared.some((declarator) => before.has(/\w+/.exec(declarator.text)?.[0] ?? ''));
}

/** Reduces `statement` to what is between the braces of `block`, comments included. */
function unwrap(draft: Draft, statement: SyntaxNode, block: SyntaxNode, dead: readonly SyntaxNode[]): void {
  const file = fileOf(block);
  const inside = file.text.slice(block.start + 1, block.end - 1);
  const start = block.end - 1 - inside.trimStart().length;
  const end = start + inside.trim().length;
  const endsInComment = file.code.slice(start, end).trimEnd().length < end - start;
  const sharesLine = !/^[ \t]*(?:[\r\n]|$)/.test(file.text.slice(statement.end, statement.end + 200));
  draft.edit(file, { start: statement.start, end: start }, '');
  draft.edit(file, { start: end, end: endsInComment && sharesLine ? block.end - 1 : statement.end }, '');
  if (endsInComment && sharesLine) draft.edit(file, { start: block.end - 1, end: statement.end }, '');
  for (const part of dead) draft.dropped.add(part);
  dedent(draft, { start, end }, block.parts[0] ?? block, statement);
}

/** Moves the later lines of `span` left by as much as `inner` is indented further than `outer`. */
function dedent(draft: Draft, span: Span, inner: SyntaxNode, outer: SyntaxNode): void {
  const file = fileOf(outer);
  const { text, code } = file;
  const width = indentationAt(text, inner.start).length - indentationAt(text, outer.start).length;
  if (width <= 0) return;
  for (let at = nextLineStart(text, span.start); at < span.end; at = nextLineStart(text, at)) {
    // A line that starts inside a string must stay as it is.
    const isInLiteral =
      lineStart(code, at) !== at && code.slice(lineStart(code, at), at).split('"').length % 2 === 0;
    if (!isInLiteral && indentationAt(text, at).length >= width)
      draft.edit(file, { start: at, end: at + width }, '');
  }
}
