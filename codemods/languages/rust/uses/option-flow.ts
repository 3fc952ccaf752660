// The way of the option from where it is named to the writes that it reaches.
import { closure, memoized, memoizedWithCycles, only } from '../../../model/collections.js';
import { callOn, callTaking } from '../../native/syntax/calls.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { argumentsFor, functionsCalledBy, parameterFor, resultOfGetter } from '../modules/functions.js';
import { hasChildFiles, visibilityOf } from '../modules/sources.js';
import { type Binding, bindingAt, isParameter } from '../syntax/bindings.js';
import { sourceOf } from '../syntax/source.js';

/** The assignment, or the call of `insert` or its like, that changes the variable at `mention`. */
export function mutationAt(mention: SyntaxNode): SyntaxNode | undefined {
  const call = callOn(mention);
  if (call) return /^(?:insert|remove|set|toggle)$/.test(call.name) ? call.node : undefined;
  const outer = mention.parent?.parent;
  if (outer && mention.role === 'left' && addedBySelfAssignment(outer)) return outer;
  return mention.role === 'left' && mention.parent?.is('assignment_expression', 'compound_assignment_expr')
    ? mention.parent
    : undefined;
}

/** `APPEND` in `options = options | APPEND`. */
export function addedBySelfAssignment(node: SyntaxNode): SyntaxNode | undefined {
  const sum = node.is('assignment_expression') ? node.child('right') : undefined;
  return sum?.operator === '|' && sum.child('left')?.text === node.child('left')?.text
    ? sum.child('right')
    : undefined;
}

export const mutationsOf = memoized((binding: Binding): SyntaxNode[] => [
  ...new Set(binding.mentions.flatMap((mention) => mutationAt(mention) ?? [])),
]);

/** The private `const` of this file that `name` refers to. */
export function constantAt(name: SyntaxNode): SyntaxNode | undefined {
  if (!name.is('identifier') || !/^[A-Z][A-Z\d_]*$/.test(name.text) || name.parent?.is('scoped_identifier'))
    return undefined;
  return constantsIn(name.root).get(name.text);
}

const constantsIn = memoized((root: SyntaxNode) => {
  const constants = new Map<string, SyntaxNode | undefined>();
  const isShared = hasChildFiles(sourceOf(root));
  for (const { parent } of sourceOf(root).nodesNamed('const')) {
    const name =
      parent?.is('const_item') && !parent.enclosing('impl_item', 'trait_item')
        ? parent.child('name')?.text
        : undefined;
    if (name && parent)
      constants.set(name, constants.has(name) || visibilityOf(parent) || isShared ? undefined : parent);
  }
  return constants;
});

/** The expressions of the same file whose value `options` may have, or have a part of. */
export function originsOf(options: SyntaxNode): readonly SyntaxNode[] {
  const binding = bindingAt(options);
  return binding ? originsOfBinding(binding) : [...closure([options], nextOrigins)];
}

const originsOfBinding = memoized((binding: Binding) => [...closure(valuesGiven(binding), nextOrigins)]);

function valuesGiven(binding: Binding): SyntaxNode[] {
  const initial = isParameter(binding) ? (argumentsFor(binding) ?? []) : [binding.origin ?? []].flat();
  return [...initial.filter(({ root }) => root === binding.name.root), ...mutationsOf(binding)];
}

function nextOrigins(node: SyntaxNode): readonly SyntaxNode[] {
  if (node.role === 'condition' || node.is('closure_expression', 'struct_expression')) return [];
  const binding = node.is('identifier') && !mutationAt(node) ? bindingAt(node) : undefined;
  const result = resultOfGetter(node);
  if (result?.root === node.root) return [result];
  const isForeignCall =
    node.is('call_expression') &&
    !/^(?:insert|remove|set|toggle|union|bits|complement|from_\w+|all|empty)$/.test(
      /(\w+)$/.exec(node.child('function')?.text ?? '')?.[1] ?? '',
    );
  if (isForeignCall) return [];
  return binding ? valuesGiven(binding) : [...node.parts, ...[constantAt(node)?.child('value') ?? []].flat()];
}

/** Whether all that is done with `binding` is to change it and to pass it to writes, so that it can go with them. */
export const servesOnlyWrites = memoizedWithCycles(
  () => false,
  (binding: Binding): boolean => {
    const { isInDoubt, name, scope, mentions } = binding;
    if (isInDoubt || sourceOf(name).isFormattedIn(scope, name.text)) return false;
    return mentions.every((mention) => mutationAt(mention) ?? endsInWrite(mention));
  },
);

export function endsInWrite(value: SyntaxNode): boolean {
  const { parent } = value;
  const passesOn = parent?.is('block')
    ? parent.parts.length === 1
    : parent?.is('parenthesized_expression', 'else_clause', 'if_expression');
  if (parent && passesOn && value.role !== 'condition') return endsInWrite(parent);
  if (parent?.is('match_arm') && value.role === 'value')
    return endsInWrite(parent.enclosing('match_expression') ?? parent);
  const call = callTaking(value);
  if (call?.receiver && /^writev?$/.test(call.name) && call.args[0] === value && call.args.length === 2)
    return true;
  const callee = call && only(functionsCalledBy(call));
  const name = parent?.is('let_declaration') ? parent.child('pattern') : undefined;
  const next = call && callee ? parameterFor(callee, call, value) : name && bindingAt(name);
  return next !== undefined && servesOnlyWrites(next);
}
