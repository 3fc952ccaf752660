// What may run while some code is being evaluated.
import { ts } from '../syntax/ts.js';

import { closure } from '../../../model/collections.js';
import { definitionsOf } from '../flow/accesses.js';
import { calleesOf, callersOf, codeOf, isCallNode } from '../flow/calls.js';
import { type Flow, memberOf } from '../flow/flow.js';
import { accessorsAt, calleesAt } from '../flow/lookups.js';
import { isContainer, isData, isThing, isUnknown, type Thing, type Values } from '../flow/values.js';
import { COPY } from '../flow/wiring.js';
import {
  enclosingFunction,
  evaluatedIn,
  isAccess,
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
  return (flow.solver.attempt(OPERAND_STEPS, () => flow.valuesOf(operand)) ?? [])
    .filter(isThing)
    .flatMap((value) =>
      value.form === 'function'
        ? isCalled
          ? [value]
          : []
        : isContainer(value)
          ? [value]
          : conversions(value),
    )
    .filter(isThing)
    .map(({ node }) => node);
}

/** The code that `node` runs directly: functions, constructors with their fields, accessors, and what it is given. */
function codeRunBy(flow: Flow, node: ts.Node): ts.Node[] {
  const calls = isCallNode(node) ? flow.wiringOf(node).calls : [];
  const callees = calls.filter(({ form }) => form !== 'bound').flatMap((call) => calleesOf(flow, call));
  const fields = callees.flatMap((callee) =>
    isThing(callee) && ts.isClassLike(callee.node)
      ? callee.node.members.filter(ts.isPropertyDeclaration)
      : [],
  );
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
    : ts.isTemplateSpan(node)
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
  return [...callers].some(
    (code) => callersOf(flow, code).escape ?? (isFunction(code) && code.asteriskToken),
  );
}

const suspends = (node: ts.Node): boolean =>
  ts.isAwaitExpression(node) ||
  ts.isYieldExpression(node) ||
  (ts.isForOfStatement(node) && node.awaitModifier !== undefined);

function runsUnknownCode(flow: Flow, node: ts.Node): boolean {
  // Plain iteration is taken to run no code of the program's, unless it is a generator in view.
  if (ts.isSpreadElement(node) || ts.isForOfStatement(node))
    return flow
      .valuesOf(node.expression)
      .some(
        (value) =>
          isThing(value) && (isFunction(value.node) || value.form === 'instance' || value.form === 'object'),
      );
  if (isCallNode(node)) return !isDataCall(flow, node) && calleesAt(flow, node).some(isUnknown);
  return ts.isTaggedTemplateExpression(node);
}

/** Whether evaluating `nodes` can run any of `targets` by calls that are in view. */
export function mayCall(flow: Flow, nodes: readonly ts.Node[], targets: ReadonlySet<ts.Node>): boolean {
  return flow.solver.attempt(STEPS, () => reachedFrom(flow, nodes).some((node) => targets.has(node))) ?? true;
}

/**
 * Whether any of `targets` can run while `nodes` are being evaluated. With `isOpen`, unseen code is a target
 * too.
 */
export function mayInterleave(
  flow: Flow,
  nodes: readonly ts.Node[],
  targets: ReadonlySet<ts.Node>,
  isOpen = false,
): boolean {
  if (targets.size === 0 && !isOpen) return false;
  if (nodes.flatMap(evaluatedIn).some(suspends)) return true;
  const interleaves = (): boolean => {
    const reached = reachedFrom(flow, nodes);
    if (reached.some((node) => targets.has(node))) return true;
    return reached.some((node) => runsUnknownCode(flow, node)) && (isOpen || isOpenToOutside(flow, targets));
  };
  return flow.solver.attempt(STEPS, interleaves) ?? true;
}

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
