// `writevAppending` takes a boolean where `writev` took 0 or 1. This converts the options, and the variables
// and parameters that only carry them.
import { ts } from '../syntax/ts.js';

import { closure, remember } from '../../../model/collections.js';
import { appendsOf, conditionOf, isJust, storedConditionOf } from '../facts/options.js';
import { membersGivenBy } from '../flow/lookups.js';
import { numberOf } from '../flow/values.js';
import { exposureOfVariable } from '../flow/variables.js';
import { contains, enclosingFunction, isOperation, statementChanging, unwrap } from '../syntax/nodes.js';
import { type Binding, bindingOf, isFixed, Scopes } from '../syntax/scopes.js';
import { booleanForm, booleanText } from './conditions.js';
import type { Draft } from './draft.js';
import { argumentsFor, retag } from './parameters.js';

const Kind = ts.SyntaxKind;

/** A variable or parameter that carries 0 or 1 towards a write. */
interface Carrier {
  readonly declaration: ts.VariableDeclaration | ts.ParameterDeclaration;
  readonly sources: readonly ts.Expression[];
  /** Its `|=` operators, which become `=`. */
  readonly operators: readonly ts.Node[];
}

function carrierOf(draft: Draft, binding: Binding): Carrier | undefined {
  const { facts } = draft;
  const { declaration } = binding;
  const isVariable =
    ts.isVariableDeclaration(declaration) && ts.isVariableStatement(declaration.parent.parent);
  if (!(isVariable || ts.isParameter(declaration)) || binding.redeclarations.length > 0) return undefined;
  if (membersGivenBy(facts.flow, declaration).length > 0 || exposureOfVariable(binding)) return undefined;
  const values = facts.flow.valuesOf(declaration.name);
  const given = ts.isParameter(declaration) ? argumentsFor(facts.flow, declaration) : [];
  if (!given || appendsOf(values) === 'unknown' || !values.every((value) => numberOf(value) !== undefined))
    return undefined;

  const sources = [...given, ...(declaration.initializer ? [declaration.initializer] : [])];
  const operators: ts.Node[] = [];
  for (const target of binding.assignments) {
    const change = statementChanging(target)?.expression;
    if (!change || !isOperation(change, Kind.EqualsToken, Kind.BarEqualsToken)) return undefined;
    const isOr = change.operatorToken.kind === Kind.BarEqualsToken;
    if (isOr && !isJust(facts, change.right, 1)) return undefined;
    if (isOr) operators.push(change.operatorToken);
    sources.push(change.right);
  }
  const areBits = sources.every((source) =>
    facts.flow.valuesOf(source).every((value) => [0, 1].includes(numberOf(value) ?? -1)),
  );
  return areBits && draft.mayReshape([declaration, ...sources])
    ? { declaration, sources, operators }
    : undefined;
}

/** The carriers that can hold a boolean instead, since all that they are read for is to reach one of `roots`. */
function convertibleCarriers(draft: Draft, roots: readonly ts.Expression[]): Map<Binding, Carrier> {
  const examined = new Map<Binding, Carrier | undefined>();
  const isVariable = (node: ts.Expression): boolean =>
    !isJust(draft.facts, node, 0) && !isJust(draft.facts, node, 1);
  closure(roots, (node) => {
    const binding = isVariable(node) ? bindingOf(node) : undefined;
    return (binding && remember(examined, binding, () => carrierOf(draft, binding))?.sources) ?? [];
  });
  const carriers = new Map(
    [...examined].flatMap(([binding, carrier]) => (carrier ? [[binding, carrier] as const] : [])),
  );
  for (let size = Infinity; carriers.size < size;) {
    size = carriers.size;
    const wanted = new Set<ts.Node>([...roots, ...[...carriers.values()].flatMap(({ sources }) => sources)]);
    for (const binding of carriers.keys()) {
      if (!binding.reads.every((read) => wanted.has(read) || draft.isGone(read))) carriers.delete(binding);
    }
  }
  return carriers;
}

/**
 * After `const options = a ? ZX_STREAM_APPEND : 0`, passes `a` itself, if that changes no order of
 * evaluation.
 */
function inline(draft: Draft, options: ts.Expression): boolean {
  const { facts } = draft;
  const stored = storedConditionOf(facts, options);
  if (!stored || stored.appendsWhen === 'nonzero' || !facts.purity.of(stored.test)) return false;
  const scopes = Scopes.of(options);
  const name = unwrap(stored.test);
  const binding = bindingOf(name);
  const isImported = binding && ts.findAncestor(binding.declaration, ts.isImportDeclaration);
  const isSettled =
    binding && isFixed(binding) && !isImported && scopes.lookUp(binding.name, options) === binding;

  const call = options.parent as ts.CallExpression;
  const statement = stored.span.at(-1);
  const head =
    statement && (ts.isExpressionStatement(statement) || ts.isReturnStatement(statement))
      ? statement.expression
      : undefined;
  const callee = unwrap(call.expression);
  const before = [
    ts.isPropertyAccessExpression(callee) ? callee.expression : callee,
    ...call.arguments.filter(({ pos }) => pos < options.pos),
  ];
  const isNext = stored.span.length === 2 && head === call && before.every((node) => facts.purity.of(node));
  const isOnlyReader =
    bindingOf(unwrap(options))?.reads.length === 1 &&
    enclosingFunction(options) === enclosingFunction(stored.test);
  if (!isOnlyReader || !(isSettled || isNext)) return false;
  draft.replace(options, booleanText(draft, stored));
  return true;
}

function makeBoolean(draft: Draft, node: ts.Expression, carriers: ReadonlyMap<Binding, Carrier>): void {
  const { facts } = draft;
  const binding = bindingOf(node);
  if (binding && carriers.has(binding)) return;
  if (isJust(facts, node, 1) || isJust(facts, node, 0))
    return draft.replace(node, String(isJust(facts, node, 1)));
  if (ts.isParenthesizedExpression(node) && isOperation(node.expression, Kind.CommaToken))
    return makeBoolean(draft, node.expression.right, carriers);
  const condition = conditionOf(facts, node);
  if (condition.test === node && ts.isConditionalExpression(node)) {
    for (const branch of [node.whenTrue, node.whenFalse]) makeBoolean(draft, branch, carriers);
    return;
  }
  const { core, prefix, suffix, operator } = booleanForm(facts, condition);
  if (operator) draft.edit(core, operator);
  if (core !== node) {
    draft.drop(node);
    draft.keep(core);
    draft.edit(node, { start: node.getStart(), end: core.getStart(), text: '' });
    draft.edit(node, { start: core.end, end: node.end, text: '' });
  }
  draft.wrap(core, prefix, suffix, -0.5);
}

function rename(
  draft: Draft,
  binding: Binding,
  { declaration }: Carrier,
  taken: Map<ts.SourceFile, Binding[]>,
): string {
  // Two carriers may share the new name only where neither can see the other.
  const others = remember(taken, declaration.getSourceFile(), () => []);
  const overlaps = others.some(({ scope }) => scope.pos < binding.scope.end && binding.scope.pos < scope.end);
  const isFree = (name: string): boolean =>
    !contains(
      binding.scope,
      (node) =>
        ts.isIdentifier(node) &&
        node.text === name &&
        !(ts.isPropertyAccessExpression(node.parent) && node.parent.name === node),
    );
  const name = overlaps || /append/i.test(binding.name) ? undefined : ['append', 'shouldAppend'].find(isFree);
  if (name === undefined) return binding.name;
  others.push(binding);
  for (const node of [declaration.name, ...binding.reads, ...binding.assignments]) {
    if (!draft.isGone(node)) draft.edit(node, { start: node.getStart(), end: node.end, text: name });
  }
  return name;
}

/** Makes the options of every scoped write a boolean: at the write, or further back where that is simpler. */
export function convertToBooleans(draft: Draft): void {
  const { keepsOptions, avoidsComparison } = draft.restrictions;
  const isKept = (options: ts.Expression): boolean =>
    keepsOptions.has(options) || avoidsComparison.has(options);
  for (const options of draft.booleans.filter(isKept)) {
    const appendsWhen = avoidsComparison.has(options) ? 'true' : 'nonzero';
    const { core, prefix, suffix } = booleanForm(draft.facts, { test: options, appendsWhen });
    draft.wrap(core, prefix, suffix, -0.5);
  }
  const roots = draft.booleans.filter((options) => !isKept(options) && !inline(draft, options));
  const carriers = convertibleCarriers(draft, roots);
  for (const node of [...roots, ...[...carriers.values()].flatMap(({ sources }) => sources)])
    makeBoolean(draft, node, carriers);
  const renamed = new Map<ts.SourceFile, Binding[]>();
  for (const [binding, carrier] of carriers) {
    const { declaration, operators, sources } = carrier;
    draft.noteReshaped([declaration, ...sources]);
    const name = rename(draft, binding, carrier, renamed);
    if (ts.isParameter(declaration)) retag(draft, declaration, name, true);
    for (const operator of operators) draft.replace(operator, '=');
    if (declaration.type) draft.replace(declaration.type, 'boolean');
  }
}
