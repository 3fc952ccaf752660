// What a write's test depends on, and whether it can be read at another place instead.
import { closure } from '../../../model/collections.js';
import { memoized, only } from '../../native/collections.js';
import { contains, startingIn } from '../../native/spans.js';
import { negated, type Test } from '../../native/streams.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { Obstacle } from '../../native/verdicts.js';
import { constantValueOf, type Member, memberAt, ownerAt } from '../modules/members.js';
import { unitAt } from '../modules/unit.js';
import { isConstant, isFunction } from '../syntax/declarations.js';
import { callOf, lastNameOf, unwrap, wrappedBy } from '../syntax/expressions.js';
import { localAt, localsOf, type Variable } from '../syntax/variables.js';
import { sourceOf } from '../syntax/source.js';
import { fixedValueOf, truthOf } from './conditions.js';
import { callsProgram, resultsOfGetter } from './effects.js';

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
const LITERALS = ['number_literal', 'char_literal', 'true', 'false', 'null', 'nullptr'];

/** The flags that `node` reads. `owner` is the text of the object whose members may be among them, if not `this`. */
export function flagsIn(
  node: SyntaxNode,
  owner: string | undefined,
  path: readonly string[] = [],
  depth = 0,
): Flag[] | Obstacle {
  const unknown = new Obstacle(node, 'It is not known when this condition changes.');
  const all = (nodes: readonly SyntaxNode[], deeper = depth): Flag[] | Obstacle => {
    const lists = nodes.map((each) => flagsIn(each, owner, path, deeper));
    return (
      lists.find((list) => list instanceof Obstacle) ??
      lists.flatMap((list) => (list instanceof Obstacle ? [] : list))
    );
  };
  const inner = wrappedBy(node);
  if (inner) return all([inner]);
  if (node.is(...LITERALS)) return [];
  if (node.is('qualified_identifier')) return /^(?:k[A-Z]|[A-Z])/.test(lastNameOf(node).text) ? [] : unknown;
  if (node.is(...OPERATIONS)) return /^[/%]$/.test(node.operator ?? '') ? unknown : all(node.parts);
  const name = lastNameOf(node.child('function') ?? node);
  const object = ownerAt(name);
  if (callOf(node)) {
    const isOwn = !object && owner === undefined && callOf(node)?.args.length === 0 && depth < 8;
    const results = isOwn ? resultsOfGetter(node) : undefined;
    return results ? all(results, depth + 1) : unknown;
  }
  if (object && object.text !== owner)
    return node.operator === '.' ? flagsIn(object, owner, [name.text, ...path], depth) : unknown;
  if (!node.is('identifier', 'field_expression')) return unknown;
  const variable = localAt(name) ?? memberAt(name);
  if (!variable)
    return /^[A-Z][A-Z\d_]+$/.test(name.text) || isSharedConstant(name)
      ? isSteadyMacro(name)
        ? []
        : unknown
      : unknown;
  const [declaration] = variable.declarations;
  const isGlobalConstant =
    !('mentions' in variable) &&
    (variable.owner ? !!constantValueOf(variable) : isConstant(variable.declarations[0]));
  if (isGlobalConstant) return [];
  const isVolatile = /\b(?:atomic\w*|volatile|_Atomic)\b/.test(declaration?.owner.text ?? '');
  return !declaration || isVolatile || isFunction(declaration) ? unknown : [{ at: name, variable, path }];
}

const isSharedConstant = (name: SyntaxNode): boolean => {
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
  const value = local && fixedValueOf(local);
  const inner = value && truthOf(unwrap(value));
  const result = test.isNegated ? negated(inner) : inner;
  return typeof result === 'object' ? throughLocals(result) : test;
}

const programCallsIn = memoized((scope: SyntaxNode) =>
  scope
    .descendants()
    .filter(callsProgram)
    .sort((a, b) => a.start - b.start),
);

/** A function that is called by name and given no object, pointer or reference is taken to leave members alone. */
function mayReachFlags(node: SyntaxNode): boolean {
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
    (call) => !contains(call, to) && (isGlobal || mayReachFlags(call)),
  );
}

/** From the end of `from` to the end of `to`, or of the loop that repeats `to` without `from`. */
export function spanBetween(from: SyntaxNode, to: SyntaxNode): { start: number; end: number } {
  const loop = to
    .ancestors()
    .findLast((node) => /^(?:for|while|do)_/.test(node.type) && !contains(node, from));
  return { start: from.end, end: (loop ?? to).end };
}

/** Whether each name in `expression` would mean the same if it were written at `place`. */
export function meansSameAt(expression: SyntaxNode, place: SyntaxNode): boolean {
  const names = closure([expression], (node) => node.parts);
  return [...names]
    .filter((node) => node.is('identifier'))
    .every((name) => {
      const local = localAt(name);
      if (!local && sourceOf(name) !== sourceOf(place) && !memberAt(name)?.owner) return false;
      const isDeclaredLater =
        !local &&
        (only(memberAt(name)?.declarations ?? [])?.name.start ?? 0) > place.start &&
        !memberAt(name)?.owner;
      return !isDeclaredLater && localVisibleAt(name.text, place) === local;
    });
}

const localsByScope = memoized<object, Map<string, Map<SyntaxNode, Variable>>>(() => new Map());

/** The local that `name` would mean at `place`. */
export function localVisibleAt(name: string, place: SyntaxNode): Variable | undefined {
  const locals = localsOf(sourceOf(place));
  const tables = localsByScope(locals);
  const byScope = tables.get(name) ?? new Map([...locals.named(name)].map((each) => [each.scope, each]));
  tables.set(name, byScope);
  return [place, ...place.ancestors()]
    .map((scope) => byScope.get(scope))
    .find((local) => local && (local.declarations[0]?.name.start ?? 0) < place.start);
}
