import { ts } from 'ts-morph';

import { closure } from '../../../model/collections.js';
import type { Flow } from '../flow/flow.js';
import { isUnknown } from '../flow/values.js';
import { enclosingFunction, isFunction, unwrap, visit } from '../syntax/nodes.js';
import { bindingOf } from '../syntax/scopes.js';

const DATA_GLOBALS = /^(?:JSON|Math|String|Date|Buffer|Array|ArrayBuffer|DataView|Uint8Array|console)$/;

/** A call of the platform on plain data, such as `bytes.subarray(1)`, which has no way back into the program. */
function isDataCall(flow: Flow, call: ts.CallExpression | ts.NewExpression): boolean {
  const callee = unwrap(call.expression);
  const root = ts.isPropertyAccessExpression(callee) ? callee.expression : callee;
  const method = ts.isPropertyAccessExpression(callee) ? callee.name.text : '';
  const isPlatform =
    (ts.isIdentifier(root) && !bindingOf(root) && DATA_GLOBALS.test(root.text)) ||
    method in Uint8Array.prototype ||
    method in String.prototype;
  const isData = (argument: ts.Expression): boolean =>
    flow.valuesOf(argument).every((value) => value.kind !== 'instance' || !value.code);
  return isPlatform && (call.arguments ?? []).every(isData);
}

/** The nodes that evaluating `root` evaluates itself, without those of the functions that it only defines. */
function evaluatedIn(root: ts.Node): ts.Node[] {
  const nodes: ts.Node[] = [];
  visit(root, (node) => (isFunction(node) ? false : void nodes.push(node)));
  return nodes;
}

/** The code that `node` calls directly: functions, constructors with their fields, and accessors. */
function codeRunBy(flow: Flow, node: ts.Node): ts.Node[] {
  const { loadsAt, storesAt } = flow.world.heap;
  const accessors = [
    ...(loadsAt.get(node) ?? []).flatMap(({ accessors }) =>
      accessors.filter((code) => ts.isGetAccessor(code.node)),
    ),
    ...(storesAt.get(node) ?? []).flatMap(({ accessors }) => accessors),
  ];
  const callees = flow
    .calleesAt(node)
    .flatMap((callee) => (callee.kind === 'instance' && callee.code ? [callee.code] : []));
  return [...accessors, ...callees].flatMap(({ node: code }): ts.Node[] => {
    const owner = ts.isConstructorDeclaration(code) ? code.parent : code;
    const fields = ts.isClassLike(owner) ? owner.members.filter(ts.isPropertyDeclaration) : [];
    return isFunction(code) ? [...fields, ...code.parameters, ...(code.body ? [code.body] : [])] : fields;
  });
}

/** Whether code out of view can get any of `targets` to run. */
function isOpenToOutside(flow: Flow, targets: ReadonlySet<ts.Node>): boolean {
  const holders = (nodes: Iterable<ts.Node>): ts.Node[] =>
    [...nodes].flatMap((node) => enclosingFunction(node) ?? []);
  const { code, heap } = flow.world;
  const accessesOf = (holder: ts.Node): ts.Node[] =>
    ts.isAccessor(holder) ? (heap.storesAt.get(holder) ?? []).flatMap(({ loads }) => [...loads]) : [];
  const callers = closure(holders(targets), (holder) =>
    holders([...(code.get(holder)?.calls.map(({ node }) => node) ?? []), ...accessesOf(holder)]),
  );
  return [...callers].some(
    (holder) => flow.escapeOf(code.get(holder) ?? holder) || (isFunction(holder) && holder.asteriskToken),
  );
}

/** Whether evaluating `nodes` can run any of `targets` by calls that are in view. */
export function mayCall(flow: Flow, nodes: readonly ts.Node[], targets: ReadonlySet<ts.Node>): boolean {
  return reachedFrom(flow, nodes).some((node) => targets.has(node));
}

function reachedFrom(flow: Flow, nodes: readonly ts.Node[]): ts.Node[] {
  return [...closure(nodes, (root) => evaluatedIn(root).flatMap((node) => codeRunBy(flow, node)))].flatMap(
    evaluatedIn,
  );
}

/** Whether any of `targets` can run while `nodes` are being evaluated, by whatever route. */
export function mayInterleave(flow: Flow, nodes: readonly ts.Node[], targets: ReadonlySet<ts.Node>): boolean {
  if (targets.size === 0) return false;
  const suspends = (node: ts.Node): boolean =>
    ts.isAwaitExpression(node) ||
    ts.isYieldExpression(node) ||
    (ts.isForOfStatement(node) && node.awaitModifier !== undefined);
  if (nodes.flatMap(evaluatedIn).some(suspends)) return true;
  const runsUnknownCode = (node: ts.Node): boolean => {
    if (ts.isSpreadElement(node) || ts.isForOfStatement(node))
      return flow.valuesOf(node.expression).some(isUnknown);
    if (ts.isCallExpression(node) || ts.isNewExpression(node))
      return flow.calleesAt(node).some(isUnknown) && !isDataCall(flow, node);
    return ts.isTaggedTemplateExpression(node);
  };
  const reached = reachedFrom(flow, nodes);
  return (
    reached.some((node) => targets.has(node)) ||
    (reached.some(runsUnknownCode) && isOpenToOutside(flow, targets))
  );
}
