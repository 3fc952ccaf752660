// Follows the option forward: through operators, variables, private fields, parameters and getters.
import { allOf, memoized, remember } from '../../../model/collections.js';
import { callTaking, lastNameOf } from '../../native/syntax/calls.js';
import { SyntaxNode } from '../../native/syntax/node.js';
import { functionsNamed, invocationOf } from '../modules/calls.js';
import { memberAt } from '../modules/members.js';
import { callsOf } from '../modules/parameters.js';
import { unitAt } from '../modules/unit.js';
import { HELPER_STEM } from '../search/patterns.js';
import { parametersOf } from '../syntax/declarations.js';
import { assignmentTo, isIntegerType, isOnlyTested, withWrappers } from '../syntax/expressions.js';
import { localAt } from '../syntax/variables.js';
import { type OptionHolder, optionHolderGiven } from './option-holders.js';
import { type Write, writeTaking } from './writes.js';

/** Where the value of one occurrence of the option ends up. */
export interface Destinations {
  readonly writes: Set<Write>;
  /** It is compared with, or masks, another value. */
  isTested: boolean;
  /** It goes anywhere that is not modelled. */
  escapes: boolean;
}

interface Step {
  readonly node: SyntaxNode;
  /** The value has been through an `&`. */
  readonly isMask: boolean;
}

const known = memoized<OptionHolder, Map<boolean, Destinations>>(() => new Map());

/** Occurrences that are stored in one variable share one answer, so that many of them cost no more than one. */
export function destinationsOf(option: SyntaxNode): Destinations {
  const step = endOfExpression({ node: option, isMask: false });
  const holder = writeTaking(step.node) ? undefined : followedHolderGiven(step.node);
  return holder ? remember(known(holder), step.isMask, () => follow(step)) : follow(step);
}

function follow(first: Step): Destinations {
  const found: Destinations = { writes: new Set(), isTested: false, escapes: false };
  const seen = new Set<object>();
  const pending = [first];
  for (const { node, isMask } of pending) {
    const write = writeTaking(node);
    if (write) found.writes.add(write);
    else if (isCompared(node)) found.isTested = true;
    else if (isOnlyTested(node)) found.isTested ||= isMask;
    else {
      const holder = followedHolderGiven(node);
      const reads = holder ? readsOf(holder) : callsReturning(node);
      if (!reads) {
        found.isTested ||= isMask;
        found.escapes ||=
          !(isMask && isResultOfTest(node)) && !callTaking(node)?.name.startsWith(HELPER_STEM);
      } else if (!seen.has(holder ?? node)) {
        seen.add(holder ?? node);
        for (const read of reads) pending.push(endOfExpression({ node: read, isMask }));
      }
    }
  }
  return found;
}

const isCompared = ({ parent }: SyntaxNode): boolean =>
  parent?.is('case_statement') === true ||
  (parent?.is('binary_expression') === true && /^(?:[!=]=|[<>]=?)$/.test(parent.operator ?? ''));

/** `bool append = options & ZX_STREAM_APPEND`, also as a result or an argument. */
function isResultOfTest(node: SyntaxNode): boolean {
  const target = node.role === 'right' ? node.parent?.child('left') : undefined;
  const variable = target ? (localAt(target) ?? memberAt(lastNameOf(target))) : undefined;
  const call = callTaking(node);
  const types = call
    ? functionsNamed(unitAt(node), call.name).map(
        ({ owner }) => parametersOf(owner)[call.args.indexOf(node)]?.child('type')?.text,
      )
    : [variable?.declarations[0]?.type];
  return node.parent?.is('init_declarator', 'return_statement') || allOf(types, (type) => type === 'bool');
}

function followedHolderGiven(value: SyntaxNode): OptionHolder | undefined {
  const holder = optionHolderGiven(value);
  return holder?.isClosed && (!invocationOf(value.parent) || holder.initialValues()) ? holder : undefined;
}

/** The calls of the getter whose result `value` is, if they are all in view. */
function callsReturning(value: SyntaxNode): SyntaxNode[] | undefined {
  const body = value.parent?.is('return_statement') ? value.parent.parent : undefined;
  const getter = body?.parts.length === 1 ? body.parent : undefined;
  return getter && isIntegerType(getter.child('type')?.text)
    ? callsOf(getter)?.map(({ node }) => node)
    : undefined;
}

/** The outermost expression that hands the value on. */
function endOfExpression(step: Step): Step {
  const node = withWrappers(step.node);
  const { parent } = node;
  return parent && passesValueOn(parent) && !isOnlyTested(node)
    ? endOfExpression({ node: parent, isMask: step.isMask || parent.operator === '&' })
    : { node, isMask: step.isMask };
}

function passesValueOn(node: SyntaxNode): boolean {
  if (node.is('conditional_expression')) return true;
  return node.is('binary_expression', 'unary_expression') && /^[|&^~]$/.test(node.operator ?? '');
}

const readsOf = memoized(({ mentions }: OptionHolder) =>
  mentions.filter((node) => !assignmentTo(node) && !node.parent?.is('lambda_capture_specifier')),
);
