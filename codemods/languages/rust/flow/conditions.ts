// Reads off a write's options whether it appends: always, never, or by a test.
import { memoized, only } from '../../native/collections.js';
import { lastStartedBy } from '../../native/spans.js';
import { type Appends, negated } from '../../native/streams.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { argumentsFor, functionsCalledBy } from '../modules/functions.js';
import { type Binding, bindingAt, isParameter } from '../syntax/bindings.js';
import { callOf, isPure, statementOf, unwrap } from '../syntax/expressions.js';
import { sourceOf } from '../syntax/source.js';
import { constantAt, endsInWrite, mutationAt, servesOnlyWrites } from '../uses/option-flow.js';
import { occurrencesIn } from '../uses/uses.js';

const visiting = new Set<object>();

/** A cycle finds its own answer unknown. */
function guarded(key: object, find: () => Appends): Appends {
  if (visiting.has(key)) return undefined;
  visiting.add(key);
  try {
    return find();
  } finally {
    visiting.delete(key);
  }
}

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
  const constant = constantAt(node);
  if (constant) return appendsOfConstant(constant);
  const binding = bindingAt(node);
  const appends = binding && appendsOfBinding(binding);
  const mutation = binding?.isMutable ? only(mutationsOf(binding)) : undefined;
  return mutation && mutation.end > node.start ? undefined : appends;
}

const appendsOfConstant = memoized((constant: SyntaxNode): Appends => {
  const name = constant.child('name') ?? constant;
  const isOnlyPassed = sourceOf(name)
    .nodesNamed(name.text)
    .every((node) => node === name || endsInWrite(node));
  return isOnlyPassed ? guarded(constant, () => appendsOf(constant.child('value') ?? constant)) : undefined;
});

const mutationsOf = memoized((binding: Binding) =>
  binding.mentions.flatMap((mention) => mutationAt(mention) ?? []),
);

const appendsOfBinding = memoized((binding: Binding): Appends =>
  guarded(binding, () => {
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
    return !mutation
      ? initial
      : initial === false && mutations.length === 1
        ? addedBy(mutation, binding)
        : undefined;
  }),
);

/** `if test { options |= APPEND; }` or `options.set(APPEND, test);`, right in the block of the `let`. */
function addedBy(mutation: SyntaxNode, { scope }: Binding): Appends {
  const call = callOf(mutation);
  const added = call
    ? /^(?:insert|set)$/.test(call.name.text)
      ? call.args[0]
      : undefined
    : /^\|?=$/.test(mutation.operator ?? '=')
      ? mutation.child('right')
      : undefined;
  const statement = statementOf(mutation);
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

/** What the method that `node` calls on `self` gives, if that is all it does. */
export function resultOfGetter(node: SyntaxNode): SyntaxNode | undefined {
  const call = callOf(node);
  const body =
    call?.receiver?.is('self') && call.args.length === 0
      ? only(functionsCalledBy(call))?.child('body')
      : undefined;
  const result = body && unwrap(body);
  return result && result !== body && isPure(result) && !result.text.includes(`${call?.name.text}(`)
    ? result
    : undefined;
}

/** The truth of `expression`: a constant if it is the same on every run, else the expression as a test. */
export function truthOf(expression: SyntaxNode): Appends {
  const node = unwrap(expression);
  if (node.is('boolean_literal')) return node.text === 'true';
  if (node.operator === '!' && node.parts[0]) return negated(truthOf(node.parts[0]));
  if (node.is('let_condition', 'let_chain') || !(isPure(node) || resultOfGetter(node))) return undefined;
  const binding = bindingAt(node);
  const constant = binding
    ? constantIn(binding)
    : constantAt(node)
        ?.child('value')
        ?.text.match(/^(?:true|false)$/)?.[0];
  return constant === undefined ? { node, isNegated: false } : constant === true || constant === 'true';
}

const constantIn = memoized((binding: Binding): boolean | undefined => {
  if (!isFixed(binding)) return undefined;
  const given = isParameter(binding) ? argumentsFor(binding) : [binding.value];
  const truth = guarded(binding.name, () =>
    only([...new Set(given?.map((value) => value && truthOf(value)))]),
  );
  return typeof truth === 'boolean' ? truth : undefined;
});

/** Whether each mention of `binding` gives the value that it was bound to. */
export const isFixed = memoized(
  (binding: Binding): boolean =>
    !binding.isMutable &&
    !binding.isInDoubt &&
    (isParameter(binding) || !!binding.value) &&
    !binding.mentions.some(isRebinding),
);

/** A pattern that the bindings do not model, and that may give the name another meaning. */
export const isRebinding = ({ role, parent, type }: SyntaxNode): boolean =>
  role === 'pattern' ||
  type === 'shorthand_field_identifier' ||
  (/pattern$|^closure_parameters$/.test(parent?.type ?? '') && role !== 'condition');
