// What may run while some code is being evaluated.
import { ts } from '../syntax/ts.js';

import { closure } from '../../../model/collections.js';
import { definitionsOf } from '../flow/accesses.js';
import { calleesOf, callersOf, codeOf, isCallNode, lineageOf } from '../flow/calls.js';
import { type Flow, memberOf } from '../flow/flow.js';
import { accessorsAt, calleesAt } from '../flow/lookups.js';
import { isContainer, isData, isThing, isUnknown, type Thing, type Values } from '../flow/values.js';
import { COPY } from '../flow/wiring.js';
import {
  enclosingFunction,
  evaluatedIn,
  isAccess,
  isAssignment,
  isFunction,
  isIteration,
  nameIn,
  unwrap,
} from '../syntax/nodes.js';

const STEPS = 20_000;
const OPERAND_STEPS = 500;
const CONVERSIONS = ['toJSON', 'toString', 'valueOf'];

/** A call of the platform on plain data, such as `bytes.subarray(1)`, which has no way back into the program. */
function isDataCall(flow: Flow, call: ts.CallExpression | ts.NewExpression): boolean {
  const callee = unwrap(call.expression);
  const method = (isAccess(callee) && nameIn(callee)) || '';
  const isPlatform =
    method in Uint8Array.prototype ||
    method in String.prototype ||
    calleesAt(flow, call).every(
      (value) =>
        !isUnknown(value) ||
        isData(value) ||
        /^(?:console|String|\w*Error|\w+Array|ArrayBuffer)\b/.test(value.path),
    );
  const isCode = (argument: ts.Expression): boolean =>
    isFunction(unwrap(argument)) ||
    (ts.isIdentifier(argument) &&
      flow.valuesOf(argument).some((value) => isThing(value) && value.form === 'function'));
  return isPlatform && !call.arguments?.some(isCode);
}

/** The code in view that the language or a callee out of view may run when it is given `operand`. */
function codeBehind(flow: Flow, operand: ts.Expression, isCalled: boolean): ts.Node[] {
  const conversions = (owner: Thing): Values =>
    CONVERSIONS.flatMap((name) => definitionsOf(flow, memberOf(owner, name), 'accessor')).flatMap(
      ({ key, value }) => (key === COPY ? [] : flow.valuesOf(value)),
    );
  const gettersOf = (node: ts.Node): ts.Node[] =>
    ts.isObjectLiteralExpression(node) ? node.properties.filter(ts.isGetAccessor) : [];
  const values = flow.solver.attempt(OPERAND_STEPS, () => flow.valuesOf(operand)) ?? [];
  return values.filter(isThing).flatMap((value) => {
    if (value.form === 'function') return isCalled ? [value.node] : [];
    const code = isContainer(value) ? [value] : conversions(value).filter(isThing);
    return [...code.map(({ node }) => node), ...gettersOf(value.node)];
  });
}

/** The code that `node` runs directly: functions, constructors with their fields, accessors, and what it is given. */
function codeRunBy(flow: Flow, node: ts.Node): ts.Node[] {
  const calls = isCallNode(node) ? flow.wiringOf(node).calls : [];
  const callees = calls.filter(({ form }) => form !== 'bound').flatMap((call) => calleesOf(flow, call));
  const makers = callees.filter(isThing).flatMap((callee) => lineageOf(flow, callee.node));
  const fields = makers
    .filter(ts.isClassLike)
    .flatMap((each) => each.members.filter(ts.isPropertyDeclaration));
  const code = callees
    .flatMap((callee) => codeOf(flow, callee))
    .filter((each) => typeof each.kind === 'number') as ts.Node[];
  const accessors = isAccess(node) || ts.isBindingElement(node) ? accessorsAt(flow, node) : [];
  const isRun = (accessor: ts.Node): boolean =>
    ts.isGetAccessor(accessor) || flow.wiringOf(node).stores.length > 0;
  const operands = isCallNode(node)
    ? callees.every(isThing)
      ? []
      : [calls[0]?.self, ...(node.arguments ?? [])]
    : ts.isTemplateSpan(node) || ts.isSpreadAssignment(node)
      ? [node.expression]
      : [];
  const given = operands.flatMap((each) =>
    each ? codeBehind(flow, each as ts.Expression, callees.some(isUnknown)) : [],
  );
  return [
    ...fields,
    ...[...code, ...given, ...accessors.filter(isRun)]
      .filter(isFunction)
      .flatMap(({ parameters, body }) => [...parameters, ...(body ? [body] : [])]),
  ];
}

function reachedFrom(flow: Flow, nodes: readonly ts.Node[]): ts.Node[] {
  return [...closure(nodes, (root) => evaluatedIn(root).flatMap((node) => codeRunBy(flow, node)))].flatMap(
    evaluatedIn,
  );
}

/** Whether code out of view can get any of `targets` to run. */
function isOpenToOutside(flow: Flow, targets: ReadonlySet<ts.Node>): boolean {
  const holders = (nodes: Iterable<ts.Node>): ts.Node[] =>
    [...nodes].flatMap((node) => enclosingFunction(node) ?? []);
  const callers = closure(holders(targets), (code) =>
    holders(callersOf(flow, code).calls.map(({ at }) => at)),
  );
  const runsUnnamed = (code: ts.Node): boolean =>
    isFunction(code) && (code.asteriskToken !== undefined || /^\[Symbol\./.test(code.name?.getText() ?? ''));
  return [...callers].some((code) => callersOf(flow, code).escape ?? runsUnnamed(code));
}

const suspends = (node: ts.Node): boolean =>
  ts.isAwaitExpression(node) ||
  ts.isYieldExpression(node) ||
  (ts.isForOfStatement(node) && node.awaitModifier !== undefined);

function runsUnknownCode(flow: Flow, node: ts.Node): boolean {
  // Plain iteration is taken to run no code of the program's, unless it is a generator in view.
  const iterated =
    ts.isSpreadElement(node) || ts.isForOfStatement(node)
      ? node.expression
      : ts.isArrayBindingPattern(node)
        ? node.parent.initializer
        : isAssignment(node) && ts.isArrayLiteralExpression(node.left) && node.right;
  const hasCode = ({ form, node: code }: Thing): boolean =>
    isFunction(code) || form === 'instance' || form === 'object';
  if (iterated) return flow.valuesOf(iterated).filter(isThing).some(hasCode);
  if (isCallNode(node)) return !isDataCall(flow, node) && calleesAt(flow, node).some(isUnknown);
  if (isAccess(node))
    return flow.valuesOf(node.expression).some((value) => isUnknown(value) && value.path === 'Proxy()');
  return (
    ts.isTaggedTemplateExpression(node) ||
    (ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.Using) !== 0)
  );
}

/** Whether evaluating `nodes` can lead to any of `targets`. With `isOpen`, unseen code is a target too. */
export function mayCall(
  flow: Flow,
  nodes: readonly ts.Node[],
  targets: ReadonlySet<ts.Node>,
  isOpen = false,
): boolean {
  const calls = (): boolean => {
    const reached = reachedFrom(flow, nodes);
    if (reached.some((node) => targets.has(node))) return true;
    return reached.some((node) => runsUnknownCode(flow, node)) && (isOpen || isOpenToOutside(flow, targets));
  };
  return flow.solver.attempt(STEPS, calls) ?? true;
}

/** As `mayCall`, but any code may also run while `nodes` are suspended. */
export const mayInterleave: typeof mayCall = (flow, nodes, targets, isOpen = false) =>
  (targets.size > 0 || isOpen) &&
  (nodes.flatMap(evaluatedIn).some(suspends) || mayCall(flow, nodes, targets, isOpen));

/** The code that may run after `from` was evaluated and before `call` is made; undefined if that is another function's. */
export function codeBetween(from: ts.Node, call: ts.CallExpression): ts.Node[] | undefined {
  const between: ts.Node[] = [call.expression, ...call.arguments].filter(({ end }) => end > from.end);
  for (let node: ts.Node = call; !(node.pos <= from.pos && from.end <= node.end); node = node.parent) {
    if (isFunction(node) || ts.isClassLike(node) || ts.isSourceFile(node)) return undefined;
    if (isIteration(node)) between.push(node);
    const { parent, pos } = node;
    if (isIteration(parent) && parent.pos <= from.pos && from.end <= parent.end) between.push(parent);
    const other = ts.isIfStatement(parent)
      ? parent.thenStatement
      : ts.isConditionalExpression(parent)
        ? parent.whenTrue
        : undefined;
    ts.forEachChild(
      parent,
      (each) => void (each.end <= pos && each.end > from.end && each !== other && between.push(each)),
    );
  }
  return between;
}
