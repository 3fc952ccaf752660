// The code that a call or a class surely leads to, where the flow only says which it may.
import { ts } from '../syntax/ts.js';

import { storesTo } from '../flow/accesses.js';
import { basesOf, callersOf, lineageOf } from '../flow/calls.js';
import type { Flow } from '../flow/flow.js';
import { calleesAt, membersAt } from '../flow/lookups.js';
import { isThing } from '../flow/values.js';
import { type FunctionNode, isFunction, unwrap } from '../syntax/nodes.js';

/** `this.f = this.f.bind(this)`, which runs nothing and hands nothing out. */
export const bindsOwnMethod = (node: ts.Node): boolean =>
  /^this\.(\w+) = this\.\1\.bind\(this\)$/.test(
    ts.findAncestor(node, ts.isBinaryExpression)?.getText() ?? '',
  );

/** The one function that `call` runs, provided that its `this` is the call's own receiver. */
export function codeCalledBy(flow: Flow, call: ts.Node): FunctionNode | undefined {
  const [callee, other] = calleesAt(flow, call);
  const code = callee && !other && isThing(callee) && isFunction(callee.node) ? callee.node : undefined;
  if (!code || !ts.isCallExpression(call)) return undefined;
  // An arrow keeps its `this`, so it must be in the member that it was written for.
  const isRebound = ts.isArrowFunction(code)
    ? membersAt(flow, unwrap(call.expression)).some((each) =>
        storesTo(flow, each).some(({ at }) => at.parent !== code.parent),
      )
    : callersOf(flow, code).calls.some(({ form, at }) => form === 'bound' && !bindsOwnMethod(at));
  return isRebound ? undefined : code;
}

/** Whether `heir` is `base` or always extends it, which a mixin that is also put on other classes does not. */
export function surelyExtends(flow: Flow, heir: ts.Node, base: ts.Node): boolean {
  const [lineage, shared] = [lineageOf(flow, heir), lineageOf(flow, base)];
  return (
    lineage.includes(base) &&
    lineage.every((each) => shared.includes(each) || basesOf(flow, each).length === 1)
  );
}
