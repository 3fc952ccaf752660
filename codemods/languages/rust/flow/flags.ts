// What a write's test reads, and the statements that change it.
import { only } from '../../../model/collections.js';
import { inCallersTerms } from '../../native/flow/branch-tests.js';
import { earlierReadOf, spanBetween } from '../../native/flow/stale-reads.js';
import { MESSAGES, negated, type Test } from '../../native/flow/streams.js';
import { callOf, callOn, callTaking } from '../../native/syntax/calls.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { contains, startingIn } from '../../native/syntax/spans.js';
import { statementInBlock } from '../../native/syntax/statements.js';
import { wordsIn } from '../../native/syntax/tokens.js';
import { allOrObstacle, Obstacle } from '../../native/uses/verdicts.js';
import { argumentFor, callersOf, functionOf, resultOfGetter } from '../modules/functions.js';
import { bindingAt, bindingVisibleAt, isParameter } from '../syntax/bindings.js';
import { isPure, READS_ONLY } from '../syntax/expressions.js';
import { sourceOf } from '../syntax/source.js';
import { appendsOf, isFixed, isRebinding, truthOf } from './conditions.js';

const OPERATIONS = ['binary_expression', 'unary_expression', 'parenthesized_expression'];

/** The bindings, and the fields of `owner` such as `self.flags`, that `node` reads. */
export function flagsIn(node: SyntaxNode, owner: string): SyntaxNode[] | Obstacle {
  if (node.type.endsWith('literal') || node.is('scoped_identifier') || /^[A-Z][A-Z\d_]*$/.test(node.text))
    return [];
  if (bindingAt(node) || (node.is('field_expression') && node.child('value')?.text === owner)) return [node];
  const call = callOf(node);
  const result = owner === 'self' ? resultOfGetter(node) : undefined;
  const all = (parts: readonly SyntaxNode[]): SyntaxNode[] | Obstacle =>
    allOrObstacle(parts.map((part) => flagsIn(part, owner)));
  if (result) return all([result]);
  if (call?.receiver && READS_ONLY.test(call.name)) return all([call.receiver, ...call.args]);
  if (node.is('field_expression')) return all(node.parts.slice(0, 1));
  if (node.is(...OPERATIONS) && !/^[*/%]$/.test(node.operator ?? '')) return all(node.parts);
  return new Obstacle(node, MESSAGES.unknownCondition);
}

/** `test`, with a binding that only copies a condition replaced by that condition. */
export function throughBindings(test: Test): Test {
  const binding = bindingAt(test.node);
  const inner =
    binding?.value && isFixed(binding) && !isParameter(binding) ? truthOf(binding.value) : undefined;
  const result = test.isNegated ? negated(inner) : inner;
  return typeof result === 'object' ? throughBindings({ ...result, pattern: test.pattern }) : test;
}

/** As `throughBindings`, and then through a parameter of a method whose every caller passes one condition on `self`. */
export function throughParameters(outer: Test): Test {
  const test = throughBindings(outer);
  const parameter = bindingAt(test.node);
  if (!parameter || !isParameter(parameter) || !isFixed(parameter)) return test;
  const { calls, isOpen } = callersOf(functionOf(parameter));
  const passed = calls.map((call) => {
    const argument = argumentFor(parameter, call);
    const mayChangeSelf = call.args.some(
      (each) => each !== argument && /\bself\b/.test(each.text) && !isPure(each),
    );
    if (
      isOpen ||
      !argument ||
      !call.receiver?.is('self') ||
      call.node.root !== test.node.root ||
      mayChangeSelf
    )
      return undefined;
    const given =
      parameter.statement.child('type')?.text === 'bool' ? truthOf(argument) : appendsOf(argument);
    return typeof given === 'object' && contains(argument, given.readAt ?? given.node) ? given : undefined;
  });
  return inCallersTerms(test, parameter.name, passed);
}

/** The statements in which `places`, expressions that name a flag, change it. Any reference can change a cell. */
export function changesAt(
  places: readonly SyntaxNode[],
  isCell = false,
): Map<SyntaxNode, SyntaxNode> | Obstacle {
  const changes = new Map<SyntaxNode, SyntaxNode>();
  for (const place of places) {
    const change = isRebinding(place) ? place : changeBy(place, isCell);
    if (!change) continue;
    const statement =
      change.parent?.is('match_arm') && change.role === 'value' ? change : statementInBlock(change);
    const isWhole =
      statement === change
        ? change.type.includes('assignment')
        : statement?.is('expression_statement') && only(statement.parts) === change;
    if (!statement || !isWhole) return new Obstacle(place, MESSAGES.flagUnfollowed);
    const other = changes.get(statement) ?? place;
    if (other.child('value')?.text !== place.child('value')?.text)
      return new Obstacle(place, MESSAGES.twoObjects);
    changes.set(statement, place);
  }
  return changes;
}

/** The expression that may change `node`, or `node` itself if a later change could go unseen. */
function changeBy(node: SyntaxNode, isCell: boolean): SyntaxNode | undefined {
  const { parent } = node;
  const method = callOn(node);
  if (method) return READS_ONLY.test(method.name) ? undefined : method.node;
  if (parent?.is('field_expression', 'parenthesized_expression', 'tuple_expression', 'array_expression'))
    return changeBy(parent, isCell);
  if (parent?.is('assignment_expression', 'compound_assignment_expr'))
    return node.role === 'left' ? parent : undefined;
  if (node.role === 'value' && /\bref\s+mut\b/.test(parent?.text ?? '')) return node;
  if (isCell && parent?.is('reference_expression')) return node;
  const isLentMutably =
    parent?.is('reference_expression') && parent.parts.some((part) => part.is('mutable_specifier'));
  return parent && isLentMutably ? (callTaking(parent)?.node ?? node) : undefined;
}

/** A place that could change a flag of `owner` after the write at `at` has read it: a call on it, or a loan of it. */
export function useOfOwnerBefore(test: Test, at: SyntaxNode, owner: SyntaxNode): Obstacle | undefined {
  const read = earlierReadOf(test, at);
  const source = sourceOf(at);
  const words = read
    ? startingIn(
        source.tokens.named(wordsIn(owner.text)[0] ?? ''),
        spanBetween(read, statementInBlock(at) ?? at),
      )
    : [];
  const use = words
    .flatMap(({ start }) => source.expressionAt({ start, end: start + owner.text.length }) ?? [])
    .find((node) => node.text === owner.text && (!node.parent?.is('field_expression') || callOn(node)));
  return use && new Obstacle(use, MESSAGES.flagStale);
}

/** Whether each name in `expression` would mean the same if it were written at `place`. */
export const meansSameAt = (expression: SyntaxNode, place: SyntaxNode): boolean =>
  expression
    .descendants()
    .every(
      (node) =>
        !node.is('identifier') ||
        node.parent?.is('scoped_identifier') ||
        bindingVisibleAt(node.text, place) === bindingAt(node),
    );
