import { ts } from 'ts-morph';

import type { Flow } from '../flow/flow.js';
import { isFunction, parametersOf } from '../syntax/nodes.js';

/** The arguments given for a parameter, if its function's signature can change: every call is its alone, and in view. */
export function argumentsFor(flow: Flow, parameter: ts.ParameterDeclaration): ts.Expression[] | undefined {
  const owner = parameter.parent;
  const code = flow.world.code.get(owner);
  if (!code || flow.escapeOf(code) || !isFunction(owner) || ts.isAccessor(owner) || code.calls.length === 0)
    return undefined;
  // Typed doc comments are not rewritten, and would go stale.
  const isDocumented = /@(?:param|type)\b/.test(
    ts
      .findAncestor(
        owner,
        (node) => ts.isStatement(node) || ts.isClassElement(node) || ts.isObjectLiteralElement(node),
      )
      ?.getFullText()
      .split('*/', 1)[0] ?? '',
  );
  const isProperty = (ts.getModifiers(parameter) ?? []).length > 0;
  if (parameter.dotDotDotToken || isDocumented || isProperty || flow.escapeOf(code.allArguments))
    return undefined;
  const isPlain = code.calls.every(
    ({ isDirect, spread, node }) => isDirect && !spread && flow.calleesAt(node).length === 1,
  );
  const index = parametersOf(owner).indexOf(parameter);
  return isPlain
    ? [...new Set(code.calls.flatMap(({ argumentNodes }) => argumentNodes[index] ?? []))]
    : undefined;
}
