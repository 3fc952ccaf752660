import { ts } from 'ts-morph';

import { allOf } from '../../../model/collections.js';
import { applyEdits, sortEdits } from '../../../model/edits.js';
import type { Edit } from '../../../model/plan.js';
import type { Facts } from '../facts/facts.js';
import { appendsOf, type Condition } from '../facts/options.js';
import { COMPARISONS } from '../flow/operators.js';
import { BOOLEANS, numberOf } from '../flow/values.js';
import { isTypeScriptFile } from '../names.js';
import { isOperand, isOperation, unwrap, visit } from '../syntax/nodes.js';
import { fileOf } from '../syntax/parse.js';
import { bindingOf, Scopes } from '../syntax/scopes.js';
import { isPlainMention } from '../uses.js';
import type { Draft } from './draft.js';

const Kind = ts.SyntaxKind;

/** Whether the syntax alone shows a boolean, which spares asking the type checker. */
function isPlainlyBoolean(facts: Facts, node: ts.Expression): boolean {
  if (ts.isParenthesizedExpression(node)) return isPlainlyBoolean(facts, node.expression);
  if (ts.isPrefixUnaryExpression(node)) return node.operator === Kind.ExclamationToken;
  if (ts.isBinaryExpression(node)) return COMPARISONS.includes(node.operatorToken.kind);
  const declarations = ts.isIdentifier(node)
    ? [bindingOf(node)?.declaration]
    : facts.flow.world.heap.loadsAt.get(node)?.flatMap(({ stores }) => stores);
  return (declarations ?? []).some((declaration) => {
    const { type, questionToken } = (declaration ?? {}) as Partial<ts.ParameterDeclaration>;
    return (
      type?.kind === Kind.BooleanKeyword &&
      !questionToken &&
      !ts.isOptionalChain(node) &&
      !ts.isFunctionLike(declaration)
    );
  });
}

function isBoolean(facts: Facts, node: ts.Expression): boolean {
  if (isPlainlyBoolean(facts, node)) return true;
  if (!isTypeScriptFile(fileOf(node)))
    return allOf(facts.flow.valuesOf(node), (value) => BOOLEANS.some((each) => each === value));
  const { type } = facts.compiler.typeOf(node);
  return (type.isUnion() ? type.types : [type]).every(({ flags }) => flags & ts.TypeFlags.BooleanLike);
}

const OPPOSITES = new Map([
  [Kind.EqualsEqualsEqualsToken, '!=='],
  [Kind.ExclamationEqualsEqualsToken, '==='],
  [Kind.EqualsEqualsToken, '!='],
  [Kind.ExclamationEqualsToken, '=='],
]);

function withoutParentheses(node: ts.Expression): ts.Expression {
  return ts.isParenthesizedExpression(node) && !isOperation(node.expression, Kind.CommaToken)
    ? withoutParentheses(node.expression)
    : node;
}

/** The part of a condition that is kept, and what goes around it to make a boolean. */
export function booleanForm(
  facts: Facts,
  { test, appendsWhen }: Condition,
): { core: ts.Expression; prefix: string; suffix: string; operator?: Edit } {
  const core = withoutParentheses(test);
  const [open, close] = isOperand(core) ? ['', ''] : ['(', ')'];
  const token = ts.isBinaryExpression(core) ? core.operatorToken : undefined;
  const opposite = token && appendsWhen === 'false' ? OPPOSITES.get(token.kind) : undefined;
  if (token && opposite)
    return {
      core,
      prefix: '',
      suffix: '',
      operator: { start: token.getStart(), end: token.end, text: opposite },
    };
  if (appendsWhen === 'false') return { core, prefix: `!${open}`, suffix: close };
  const inner = unwrap(core);
  const isNumber = (operand: ts.Expression): boolean =>
    allOf(facts.flow.valuesOf(operand), (value) => numberOf(value) !== undefined);
  const isBitTest = isOperation(inner, Kind.AmpersandToken) && [inner.left, inner.right].some(isNumber);
  // The compiler refuses to compare a type that is just 1 with 0.
  const isAlways = appendsOf(facts.flow.valuesOf(core)) === 'always';
  if ((appendsWhen === 'nonzero' || isBitTest) && !isAlways)
    return { core, prefix: open, suffix: `${close} !== 0` };
  if (isBoolean(facts, core)) return { core, prefix: '', suffix: '' };
  const isTaken = Scopes.of(core).names.has('Boolean') && !Scopes.of(core).globals.has('Boolean');
  return isTaken || Scopes.of(core).lookUp('Boolean', core)
    ? { core, prefix: `!!${open}`, suffix: close }
    : { core, prefix: 'Boolean(', suffix: ')' };
}

/** The text of `node` for use elsewhere, with 1 for each mention of the option. */
function copyOf(draft: Draft, node: ts.Expression, edit?: Edit): string {
  const start = node.getStart();
  const edits: Edit[] = edit ? [{ ...edit, start: edit.start - start, end: edit.end - start }] : [];
  draft.keep(node);
  visit(node, (inner) => {
    if (!isPlainMention(draft.facts, inner)) return true;
    edits.push({ start: inner.getStart() - start, end: inner.end - start, text: '1' });
    draft.drop(inner);
    return false;
  });
  return applyEdits(node.getText(), sortEdits(edits));
}

export function booleanText(draft: Draft, condition: Condition): string {
  const { core, prefix, suffix, operator } = booleanForm(draft.facts, condition);
  return prefix + copyOf(draft, core, operator) + suffix;
}

/** The condition as 1 or 0. */
export function numberText(draft: Draft, { test, appendsWhen }: Condition): string {
  const text = copyOf(draft, test);
  if (appendsWhen === 'nonzero') return text;
  return `${ts.isConditionalExpression(test) ? `(${text})` : text} ? ${appendsWhen === 'true' ? '1 : 0' : '0 : 1'}`;
}
