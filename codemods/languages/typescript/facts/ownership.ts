import { ts } from 'ts-morph';

import { allOf } from '../../../model/collections.js';
import type { Flow } from '../flow/flow.js';
import type { Write } from '../flow/stream-values.js';
import { isNullish } from '../flow/values.js';
import {
  defersCode,
  type FunctionNode,
  isAccess,
  isFunction,
  parametersOf,
  runsAtOnce,
  unwrap,
  visit,
  wrapped,
} from '../syntax/nodes.js';
import { type Binding, bindingOf, isFixed } from '../syntax/scopes.js';
import { appendsOf } from './options.js';

/** Operations that the append mode does not affect, and that keep no hold of the stream. */
export const NEUTRAL_OPERATIONS = ['readv', 'readvAt', 'writevAt', 'seek'];

/** The call and the operation, where `reference` is nothing but the stream of one of the runtime's calls. */
export function operationOn(
  flow: Flow,
  reference: ts.Node,
): { name: string; call: ts.CallExpression } | undefined {
  const operand = wrapped(reference);
  const isMember = isAccess(operand.parent) && operand.parent.expression === operand;
  const position = isMember ? wrapped(operand.parent) : operand;
  const call = position.parent;
  if (!ts.isCallExpression(call) || position !== (isMember ? call.expression : call.arguments[0]))
    return undefined;
  const operations = flow.calleesAt(call).map((callee) => flow.streams.operationOf.get(callee));
  const name = operations[0]?.name;
  const isSure = operations.every(
    (operation) => operation?.name === name && operation?.isMember === isMember,
  );
  return name !== undefined && isSure ? { name, call } : undefined;
}

/**
 * Where `reference` is an argument to a function that only reads, seeks and writes plainly before it returns: those
 * writes, as if the call were each of them.
 */
export function writesOfBorrower(flow: Flow, reference: ts.Node): Write[] | undefined {
  const call = reference.parent;
  if (!ts.isCallExpression(call) || call.arguments.some(ts.isSpreadElement)) return undefined;
  const [callee, ...others] = flow.calleesAt(call);
  const code = callee?.kind === 'instance' && others.length === 0 ? callee.code : undefined;
  if (!code || !isFunction(code.node) || !runsAtOnce(code.node) || flow.escapeOf(code.allArguments))
    return undefined;
  const parameter = parametersOf(code.node)[call.arguments.indexOf(reference as ts.Expression)];
  const binding =
    parameter && !ts.getCombinedModifierFlags(parameter) ? bindingOf(parameter.name) : undefined;
  if (!binding || !isFixed(binding) || flow.world.exposedBindings.has(binding)) return undefined;
  const writes: Write[] = [];
  for (const read of binding.reads) {
    const operation = ts.findAncestor(read, defersCode) === code.node ? operationOn(flow, read) : undefined;
    const write = operation && flow.streams.writes.get(operation.call);
    if (write && appendsOf(flow.valuesIn(write.options)) === 'never')
      writes.push({ ...write, call, streamNode: reference as ts.Expression });
    else if (!NEUTRAL_OPERATIONS.includes(operation?.name ?? '')) return undefined;
  }
  return writes;
}

function returnedBy(code: FunctionNode): (ts.Expression | undefined)[] {
  if (!code.body || !ts.isBlock(code.body)) return [code.body];
  const returned: (ts.Expression | undefined)[] = [];
  visit(code.body, (node) => {
    if (ts.isReturnStatement(node)) returned.push(node.expression);
    return !isFunction(node);
  });
  return returned;
}

/**
 * Proves that a stream has one owner, by tracing it back to its creation: each step on the way must hand it on
 * once and keep nothing. The points-to analysis cannot tell, since it has one value for all streams of one site.
 */
export class Ownership {
  readonly #flow: Flow;
  readonly #known = new Map<ts.Node, boolean>();

  constructor(flow: Flow) {
    this.#flow = flow;
  }

  /** Whether each evaluation of `source`, an expression or a parameter, gives a stream that nobody else has. */
  isFresh(source: ts.Node | undefined): boolean {
    if (!source) return false;
    const known = this.#known.get(source);
    if (known !== undefined) return known;
    this.#known.set(source, false);
    const isFresh = this.#trace(source);
    this.#known.set(source, isFresh);
    return isFresh;
  }

  /** Whether nothing but `handover` takes the stream out of `binding`, and that at most once. */
  isHandedOnOnce(binding: Binding | undefined, handover?: ts.Node): boolean {
    const { exportedBindings, exposedBindings } = this.#flow.world;
    if (!binding || !isFixed(binding) || exportedBindings.has(binding) || exposedBindings.has(binding))
      return false;
    const mayRepeat = (node: ts.Node): boolean =>
      node === binding.scope || defersCode(node) || ts.isIterationStatement(node, false);
    const isNeutral = (read: ts.Node): boolean => {
      const operation = operationOn(this.#flow, read);
      const write = operation && this.#flow.streams.writes.get(operation.call);
      if (!write) return NEUTRAL_OPERATIONS.includes(operation?.name ?? '');
      // A header may be written before the stream is handed on, while its mode is still off.
      const isEarlier =
        handover !== undefined &&
        write.call.end <= handover.pos &&
        ts.findAncestor(read, defersCode) === ts.findAncestor(handover, defersCode);
      return isEarlier && appendsOf(this.#flow.valuesIn(write.options)) === 'never';
    };
    const isDisposed = (ts.getCombinedNodeFlags(binding.declaration) & ts.NodeFlags.Using) !== 0;
    return (
      !isDisposed &&
      (!handover || ts.findAncestor(handover, mayRepeat) === binding.scope) &&
      binding.reads.every((read) => read === handover || isNeutral(read))
    );
  }

  #trace(node: ts.Node): boolean {
    if (ts.isParameter(node)) return this.#arguments(node, (argument) => argument);
    if (ts.isVariableDeclaration(node)) return this.isFresh(node.initializer);
    if (ts.isBindingElement(node)) return this.#traceNamedArgument(node);
    if (!ts.isExpression(node)) return false;
    const inner = unwrap(node);
    if (this.#flow.valuesOf(inner).some(isNullish)) return false;
    if (ts.isAwaitExpression(inner)) return this.isFresh(inner.expression);
    if (ts.isConditionalExpression(inner))
      return this.isFresh(inner.whenTrue) && this.isFresh(inner.whenFalse);
    if (ts.isIdentifier(inner))
      return this.isHandedOnOnce(bindingOf(inner), inner) && this.isFresh(bindingOf(inner)?.declaration);
    if (!ts.isCallExpression(inner)) return false;
    const callees = this.#flow.calleesAt(inner);
    if (this.#flow.streams.sites.get(inner)?.creation)
      return callees.every(({ kind }) => kind === 'modelled');
    return allOf(
      callees,
      (callee) =>
        callee.kind === 'instance' &&
        isFunction(callee.node) &&
        allOf(returnedBy(callee.node), (value) => this.isFresh(value)),
    );
  }

  /** `{ stream }` as a parameter, given an object literal at every call. */
  #traceNamedArgument(element: ts.BindingElement): boolean {
    const { parent: pattern, propertyName, name, initializer } = element;
    if (!ts.isObjectBindingPattern(pattern) || !ts.isParameter(pattern.parent) || initializer) return false;
    const key = (propertyName ?? name).getText();
    const isTakenOnce = pattern.elements.every(
      (other) =>
        other === element || (!other.dotDotDotToken && (other.propertyName ?? other.name).getText() !== key),
    );
    return (
      isTakenOnce &&
      this.#arguments(pattern.parent, (argument) => {
        const literal = unwrap(argument);
        if (!ts.isObjectLiteralExpression(literal) || literal.properties.some(ts.isSpreadAssignment))
          return undefined;
        const member = literal.properties.findLast((property) => property.name?.getText() === key);
        return member && ts.isPropertyAssignment(member) ? member.initializer : member?.name;
      })
    );
  }

  #arguments(
    parameter: ts.ParameterDeclaration,
    pick: (argument: ts.Expression) => ts.Node | undefined,
  ): boolean {
    const code = this.#flow.world.code.get(parameter.parent);
    if (!code || this.#flow.escapeOf(code) || !isFunction(code.node) || parameter.dotDotDotToken)
      return false;
    const index = parametersOf(code.node).indexOf(parameter);
    const isDefaultFresh = !parameter.initializer || this.isFresh(parameter.initializer);
    return (
      isDefaultFresh &&
      allOf(code.calls, ({ args, argumentNodes, spread }) => {
        const argument = argumentNodes[index];
        return argument
          ? this.isFresh(pick(argument))
          : !spread && args.length <= index && parameter.initializer !== undefined;
      })
    );
  }
}
