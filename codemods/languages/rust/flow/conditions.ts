// Reads off a write's options whether it appends: always, never, or by a test.
import { allOf, memoized, memoizedWithCycles, only } from '../../../model/collections.js';
import { type Appends, negated } from '../../native/flow/streams.js';
import { callOf } from '../../native/syntax/calls.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { lastStartedBy } from '../../native/syntax/spans.js';
import { statementInBlock } from '../../native/syntax/statements.js';
import { argumentsFor, callersOf, resultOfGetter } from '../modules/functions.js';
import { type Binding, bindingAt, isParameter } from '../syntax/bindings.js';
import { isPure, unwrap } from '../syntax/expressions.js';
import { sourceOf } from '../syntax/source.js';
import {
  addedBySelfAssignment,
  constantAt,
  endsInWrite,
  mutationsOf,
  servesOnlyWrites,
} from '../uses/option-flow.js';
import { occurrencesIn } from '../uses/uses.js';

export function appendsOf(options: SyntaxNode): Appends {
  const node = unwrap(options);
  if (node.is('scoped_identifier'))
    return (
      lastStartedBy(occurrencesIn(sourceOf(node)), node.end - 1)?.constant?.end === node.end || undefined
    );
  if (/^[\w:]+::(?:empty|default)\(\)$/.test(node.text)) return false;
  if (node.is('if_expression')) {
    const [first, second] = ['consequence', 'alternative']
      .map((role) => node.child(role))
      .map((branch) => branch && appendsOf(branch));
    const truth = truthOf(node.child('condition') ?? node);
    if (typeof first !== 'boolean' || typeof second !== 'boolean' || truth === undefined) return undefined;
    return first === second ? first : first ? truth : negated(truth);
  }
  if (node.is('match_expression')) return appendsOfMatch(node);
  const result = resultOfGetter(node);
  if (result) return appendsOfGetter(result, node);
  const constant = constantAt(node);
  if (constant) return appendsOfConstant(constant);
  const binding = bindingAt(node);
  const appends = binding && appendsOfBinding(binding);
  const mutation = binding?.isMutable ? only(mutationsOf(binding)) : undefined;
  return mutation && mutation.end > node.start ? undefined : appends;
}

/** `match mode { Mode::Append => APPEND, _ => empty() }` */
function appendsOfMatch(match: SyntaxNode): Appends {
  const arms = match.child('body')?.parts ?? [];
  const [first, ...rest] = arms.map((arm) => appendsOf(arm.child('value') ?? arm));
  const pattern = arms[0]?.child('pattern');
  const isTwoWay = typeof first === 'boolean' && allOf(rest, (appends) => appends === !first);
  const isChosen = isTwoWay && pattern ? truthOfArm(pattern) : undefined;
  return first ? isChosen : negated(isChosen);
}

/** Whether the arm with `pattern` is chosen, if no earlier arm can match the same value. */
function truthOfArm(pattern: SyntaxNode): Appends {
  const match = pattern.enclosing('match_expression');
  const subject = match?.child('value');
  const patterns = match?.child('body')?.parts.flatMap((arm) => arm.child('pattern') ?? []) ?? [];
  if (!subject || !isPure(subject) || patterns.some((each) => each.child('condition'))) return undefined;
  const isFirst = pattern === patterns[0];
  if (/^(?:true|false)$/.test(pattern.text) && isFirst)
    return pattern.text === 'true' ? truthOf(subject) : negated(truthOf(subject));
  const names = patterns.slice(0, patterns.indexOf(pattern) + 1).flatMap(({ text }) => text.split('|'));
  // Two constants may be equal, but two variants are not.
  const path = isFirst ? /^\s*\w+(?:::\w+)+\s*$/ : /^\s*(?:\w+::)+[A-Z]\w*[a-z]\w*\s*$/;
  return names.every((name) => path.test(name))
    ? { node: unwrap(subject), isNegated: false, pattern }
    : undefined;
}

/** A getter goes with the writes that it serves, so it must serve nothing else. */
function appendsOfGetter(result: SyntaxNode, call: SyntaxNode): Appends {
  const { calls, isOpen } = callersOf(result.enclosing('function_item') ?? result);
  const appends =
    !isOpen && calls.every(({ node }) => node.root === result.root && endsInWrite(node))
      ? appendsOf(result)
      : undefined;
  return typeof appends === 'object' ? { ...appends, readAt: call } : appends;
}

const appendsOfConstant = memoizedWithCycles(
  () => undefined,
  (constant: SyntaxNode): Appends => {
    const name = constant.child('name') ?? constant;
    const isOnlyPassed = sourceOf(name)
      .nodesNamed(name.text)
      .every((node) => node === name || endsInWrite(node));
    return isOnlyPassed ? appendsOf(constant.child('value') ?? constant) : undefined;
  },
);

const appendsOfBinding = memoizedWithCycles(
  () => undefined,
  (binding: Binding): Appends => {
    if (!servesOnlyWrites(binding)) return undefined;
    const mutations = mutationsOf(binding);
    if (isParameter(binding)) {
      const given = mutations.length === 0 ? argumentsFor(binding)?.map(appendsOf) : undefined;
      if (!given || given.includes(undefined)) return undefined;
      const common = only([...new Set(given)]);
      return typeof common === 'boolean' ? common : { node: binding.name, isNegated: false };
    }
    const initial = binding.value && appendsOf(binding.value);
    const [mutation] = mutations;
    if (!mutation) return initial;
    return initial === false && mutations.length === 1 ? addedBy(mutation, binding) : undefined;
  },
);

/** `if test { options |= APPEND; }` or `options.set(APPEND, test);`, right in the block of the `let`. */
function addedBy(mutation: SyntaxNode, { scope }: Binding): Appends {
  const call = callOf(mutation);
  const adds = call ? /^(?:insert|set)$/.test(call.name) : /^\|?=$/.test(mutation.operator ?? '=');
  const added = adds && (call?.args[0] ?? addedBySelfAssignment(mutation) ?? mutation.child('right'));
  const statement = statementInBlock(mutation);
  if (!added || appendsOf(added) !== true || !statement) return undefined;
  if (statement.parent === scope)
    return statement.parts[0] !== mutation ? undefined : call?.args[1] ? truthOf(call.args[1]) : true;
  const branch =
    statement.parent?.parts.length === 1 && statement.parent.role === 'consequence'
      ? statement.parent.parent
      : undefined;
  const isPlain = branch && branch.parent?.parent === scope && !branch.child('alternative') && !call?.args[1];
  return isPlain ? truthOf(branch.child('condition') ?? branch) : undefined;
}

/** The truth of `expression`: a constant if it is the same on every run, else the expression as a test. */
export function truthOf(expression: SyntaxNode): Appends {
  if (expression.is('match_pattern')) return truthOfArm(expression);
  const node = unwrap(expression);
  if (node.is('boolean_literal')) return node.text === 'true';
  if (node.operator === '!' && node.parts[0]) return negated(truthOf(node.parts[0]));
  if (node.is('let_condition', 'let_chain') || !(isPure(node) || resultOfGetter(node))) return undefined;
  const binding = bindingAt(node);
  const literal = constantAt(node)?.child('value');
  if (literal?.is('boolean_literal')) return truthOf(literal);
  return (binding && constantIn(binding)) ?? { node, isNegated: false };
}

const constantIn = memoizedWithCycles(
  () => undefined,
  (binding: Binding): boolean | undefined => {
    if (!isFixed(binding)) return undefined;
    const given = isParameter(binding) ? argumentsFor(binding) : [binding.value];
    const truth = only([...new Set(given?.map((value) => value && truthOf(value)))]);
    return typeof truth === 'boolean' ? truth : undefined;
  },
);

/** Whether each mention of `binding` gives the value that it was bound to. */
export const isFixed = memoized(
  (binding: Binding): boolean =>
    !binding.isMutable &&
    !binding.isInDoubt &&
    (isParameter(binding) || !!binding.origin) &&
    !binding.mentions.some(isRebinding),
);

/** A pattern that the bindings do not model, and that may give the name another meaning. */
export const isRebinding = ({ role, parent, type }: SyntaxNode): boolean =>
  role === 'pattern' ||
  type === 'shorthand_field_identifier' ||
  (/pattern$|^closure_parameters$/.test(parent?.type ?? '') && role !== 'condition');
