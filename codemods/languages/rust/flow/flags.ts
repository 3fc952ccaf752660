// What a write's test reads, and the statements that change it.
import { only } from '../../native/collections.js';
import { negated, type Test } from '../../native/streams.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { Obstacle } from '../../native/verdicts.js';
import { bindingAt, isParameter } from '../syntax/bindings.js';
import { callOf, callOn, callTaking, READS_ONLY, statementOf } from '../syntax/expressions.js';
import { isFixed, isRebinding, resultOfGetter, truthOf } from './conditions.js';

const OPERATIONS = ['binary_expression', 'unary_expression', 'parenthesized_expression'];

/** The bindings, and the fields of `owner` such as `self.flags`, that `node` reads. */
export function flagsIn(node: SyntaxNode, owner: string): SyntaxNode[] | Obstacle {
  if (node.type.endsWith('literal') || node.is('scoped_identifier') || /^[A-Z][A-Z\d_]*$/.test(node.text))
    return [];
  if (bindingAt(node) || (node.is('field_expression') && node.child('value')?.text === owner)) return [node];
  const call = callOf(node);
  const result = owner === 'self' ? resultOfGetter(node) : undefined;
  const read = call?.receiver && READS_ONLY.test(call.name.text) ? [call.receiver, ...call.args] : undefined;
  const parts = result
    ? [result]
    : (read ??
      (node.is('field_expression')
        ? node.parts.slice(0, 1)
        : node.is(...OPERATIONS) && !/^[*/%]$/.test(node.operator ?? '')
          ? node.parts
          : undefined));
  const lists = parts?.map((part) => flagsIn(part, owner)) ?? [
    new Obstacle(node, 'It is not known when this condition changes.'),
  ];
  return (
    lists.find((list) => list instanceof Obstacle) ??
    lists.flatMap((list) => (list instanceof Obstacle ? [] : list))
  );
}

/** `test`, with a binding that only copies a condition replaced by that condition. */
export function throughBindings(test: Test): Test {
  const binding = bindingAt(test.node);
  const inner =
    binding?.value && isFixed(binding) && !isParameter(binding) ? truthOf(binding.value) : undefined;
  const result = test.isNegated ? negated(inner) : inner;
  return typeof result === 'object' ? throughBindings(result) : test;
}

/** The statements in which `places`, expressions that name a flag, change it. */
export function changesAt(places: readonly SyntaxNode[]): Map<SyntaxNode, SyntaxNode> | Obstacle {
  const changes = new Map<SyntaxNode, SyntaxNode>();
  for (const place of places) {
    const change = isRebinding(place) ? place : changeBy(place);
    if (!change) continue;
    const statement = statementOf(change);
    const isWhole =
      statement === change
        ? change.type.includes('assignment')
        : statement?.is('expression_statement') && only(statement.parts) === change;
    if (!statement || !isWhole)
      return new Obstacle(place, 'The flag may change here, where the mode cannot follow it.');
    changes.set(statement, place);
  }
  return changes;
}

/** The expression that may change `node`, or `node` itself if a later change could go unseen. */
function changeBy(node: SyntaxNode): SyntaxNode | undefined {
  const { parent } = node;
  const method = callOn(node);
  if (method) return READS_ONLY.test(method.name.text) ? undefined : method.node;
  if (parent?.is('field_expression', 'parenthesized_expression')) return changeBy(parent);
  if (parent?.is('assignment_expression', 'compound_assignment_expr'))
    return node.role === 'left' ? parent : undefined;
  const isLentMutably =
    parent?.is('reference_expression') && parent.parts.some((part) => part.is('mutable_specifier'));
  return parent && isLentMutably ? (callTaking(parent)?.node ?? node) : undefined;
}

/** Whether the options of the write at `at` were worked out from `test` before something that may change a flag. */
export function staleRead(
  test: SyntaxNode,
  at: SyntaxNode,
  changes: ReadonlyMap<SyntaxNode, SyntaxNode>,
  owner?: string,
): Obstacle | undefined {
  const first = test.start < at.start ? statementOf(test) : undefined;
  const last = first?.parent && at.within(first.parent);
  for (const statement of first && last && first !== last ? first.following() : []) {
    const isSuspect = (node: SyntaxNode): boolean =>
      changes.has(node) || (node.text === owner && (!node.parent?.is('field_expression') || !!callOn(node)));
    const culprit = statement.descendants().find(isSuspect);
    if (culprit) return new Obstacle(culprit, 'The flag may change here, after the options were worked out.');
    if (statement === last) break;
  }
  return undefined;
}
