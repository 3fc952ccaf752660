// Calls: how they are wired, what they give, and who makes them.
import { ts } from '../syntax/ts.js';

import { closure, remember } from '../../../model/collections.js';
import { isSuperCall } from '../syntax/classes.js';
import { isBulkLoad, isLoad } from '../syntax/loads.js';
import {
  baseClassOf,
  constructorOf,
  endsAbruptly,
  evaluatedIn,
  type FunctionNode,
  isAccess,
  isFunction,
  isOperation,
  parametersOf,
  returnedBy,
  thisOwner,
  unwrap,
  wrapped,
} from '../syntax/nodes.js';
import { occurrencesIn } from '../syntax/occurrences.js';
import { bindingOf, isFixed } from '../syntax/scopes.js';
import { type Effect, effectOf, EFFECTS } from './built-ins.js';
import { wireLoad } from './declarations.js';
import type { Escape, Flow } from './flow.js';
import { resultOfRuntime } from './runtime.js';
import { threadEffects } from './threads.js';
import {
  constant,
  isNullish,
  isThing,
  memberOfUnknown,
  NOTHING,
  PRIMITIVE,
  type Thing,
  thing,
  UNDEFINED,
  union,
  unknown,
  type Value,
  type Values,
} from './values.js';
import { type Call, ITEMS, type Place, type Wiring } from './wiring.js';

export type CallNode = ts.CallExpression | ts.NewExpression;

export const isCallNode = (node: ts.Node): node is CallNode =>
  ts.isCallExpression(node) || ts.isNewExpression(node);

/** The effects of the built-ins that `node` may call. */
export function effectsAt(flow: Flow, node: CallNode): Effect[] {
  if (isLoad(node)) return [];
  const callees = flow.valuesOf(node.expression);
  return [
    ...new Set(callees.flatMap((callee) => effectOf(callee) ?? [])),
    ...threadEffects(flow, node, callees),
  ];
}

export function wireCall(wiring: Wiring, node: CallNode, effects: readonly Effect[]): void {
  const given = node.arguments ?? [];
  if (given[0] && isLoad(node)) return wiring.give(wireLoad(wiring, given[0]));
  if (given[0] && isBulkLoad(node)) wiring.lose(wireLoad(wiring, given[0]), 'anyone');
  const firstSpread = given.findIndex(ts.isSpreadElement);
  const args = firstSpread < 0 ? [...given] : given.slice(0, firstSpread);
  const later = given
    .slice(args.length)
    .map((each) => (ts.isSpreadElement(each) ? wiring.read(each.expression, ITEMS) : each));
  const rest = later.length > 0 ? wiring.either(later) : undefined;
  const callee = unwrap(node.expression);
  const isNew = ts.isNewExpression(node);
  const self = isAccess(callee) && !isNew ? callee.expression : undefined;
  const call = wiring.call(node.expression, args, { rest, self, isNew, form: 'written' });
  wiring.written = call;
  wiring.give(call);
  for (const effect of effects) {
    const argument = (index: number): Place => args[index] ?? rest ?? wiring.fixed(UNDEFINED);
    const all = wiring.either([...args, rest]);
    const result = effect({
      wiring,
      self: self ?? wiring.fixed(),
      args,
      first: argument(0),
      second: argument(1),
      all,
    });
    wiring.give(result ?? wiring.fixed(PRIMITIVE));
  }
}

/** What `call` may call. One that seems to call nothing shows a gap in the model, so it calls code out of view. */
export function calleesOf(flow: Flow, call: Call): Values {
  const all = flow.valuesOf(call.callee);
  const callees = all.filter((value) => value.kind !== 'constant' && value.kind !== 'primitive');
  const isSkipped = call.form !== 'written' && all.length > 0;
  return callees.length > 0 || isSkipped || !flow.solver.isLastResort()
    ? callees
    : [unknown(call.at, 'package')];
}

export function basesOf(flow: Flow, node: ts.Node): Values {
  const base = ts.isClassLike(node) ? baseClassOf(node) : undefined;
  return base ? flow.valuesOf(base).filter((value) => !isNullish(value)) : NOTHING;
}

/** A class or function, and all that it extends, as far as that is in view. */
export function lineageOf(flow: Flow, node: ts.Node): ts.Node[] {
  return [
    ...closure([node], (each) =>
      basesOf(flow, each)
        .filter(isThing)
        .map((base) => base.node),
    ),
  ];
}

export function subclassesOf(flow: Flow, maker: Thing): ts.ClassLikeDeclaration[] {
  return flow.trailOf(maker).copies.flatMap(({ at }) => (ts.isClassLike(at) ? [at] : []));
}

/** The function that takes the arguments of a call of `callee`, or else the values that do. */
export function codeOf(flow: Flow, callee: Value): (FunctionNode | Value)[] {
  const ownCode = (value: Value): FunctionNode | undefined => {
    if (!isThing(value)) return undefined;
    if (value.form === 'class' && ts.isClassLike(value.node)) return constructorOf(value.node);
    return value.form === 'function' && isFunction(value.node) ? value.node : undefined;
  };
  const isPassedOn = (value: Value): value is Thing =>
    isThing(value) && value.form === 'class' && !ownCode(value);
  const chain = closure([callee], (value) => (isPassedOn(value) ? basesOf(flow, value.node) : []));
  return [...chain].flatMap((value) => (isPassedOn(value) ? [] : [ownCode(value) ?? value]));
}

export interface Callers {
  readonly calls: readonly Call[];
  /** Where code out of view gets the function, and so may call it too. */
  readonly escape?: Escape;
}

export function callersOf(flow: Flow, code: ts.Node): Callers {
  if (!ts.isConstructorDeclaration(code)) {
    const { calls, escapes } = flow.trailOf(thing('function', code));
    return { calls, escape: escapes[0] };
  }
  // A subclass without a constructor passes its arguments on.
  const heirs = closure([thing('class', code.parent)], (maker) =>
    subclassesOf(flow, maker).flatMap((heir) => (constructorOf(heir) ? [] : [thing('class', heir)])),
  );
  const trails = [...heirs].map((maker) => flow.trailOf(maker));
  return { calls: trails.flatMap(({ calls }) => calls), escape: trails.flatMap(({ escapes }) => escapes)[0] };
}

/** The `super` of each `super(…)` in the constructor of `node`. */
export function superCalleesIn(node: ts.ClassLikeDeclaration): ts.Node[] {
  const body = constructorOf(node)?.body;
  return body
    ? evaluatedIn(body)
        .filter(isSuperCall)
        .map(({ expression }) => expression)
    : [];
}

const argumentReaders = new WeakMap<ts.SourceFile, ReadonlySet<ts.Node>>();

export function readsArguments(code: FunctionNode): boolean {
  const source = code.getSourceFile();
  return remember(
    argumentReaders,
    source,
    () => new Set(occurrencesIn(source, 'arguments').map(thisOwner)),
  ).has(code);
}

/** A function stored as a stream's `writev` sees only what the stream's writes pass, and those are judged themselves. */
function wrapsWritev(code: FunctionNode): boolean {
  const { parent } = wrapped(code);
  if (isOperation(parent, ts.SyntaxKind.EqualsToken))
    return /(?<!\bthis|\bexports|(?<!\bStream)\.prototype)\.writev$/.test(parent.left.getText());
  return (
    ts.isCallExpression(parent) &&
    /\b(?:spyOn|method|stub|replace)\([^()]*['"]writev['"]/.test(parent.getText())
  );
}

/** What the callers of a function give for one of its parameters. */
export function argumentsOf(flow: Flow, parameter: ts.ParameterDeclaration, takesRest = false): Values {
  const code = parameter.parent;
  if (!isFunction(code)) return [unknown(parameter, 'package')];
  const index = parametersOf(code).indexOf(parameter);
  if (index === 0 && wrapsWritev(code)) return [constant(0)];
  const { calls, escape } = callersOf(flow, code);
  const made = calls.filter(({ form }) => form !== 'bound');
  const given = made.flatMap(({ args, rest }): Values[] => {
    const places = takesRest ? [...args.slice(index), rest] : [args[index] ?? rest];
    const mayLack = !takesRest && index >= args.length;
    return [
      ...places.map((place) => (place ? flow.valuesOf(place) : NOTHING)),
      mayLack ? [UNDEFINED] : NOTHING,
    ];
  });
  // Code that nothing in view calls is there for someone else.
  const stranger = escape?.to ?? (made.length === 0 && flow.solver.isLastResort() ? 'users' : undefined);
  return union([...given, stranger ? [unknown(parameter, stranger)] : NOTHING]);
}

/** The index of the parameter that `returned` gives back as it came. Each call then gets its own argument back. */
export function echoedIndex(code: FunctionNode, returned: ts.Expression | undefined): number {
  let last = returned && unwrap(returned);
  while (last && isOperation(last, ts.SyntaxKind.CommaToken)) last = unwrap(last.right);
  const binding = last && bindingOf(last);
  const isPlain = binding && isFixed(binding) && !code.asteriskToken && !ts.isAccessor(code);
  return parametersOf(code).findIndex(
    (each) => isPlain && each === binding.declaration && !each.initializer && !each.dotDotDotToken,
  );
}

export function resultOfCode(flow: Flow, code: FunctionNode, call?: Call): Values {
  if (code.asteriskToken) return [thing('list', code)];
  const results = returnedBy(code).map((returned) => {
    const index = echoedIndex(code, returned);
    const place = index < 0 || !call ? returned : (call.args[index] ?? call.rest);
    return place ? flow.valuesOf(place) : [UNDEFINED];
  });
  // A declared return type is the compiler's word that the end is not reached without a value.
  const isPromised =
    code.type !== undefined && !/\b(?:void|undefined|any|unknown)\b/.test(code.type.getText());
  const mayEnd = code.body && ts.isBlock(code.body) && !isPromised && !endsAbruptly(code.body);
  return union([...results, mayEnd ? [UNDEFINED] : NOTHING]);
}

export function resultOf(flow: Flow, call: Call): Values {
  const isSkippable = ts.isOptionalChain(call.at) && flow.valuesOf(call.callee).some(isNullish);
  const results = calleesOf(flow, call).map((callee): Values => {
    if (callee.kind === 'runtime' || (callee.kind === 'built-in' && !EFFECTS.has(callee.name)))
      return resultOfRuntime(flow, call, callee);
    if (callee.kind === 'built-in') return call.form === 'written' ? NOTHING : [unknown(call.at, 'platform')];
    if (callee.kind === 'unknown') {
      if (
        callee.module === 'node:events' &&
        isCallNode(call.at) &&
        threadEffects(flow, call.at, [callee]).length > 0
      )
        return NOTHING;
      const result = memberOfUnknown(
        callee,
        '()',
        (callee.module === '' && callee.path.startsWith('Reflect')) ||
          (callee.isAnyMember === true && /\.(?:get|at|values)$/.test(callee.path)),
      );
      return union([[unknown(call.at, result.from, result)], resultOfRuntime(flow, call, callee)]);
    }
    if (!isThing(callee)) return NOTHING;
    const returned =
      isFunction(callee.node) && callee.form === 'function' ? resultOfCode(flow, callee.node, call) : NOTHING;
    if (!call.isNew) return returned;
    const own = ts.isClassLike(callee.node) ? constructorOf(callee.node) : undefined;
    const replacements = (own ? resultOfCode(flow, own, call) : returned).filter(
      ({ kind }) => kind !== 'constant',
    );
    return union([[thing('instance', callee.node)], replacements]);
  });
  return union([...results, isSkippable ? [UNDEFINED] : NOTHING]);
}
