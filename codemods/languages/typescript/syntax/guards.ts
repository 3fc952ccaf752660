// What the code on the way to a node has already found out.
import { defersCode, isAccess, isOperation, isWithin, jumpsAway, statementsOf, unwrap } from './nodes.js';
import { bindingOf, isFixed } from './scopes.js';
import { ts } from './ts.js';

const Kind = ts.SyntaxKind;
/** Early returns are looked for among this many statements above, which keeps long blocks linear. */
const MAX_STATEMENTS = 20;

export interface Guard {
  readonly test: ts.Expression;
  readonly wasTrue: boolean;
}

/** The tests that must have gone one way for `start` to be reached: those of `if`, `?:`, `&&` and early returns. */
export function guardsOf(start: ts.Node): Guard[] {
  const guards: Guard[] = [];
  for (let node = start; !defersCode(node) && !ts.isSourceFile(node); node = node.parent) {
    const { parent } = node;
    const [test, whenTrue] = ts.isIfStatement(parent)
      ? [parent.expression, parent.thenStatement]
      : ts.isConditionalExpression(parent)
        ? [parent.condition, parent.whenTrue]
        : isOperation(parent, Kind.AmpersandAmpersandToken)
          ? [parent.left, parent.right]
          : [];
    if (test && test !== node) guards.push({ test, wasTrue: node === whenTrue });
    const siblings = statementsOf(parent) ?? [];
    const index = siblings.length > 0 ? indexAmong(siblings, node) : 0;
    for (const earlier of siblings.slice(Math.max(0, index - MAX_STATEMENTS), index).reverse())
      if (ts.isIfStatement(earlier) && jumpsAway(earlier.thenStatement))
        guards.push({ test: earlier.expression, wasTrue: false });
  }
  return guards;
}

function indexAmong(siblings: readonly ts.Node[], { pos }: ts.Node): number {
  let [low, high] = [0, siblings.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((siblings[middle] as ts.Node).pos < pos) low = middle + 1;
    else high = middle;
  }
  return low;
}

function showsPresent({ test, wasTrue }: Guard, isIt: (node: ts.Expression) => boolean): boolean {
  const inner = unwrap(test);
  if (ts.isPrefixUnaryExpression(inner) && inner.operator === Kind.ExclamationToken)
    return showsPresent({ test: inner.operand, wasTrue: !wasTrue }, isIt);
  if (isOperation(inner, wasTrue ? Kind.AmpersandAmpersandToken : Kind.BarBarToken))
    return [inner.left, inner.right].some((side) => showsPresent({ test: side, wasTrue }, isIt));
  if (!isOperation(inner, wasTrue ? Kind.ExclamationEqualsToken : Kind.EqualsEqualsToken))
    return wasTrue && isIt(inner);
  return isIt(inner.left) && /^(?:null|undefined)$/.test(inner.right.getText());
}

/** Whether `node` is an argument of a call whose callee has read a member of it, as `a` is in `a.b.write(a.c)`. */
function wasDereferenced(node: ts.Node, isIt: (node: ts.Expression) => boolean): boolean {
  const call = ts.findAncestor(
    node,
    (each) => ts.isCallExpression(each) || (!ts.isExpression(each) && 'quit'),
  );
  if (!call || !ts.isCallExpression(call) || node.pos < call.arguments.pos) return false;
  const reads = (part: ts.Expression): boolean =>
    isAccess(part) && (isIt(unwrap(part.expression)) || reads(unwrap(part.expression)));
  const [first] = call.arguments;
  const earlier = first && first.end <= node.pos && !ts.isOptionalChain(first) ? [first] : [];
  return [call.expression, ...earlier].some(reads);
}

/** Whether `node` is known to be there only by grace of code outside `parts`, which a copy of them would lose. */
export function isGuardedFromOutside(node: ts.Node, parts: readonly ts.Node[]): boolean {
  const isIt = (other: ts.Expression): boolean => bindingOf(other) === bindingOf(node);
  const isOwn = (guard: Guard): boolean =>
    showsPresent(guard, isIt) && parts.some((part) => isWithin(guard.test, part));
  return isKnownPresent(node) && !guardsOf(node).some(isOwn);
}

/** Whether `node` cannot be null or undefined where it stands, since it has been tested or read from on the way. */
export function isKnownPresent(node: ts.Node): boolean {
  const binding = bindingOf(node);
  if (binding && isFixed(binding)) {
    const isIt = (other: ts.Expression): boolean => bindingOf(other) === binding;
    return wasDereferenced(node, isIt) || guardsOf(node).some((guard) => showsPresent(guard, isIt));
  }
  // What can be assigned counts only in the expression that tests it: `a.b && a.b.c`.
  const isSameText = (other: ts.Expression): boolean => other.getText() === node.getText();
  const [nearest] = guardsOf(node);
  return nearest !== undefined && ts.isExpression(nearest.test.parent) && showsPresent(nearest, isSameText);
}
