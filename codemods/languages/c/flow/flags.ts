// What a write's test depends on, and whether it can be read at another place instead.
import { allOf, memoized, memoizedByName, only } from '../../../model/collections.js';
import { inCallersTerms } from '../../native/flow/branch-tests.js';
import { spanBetween } from '../../native/flow/stale-reads.js';
import { MESSAGES, negated, type Test } from '../../native/flow/streams.js';
import { callOf, lastNameOf } from '../../native/syntax/calls.js';
import { isInNamespaceOf } from '../../native/syntax/namespaces.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { contains, startingIn } from '../../native/syntax/spans.js';
import { allOrObstacle, Obstacle } from '../../native/uses/verdicts.js';
import { classAround } from '../modules/classes.js';
import { resultsOfGetter } from '../modules/getters.js';
import { constantValueOf, type Member, memberAt, ownerAt } from '../modules/members.js';
import { callsOf, positionOf } from '../modules/parameters.js';
import { macrosIn, type Unit, unitAt } from '../modules/unit.js';
import { isConstant, isFunction } from '../syntax/declarations.js';
import { unwrap, wrappedBy } from '../syntax/expressions.js';
import { Source, sourceOf } from '../syntax/source.js';
import { isParameter, localAt, localsOf, type Variable } from '../syntax/variables.js';
import { isFixed } from './changes.js';
import { appendsOf, fixedValueOf, mayLoseBits, truthOf } from './conditions.js';
import { callsProgram } from './effects.js';

/** A variable or a field that a test reads, or one part of it. */
export interface Flag {
  readonly at: SyntaxNode;
  readonly variable: Variable | Member;
  readonly path: readonly string[];
}

const OPERATIONS = [
  'binary_expression',
  'unary_expression',
  'parenthesized_expression',
  'conditional_expression',
];
const SYSTEM_HEADER = /(?<=#\s*include\s*)<[^>]*>/;
const MAX_GETTERS = 8;
const LITERALS = ['number_literal', 'char_literal', 'true', 'false', 'null', 'nullptr'];

/** The flags that `node` reads. `owner` is the text of the object whose members may be among them, if not `this`. */
export function flagsIn(
  node: SyntaxNode,
  owner: string | undefined,
  path: readonly string[] = [],
  depth = 0,
): Flag[] | Obstacle {
  const unknown = new Obstacle(node, MESSAGES.unknownCondition);
  const all = (nodes: readonly SyntaxNode[], deeper = depth): Flag[] | Obstacle =>
    allOrObstacle(nodes.map((each) => flagsIn(each, owner, path, deeper)));
  const inner = wrappedBy(node);
  if (inner) return all([inner]);
  if (node.is(...LITERALS)) return [];
  if (node.is('qualified_identifier')) return /^(?:k[A-Z]|[A-Z])/.test(lastNameOf(node).text) ? [] : unknown;
  if (node.is(...OPERATIONS)) return /^[/%]$/.test(node.operator ?? '') ? unknown : all(node.parts);
  const name = lastNameOf(node.child('function') ?? node);
  const object = ownerAt(name);
  const call = callOf(node);
  if (call) {
    const isFree = !object && !memberAt(name)?.owner;
    const isOwnMethod = !object && owner === undefined && call.args.length === 0;
    const results = (isFree || isOwnMethod) && depth < MAX_GETTERS ? resultsOfGetter(node) : undefined;
    const read = results ? all(results, depth + 1) : unknown;
    // A getter's only locals are its parameters, which stand for the arguments.
    const outer = read instanceof Obstacle ? read : read.filter(({ variable }) => !('mentions' in variable));
    return allOrObstacle([
      outer,
      allOrObstacle(call.args.map((argument) => flagsIn(argument, owner, [], depth))),
    ]);
  }
  if (object && object.text !== owner)
    return node.operator === '.' ? flagsIn(object, owner, [name.text, ...path], depth) : unknown;
  if (!node.is('identifier', 'field_expression')) return unknown;
  const variable = localAt(name) ?? memberAt(name);
  if (!variable) return isSharedConstant(name) && isSteadyMacro(name) ? [] : unknown;
  const [declaration] = variable.declarations;
  const isGlobalConstant =
    !('mentions' in variable) &&
    (variable.owner ? !!constantValueOf(variable) : isConstant(variable.declarations[0]));
  if (isGlobalConstant) return [];
  const isVolatile = /\b(?:atomic\w*|volatile|_Atomic)\b/.test(declaration?.owner.text ?? '');
  return !declaration || isVolatile || isFunction(declaration) ? unknown : [{ at: name, variable, path }];
}

const isSharedConstant = (name: SyntaxNode): boolean => {
  if (/^[A-Z][A-Z\d_]+$/.test(name.text)) return true;
  const declarations = unitAt(name).declarationsOf(name.text);
  return declarations.length > 0 ? declarations.every(isConstant) : /^k[A-Z]/.test(name.text);
};

/** A macro stands for a constant unless its body names something in lower case. */
const isSteadyMacro = (name: SyntaxNode): boolean =>
  unitAt(name)
    .macrosNamed(name.text)
    .every(({ body }) => !/\b(?!\w+_t\b|unsigned|int|true|false)[a-z_]\w*/.test(body));

/** `test`, with a local that only copies a condition replaced by that condition. */
export function throughLocals(test: Test): Test {
  const local = localAt(test.node);
  const value = local && !test.pattern ? fixedValueOf(local) : undefined;
  const inner = local && value && !mayLoseBits(local, value) ? truthOf(unwrap(value)) : undefined;
  const result = test.isNegated ? negated(inner) : inner;
  return typeof result === 'object' ? throughLocals(result) : test;
}

/** As `throughLocals`, and then through a parameter of a method whose every caller passes one condition on members. */
export function throughParameters(outer: Test): Test {
  const test = throughLocals(outer);
  const parameter = localAt(test.node);
  const declaration = only(parameter?.declarations ?? []);
  if (!parameter || !declaration?.isPlain || !isParameter(parameter) || !isFixed(parameter)) return test;
  const mayChangeMembers = (node: SyntaxNode): boolean =>
    node.is('assignment_expression', 'update_expression') || (callsProgram(node) && mayReachMembers(node));
  const passed = (parameter.scope.is('function_definition') ? callsOf(parameter.scope) : [])?.map(
    ({ node, args }) => {
      const [callee, argument] = [node.child('function'), args[positionOf(parameter)]];
      if (!callee || !argument || ownerAt(lastNameOf(callee)) || classAround(node) !== classAround(test.node))
        return undefined;
      if (mayLoseBits(parameter, argument)) return undefined;
      const asOptions = appendsOf(argument);
      const given = typeof asOptions === 'object' ? asOptions : truthOf(argument);
      const isReadThere =
        typeof given === 'object' &&
        contains(argument, given.readAt ?? given.node) &&
        meansSameAt(given.node, parameter.scope) &&
        !args.some((each) => each.descendants().some(mayChangeMembers));
      return isReadThere ? given : undefined;
    },
  );
  return inCallersTerms(test, declaration.name, passed ?? []);
}

const programCallsIn = memoized((scope: SyntaxNode) =>
  scope
    .descendants()
    .filter(callsProgram)
    .sort((a, b) => a.start - b.start),
);

/** A function that is called by name and given no object, pointer or reference is taken to leave members alone. */
export function mayReachMembers(node: SyntaxNode): boolean {
  const callee = node.child('function');
  if (
    !callee?.is('identifier', 'qualified_identifier') ||
    localAt(callee) ||
    memberAt(lastNameOf(callee))?.owner
  )
    return true;
  const isHandedOver = (part: SyntaxNode): boolean => {
    const [declaration] = (part.is('identifier') && (localAt(part) ?? memberAt(part))?.declarations) || [];
    const isData = /^(?:char|void|u?int\d+_t|zx_iovec_t|(?:std::)?string(?:_view)?)$/.test(
      declaration?.type ?? '',
    );
    return (
      part.is('this', 'lambda_expression') ||
      part.operator === '&' ||
      (!!declaration && !declaration.isPlain && !isData)
    );
  };
  return (node.child('arguments')?.descendants() ?? []).some(isHandedOver);
}

/** The first call of the program's own code that may run after `from` and before `to`, in one function. */
export function callBetween(
  from: SyntaxNode,
  to: SyntaxNode,
  flags: readonly Flag[],
): SyntaxNode | undefined {
  const scope = from.enclosing('function_definition', 'lambda_expression');
  if (!scope || scope !== to.enclosing('function_definition', 'lambda_expression')) return to;
  const isGlobal = flags.some(({ variable }) =>
    'mentions' in variable ? /^static\b/.test(variable.declarations[0]?.owner.text ?? '') : !variable.owner,
  );
  return startingIn(programCallsIn(scope), spanBetween(from, to)).find(
    (call) => !contains(call, to) && (isGlobal || mayReachMembers(call)),
  );
}

/** Whether each name in `expression` would mean the same if it were written at `place`. */
export function meansSameAt(expression: SyntaxNode, place: SyntaxNode): boolean {
  return expression
    .descendants()
    .filter((node) => node.is('identifier'))
    .every((name) => {
      const local = localAt(name);
      if (!local && sourceOf(name) !== sourceOf(place) && !memberAt(name)?.owner)
        return isSharedWith(place, name) && !localVisibleAt(name.text, place);
      return (
        (!!local || !!memberAt(name)?.owner || isInScopeAt(place, name)) &&
        localVisibleAt(name.text, place) === local
      );
    });
}

/** Whether the global or macro `name` can be named in the same way at `place`, in the same file. */
function isInScopeAt(place: SyntaxNode, name: SyntaxNode): boolean {
  const declared = only(memberAt(name)?.declarations ?? [])?.name;
  const source = sourceOf(place);
  const isMacro = macrosIn(source).some((each) => each.name === name.text);
  const first = isMacro ? source.allTokens().named(name.text)[0] : declared?.root === place.root && declared;
  if (first && first.start > place.start) return false;
  const isQualified = name.parent?.is('qualified_identifier') === true;
  return isInNamespaceOf(name, place) || (!isQualified && isInNamespaceOf(declared ?? place, place));
}

/** Whether the constant or function `name` comes from a header that the file of `place` has too. */
function isSharedWith(place: SyntaxNode, { text: name, root }: SyntaxNode): boolean {
  const [there, here] = [unitAt(root), unitAt(place)];
  const definitionsIn = (unit: Unit): object[] => [
    ...unit.macrosNamed(name),
    ...unit.declarationsOf(name).map((each) => each.name),
  ];
  const [theirs, ours] = [definitionsIn(there), definitionsIn(here)];
  if (theirs.length !== ours.length || !theirs.every((each) => ours.includes(each))) return false;
  const systemHeadersOf = (unit: Unit): string[] =>
    unit.visible(SYSTEM_HEADER).flatMap(({ text }) => text.match(new RegExp(SYSTEM_HEADER, 'g')) ?? []);
  // One from out of view, such as `O_APPEND`, needs the same system headers, unless the file already uses it.
  if (ours.length === 0)
    return (
      /^[A-Z][A-Z\d_]+$/.test(name) &&
      (here.source.allTokens().named(name).length > 0 ||
        allOf(systemHeadersOf(there), (header) => systemHeadersOf(here).includes(header)))
    );
  const isOwn = there.macrosNamed(name).some((macro) => macrosIn(here.source).includes(macro));
  const isKnownBy = (declared: SyntaxNode): boolean =>
    isInNamespaceOf(declared, place) && (declared.root !== place.root || declared.start < place.start);
  return (
    (!isOwn || (here.source.allTokens().named(name)[0]?.start ?? 0) < place.start) &&
    here.declarationsOf(name).every((each) => isKnownBy(each.name))
  );
}

const localsByScope = memoizedByName(
  (source: Source, name) => new Map([...localsOf(source).named(name)].map((each) => [each.scope, each])),
);

/** The local that `name` would mean at `place`. */
export function localVisibleAt(name: string, place: SyntaxNode): Variable | undefined {
  const byScope = localsByScope(sourceOf(place), name);
  return [place, ...place.ancestors()]
    .map((scope) => byScope.get(scope))
    .find((local) => local && (local.declarations[0]?.name.start ?? 0) < place.start);
}
