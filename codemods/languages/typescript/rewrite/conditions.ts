// The text of a condition that is repeated at another place, or turned into a boolean.
import { ts } from '../syntax/ts.js';

import { allOf } from '../../../model/collections.js';
import { applyEdits, sortEdits } from '../../../model/edits.js';
import type { Edit } from '../../../model/plan.js';
import type { Facts } from '../facts/facts.js';
import { appendsOf, type Condition } from '../facts/options.js';
import { declarationsAt } from '../flow/lookups.js';
import { COMPARISONS } from '../flow/operators.js';
import { BOOLEANS, numberOf } from '../flow/values.js';
import { isOperand, isOperation, unwrap, visit } from '../syntax/nodes.js';
import { isTypeScript } from '../syntax/parse.js';
import { Scopes } from '../syntax/scopes.js';
import type { Draft } from './draft.js';

const Kind = ts.SyntaxKind;
const BOOLEAN_STEPS = 2000;

/** Whether the syntax alone shows a boolean, which spares asking the type checker. */
function isPlainlyBoolean(facts: Facts, node: ts.Expression): boolean {
  if (ts.isParenthesizedExpression(node)) return isPlainlyBoolean(facts, node.expression);
  if (ts.isPrefixUnaryExpression(node)) return node.operator === Kind.ExclamationToken;
  if (ts.isBinaryExpression(node)) return COMPARISONS.includes(node.operatorToken.kind);
  return declarationsAt(facts.flow, node).some((declaration) => {
    const { type, questionToken, initializer } = declaration as Partial<ts.ParameterDeclaration>;
    return (
      (type
        ? type.kind === Kind.BooleanKeyword
        : isTypeScript(node) &&
          !ts.isObjectLiteralElement(declaration) &&
          /^(?:true|false)$/.test(initializer?.getText() ?? '')) &&
      !questionToken &&
      !ts.isOptionalChain(node) &&
      !ts.isFunctionLike(declaration)
    );
  });
}

function isBoolean(facts: Facts, node: ts.Expression): boolean {
  if (isPlainlyBoolean(facts, node)) return true;
  if (!isTypeScript(node))
    return allOf(facts.flow.solver.attempt(BOOLEAN_STEPS, () => facts.flow.valuesOf(node)) ?? [], (value) =>
      BOOLEANS.includes(value),
    );
  const type = facts.compiler.typeOf(node);
  return (type.isUnion() ? type.types : [type]).every(({ flags }) => flags & ts.TypeFlags.BooleanLike);
}

const OPPOSITES: Partial<Record<string, string>> = { '===': '!==', '!==': '===', '==': '!=', '!=': '==' };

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
  const opposite = token && appendsWhen === 'false' ? OPPOSITES[token.getText()] : undefined;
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
  const isBitTest = isOperation(inner, Kind.AmpersandToken) && [inner.right, inner.left].some(isNumber);
  // The compiler refuses to compare a type that is just 1 with 0.
  if ((appendsWhen === 'nonzero' || isBitTest) && appendsOf(facts.flow.valuesOf(core)) !== 'always')
    return { core, prefix: open, suffix: `${close} !== 0` };
  if (isBoolean(facts, core)) return { core, prefix: '', suffix: '' };
  const isTaken = Scopes.of(core).names.has('Boolean') && !Scopes.of(core).globals.has('Boolean');
  return isTaken || Scopes.of(core).lookUp('Boolean', core)
    ? { core, prefix: `!!${open}`, suffix: close }
    : { core, prefix: 'Boolean(', suffix: ')' };
}

/** What must change in a condition for it to be repeated elsewhere. */
export interface Spelling {
  /** The expressions that give the stream's owner. */
  readonly bases: Set<ts.Node>;
  /** The locals to spell out: after `const { append } = this`, `append` is repeated as `this.append`. */
  readonly aliases: Map<ts.Node, { readonly from: ts.Expression; readonly name?: string }>;
}

/** How the owner is named at the other place, or what its members are about to be. */
export interface Destination {
  readonly base?: string;
  readonly initializers?: ReadonlyMap<string, ts.Expression>;
}

/** A condition with what it takes to repeat it elsewhere. */
export type Movable = Condition & { readonly spelling?: Spelling };

/** Marks the owner in a template: `file.append` and `this.append` both become `\0.append`. */
const OWNER = '\0';

/**
 * The text of `node`, with `OWNER` for its owner and its locals spelt out. With a `draft`, the node counts as
 * moved: those locals are dropped, and each mention of the option becomes 1.
 */
export function templateOf(node: ts.Expression, spelling?: Spelling, draft?: Draft, edit?: Edit): string {
  const start = node.getStart();
  const edits: Edit[] = edit ? [{ ...edit, start: edit.start - start, end: edit.end - start }] : [];
  const textOf = (inner: ts.Node): string | undefined => {
    const alias = spelling?.aliases.get(inner);
    if (!alias) return spelling?.bases.has(inner) ? OWNER : draft?.mentions.isPlain(inner) ? '1' : undefined;
    const text = templateOf(alias.from, spelling, draft);
    const operand = isOperand(alias.from) || (inner === node && !alias.name) ? text : `(${text})`;
    return alias.name ? `${operand}.${alias.name}` : operand;
  };
  draft?.keep(node);
  visit(node, (inner) => {
    const text = textOf(inner);
    if (text === undefined) return true;
    edits.push({ start: inner.getStart() - start, end: inner.end - start, text });
    if (text !== OWNER || inner !== node) draft?.drop(inner);
    return false;
  });
  return applyEdits(node.getText(), sortEdits(edits));
}

function copyOf(
  draft: Draft | undefined,
  node: ts.Expression,
  { spelling }: Movable,
  { base = 'this', initializers }: Destination,
  edit?: Edit,
): string {
  const whole = spelling?.aliases.get(node);
  const text = templateOf(node, spelling, draft, edit).replace(
    /\0(?:[!?]?\.([\w$#]+))?/g,
    (access, name = '') => {
      const given = initializers?.get(name as string);
      return !given ? base + access.slice(1) : isOperand(given) ? given.getText() : `(${given.getText()})`;
    },
  );
  return whole && !whole.name && !isOperand(whole.from) ? `(${text})` : text;
}

/** After `const on = a && b`, the condition `on` becomes `a && b`. */
function resolved(draft: Draft, condition: Movable): Movable {
  if (condition.guard) draft.setGuardStays(condition.guard, true);
  const alias = condition.spelling?.aliases.get(unwrap(condition.test));
  if (!alias || alias.name) return condition;
  draft.drop(condition.test);
  return resolved(draft, { ...condition, test: alias.from });
}

/**
 * `test === label`. The `switch` stays where it is, so the draft is not told that any part of it has moved.
 */
function comparisonText(condition: Movable, label: ts.Expression, destination: Destination): string {
  const [left, right] = [condition.test, label].map((side) =>
    copyOf(undefined, side, condition, destination),
  );
  return `${isOperand(condition.test) ? left : `(${left})`} ${condition.appendsWhen === 'false' ? '!==' : '==='} ${right}`;
}

export function booleanText(draft: Draft, given: Movable, destination: Destination = {}): string {
  if (given.equals) return comparisonText(given, given.equals, destination);
  const condition = resolved(draft, given);
  const { core, prefix, suffix, operator } = booleanForm(draft.facts, condition);
  return prefix + copyOf(draft, core, condition, destination, operator) + suffix;
}

/** An expression that gives `on` when the condition says to append, and otherwise 0. */
export function choiceText(draft: Draft, given: Movable, destination: Destination, on: string): string {
  if (given.equals) return `${booleanText(draft, given, destination)} ? ${on} : 0`;
  const condition = resolved(draft, given);
  const { test, appendsWhen } = condition;
  const text = copyOf(draft, test, condition, destination);
  if (appendsWhen === 'nonzero' && on === '1') return text;
  return `${ts.isConditionalExpression(test) ? `(${text})` : text} ? ${appendsWhen === 'false' ? `0 : ${on}` : `${on} : 0`}`;
}
