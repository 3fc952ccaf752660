import { ts } from '../syntax/ts.js';

import { allOf } from '../../../model/collections.js';
import { callersOf, readsArguments } from '../flow/calls.js';
import { calleesAt, membersGivenBy } from '../flow/lookups.js';
import { isCreation } from '../flow/runtime.js';
import { NEUTRAL_OPERATIONS, type Write } from '../flow/streams.js';
import { isNullish, isThing } from '../flow/values.js';
import { exposureOfVariable } from '../flow/variables.js';
import { isNode } from '../flow/wiring.js';
import {
  defersCode,
  endsAbruptly,
  isAccess,
  isFunction,
  isIteration,
  nameIn,
  parametersOf,
  returnedBy,
  runsAtOnce,
  runTogether,
  unwrap,
} from '../syntax/nodes.js';
import { type Binding, bindingOf, isFixed } from '../syntax/scopes.js';
import type { Facts } from './facts.js';
import { codeCalledBy } from './callees.js';
import { appendsOf } from './options.js';

/**
 * For the `stream` in `writeHeader(stream)`: the plain writes that the function makes on it. Undefined unless
 * the function only borrows it, which is to read, seek and write plainly before it returns.
 */
export function writesOfBorrower(facts: Facts, reference: ts.Node, depth = 0): Write[] | undefined {
  const { flow, streams } = facts;
  const call = reference.parent;
  if (!ts.isCallExpression(call) || call.arguments.some(ts.isSpreadElement) || depth > 3) return undefined;
  const code = codeCalledBy(flow, call);
  if (!code || !runsAtOnce(code) || readsArguments(code)) return undefined;
  const parameter = parametersOf(code)[call.arguments.indexOf(reference as ts.Expression)];
  const binding = parameter && !parameter.dotDotDotToken ? bindingOf(parameter.name) : undefined;
  if (!binding || !isFixed(binding) || exposureOfVariable(binding)) return undefined;
  const writes: Write[] = [];
  for (const read of binding.reads) {
    if (ts.findAncestor(read, defersCode) !== code) return undefined;
    const { name = '', write } = streams.operationOn(read) ?? {};
    const made = write
      ? appendsOf(write.options()) === 'never' && [write]
      : NEUTRAL_OPERATIONS.includes(name)
        ? []
        : writesOfBorrower(facts, read, depth + 1);
    if (!made) return undefined;
    writes.push(...made);
  }
  return writes;
}

/**
 * Proves that a stream has one owner, by tracing it back to its creation: each step on the way must hand it on
 * once and keep nothing. The flow cannot tell, since it has one value for all streams of one site.
 */
export class Ownership {
  /** The calls by which code closes a stream that it has given to a constructor, each with that `new`. */
  readonly lateCloses = new Map<ts.Node, ts.NewExpression>();
  readonly #facts: Facts;
  readonly #known = new Map<ts.Node, boolean>();

  constructor(facts: Facts) {
    this.#facts = facts;
  }

  /** Whether each evaluation of `source`, an expression or a parameter, gives no stream that anybody else has. */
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
    const { flow, streams } = this.#facts;
    if (!binding || !isFixed(binding) || exposureOfVariable(binding)) return false;
    if (handover && membersGivenBy(flow, binding.declaration).length > 0) return false;
    const mayRepeat = (node: ts.Node): boolean =>
      node === binding.scope || defersCode(node) || isIteration(node);
    const isNeutral = (read: ts.Node): boolean => {
      const { name = '', write, call } = streams.operationOn(read) ?? {};
      const asksPosition =
        name === 'getInfo' &&
        call &&
        /^(?:seek|contentSize)$/.test(nameIn(call.parent) ?? '') &&
        isAccess(call.parent);
      if (NEUTRAL_OPERATIONS.includes(name) || asksPosition) return true;
      // A header may be written before the stream is handed on, while its mode is still off.
      const statement = handover && ts.findAncestor(handover, ts.isStatement);
      const isEarlier = statement !== undefined && read.end <= statement.pos && runTogether(read, statement);
      // So may it be closed, where a failure is passed on.
      const handler = ts.findAncestor(read, ts.isCatchClause);
      if (isEarlier && name === 'close')
        return handler?.parent.parent === statement.parent && endsAbruptly(handler.block);
      if (
        name === 'close' &&
        handover &&
        ts.isNewExpression(handover.parent) &&
        read.pos >= handover.parent.end
      ) {
        this.lateCloses.set(call as ts.Node, handover.parent);
        return !ts.findAncestor(read, (node) =>
          node === binding.scope ? 'quit' : ts.isFunctionDeclaration(node),
        );
      }
      return (
        isEarlier &&
        (write ? appendsOf(write.options()) === 'never' : writesOfBorrower(this.#facts, read) !== undefined)
      );
    };
    const isDisposed = (ts.getCombinedNodeFlags(binding.declaration) & ts.NodeFlags.Using) !== 0;
    return (
      !isDisposed &&
      (!handover || ts.findAncestor(handover, mayRepeat) === binding.scope) &&
      binding.reads.every((read) => read === handover || isNeutral(read))
    );
  }

  #trace(node: ts.Node): boolean {
    const { flow } = this.#facts;
    if (ts.isParameter(node)) return this.#arguments(node, (argument) => argument);
    if (ts.isVariableDeclaration(node)) return this.isFresh(node.initializer);
    if (ts.isBindingElement(node)) return this.#traceNamedArgument(node);
    if (!ts.isExpression(node)) return false;
    const inner = unwrap(node);
    if (allOf(flow.valuesOf(inner), isNullish)) return true;
    if (ts.isAwaitExpression(inner))
      return ts.isCallExpression(unwrap(inner.expression)) && this.isFresh(inner.expression);
    if (ts.isConditionalExpression(inner))
      return this.isFresh(inner.whenTrue) && this.isFresh(inner.whenFalse);
    if (ts.isIdentifier(inner))
      return this.isHandedOnOnce(bindingOf(inner), inner) && this.isFresh(bindingOf(inner)?.declaration);
    return (
      ts.isCallExpression(inner) &&
      allOf(
        calleesAt(flow, inner),
        (callee) =>
          isCreation(callee) ||
          (isThing(callee) &&
            isFunction(callee.node) &&
            allOf(returnedBy(callee.node), (value) => this.isFresh(value))),
      )
    );
  }

  /** `{ stream }` as a parameter, given an object literal at every call. */
  #traceNamedArgument(element: ts.BindingElement): boolean {
    const { parent: pattern, initializer } = element;
    if (!ts.isObjectBindingPattern(pattern) || !ts.isParameter(pattern.parent) || initializer) return false;
    const key = nameIn(element);
    const isTakenOnce = pattern.elements.every(
      (other) => other === element || (!other.dotDotDotToken && nameIn(other) !== key),
    );
    return (
      isTakenOnce &&
      this.#arguments(pattern.parent, (argument) => {
        if (!ts.isObjectLiteralExpression(argument) || argument.properties.some(ts.isSpreadAssignment))
          return undefined;
        const member = argument.properties.findLast((property) => nameIn(property) === key);
        return member && ts.isPropertyAssignment(member) ? member.initializer : member?.name;
      })
    );
  }

  #arguments(parameter: ts.ParameterDeclaration, pick: (argument: ts.Node) => ts.Node | undefined): boolean {
    const code = parameter.parent;
    if (!isFunction(code) || parameter.dotDotDotToken || readsArguments(code)) return false;
    const { calls, escape } = callersOf(this.#facts.flow, code);
    const index = parametersOf(code).indexOf(parameter);
    return (
      !escape &&
      (!parameter.initializer || this.isFresh(parameter.initializer)) &&
      allOf(calls, ({ args, rest, form }) => {
        const argument = args[index];
        return argument ? form === 'written' && isNode(argument) && this.isFresh(pick(argument)) : !rest;
      })
    );
  }
}
