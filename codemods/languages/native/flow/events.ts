// The parts of following a stream that are the same in each language: calls, results and borrowed streams.
import { SyntaxNode } from '../syntax/node.js';
import { Obstacle } from '../uses/verdicts.js';
import { withBranchTests } from './branch-tests.js';
import { type Appends, MESSAGES, negated, type StreamEvent } from './streams.js';

export const sent = <H>(at: SyntaxNode): StreamEvent<H>[] => [
  { kind: 'sending', at, message: MESSAGES.sent },
];

export const doubt = <H>(at: SyntaxNode, message: string): StreamEvent<H>[] => [
  { kind: 'doubt', at, message },
];

/** The stream goes to `other`, or if that is not known, out of view. */
export const departureTo = <H>(other: H | undefined, at: SyntaxNode): StreamEvent<H>[] =>
  other ? [{ kind: 'departure', at, other }] : sent(at);

/** The holder at `at` is given `value`, which comes from `origins`, or if they are not known, from out of view. */
export const arrivalFrom = <H>(
  origins: readonly H[] | undefined,
  value: SyntaxNode,
  at: SyntaxNode,
): StreamEvent<H>[] =>
  origins?.map((other) => ({ kind: 'arrival', at, other })) ?? doubt(value, MESSAGES.foreign);

export const ofCaller = <H>(event: StreamEvent<H>): StreamEvent<H> => ({ ...event, isOfCaller: true });

/** Whether these events of a parameter only borrow the stream: it is neither kept, replaced nor passed on. */
export const onlyBorrows = <H>(events: readonly StreamEvent<H>[]): boolean =>
  events.every(({ kind }) => !['creation', 'arrival', 'departure'].includes(kind));

/**
 * The events of a wrapper that borrows a stream, as events of the caller that lends it at `at`. `truthOfArgument`
 * turns a test of one of the wrapper's parameters into a test of what this caller passes.
 */
export function eventsOfLender<H>(
  borrowed: readonly StreamEvent<H>[],
  at: SyntaxNode,
  truthOf: (condition: SyntaxNode) => Appends,
  truthOfArgument: (parameter: SyntaxNode) => Appends,
): StreamEvent<H>[] {
  const forCaller = (appends: Appends): Appends => {
    if (typeof appends !== 'object') return appends;
    const truth = appends.pattern ? undefined : truthOfArgument(appends.node);
    return appends.isNegated ? negated(truth) : truth;
  };
  const writes = borrowed.filter((event) => event.kind === 'write');
  const others = borrowed.filter((event) => event.kind !== 'write');
  return [
    ...(withBranchTests(writes, truthOf) ?? writes).map((write) => ({
      ...write,
      at,
      appends: forCaller(write.appends),
    })),
    ...others.map((event) => ('message' in event ? event : { ...event, at })),
  ];
}

/** What the callers of `callee` do with its result. If it `lends`, they all get the stream that it keeps. */
export function eventsOfCallers<H>(
  callee: SyntaxNode,
  { calls, isOpen }: { readonly calls: readonly { readonly node: SyntaxNode }[]; readonly isOpen: boolean },
  lends: boolean,
  eventsAt: (call: SyntaxNode) => StreamEvent<H>[],
): StreamEvent<H>[] {
  const events = calls
    .flatMap(({ node }) => eventsAt(node))
    .map((event) => (lends ? event : ofCaller(event)));
  if (!isOpen) return events;
  return calls.length === 0 || lends
    ? [...events, ...sent<H>(callee)]
    : [...events, { kind: 'entry', at: callee }];
}

/** The holders whose streams `receiver` may give. `lendersOf` gives the arguments of a parameter that only borrows. */
export function ownersBehind<H>(
  receiver: SyntaxNode,
  holdersGiving: (value: SyntaxNode) => readonly H[] | undefined,
  lendersOf: (holder: H) => readonly SyntaxNode[] | Obstacle | undefined,
): H[] | Obstacle {
  const owners = new Set<H>();
  const values = new Set([receiver]);
  for (const value of values) {
    const holders = holdersGiving(value);
    if (!holders) return new Obstacle(value, MESSAGES.foreign);
    for (const holder of holders) {
      const lenders = lendersOf(holder);
      if (lenders instanceof Obstacle) return lenders;
      if (!lenders) owners.add(holder);
      for (const lender of lenders ?? []) values.add(lender);
    }
  }
  return [...owners];
}
