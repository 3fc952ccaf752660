import { addTo, closure, remember } from '../../model/collections.js';
import { memoized } from './collections.js';
import type { Draft } from './draft.js';
import { fileOf } from './source-file.js';
import { type Appends, type HeldEvent, Stream, type StreamFlow } from './streams.js';
import type { SyntaxNode } from './syntax.js';
import { inFile } from './planning.js';
import { type Fixable, type Manual, Obstacle, OUTSIDE } from './verdicts.js';

/** The edits that give a stream the right mode at each of its writes, which can then pass no option. */
export interface ModePlan {
  readonly strategy: 'create-mode' | 'set-property';
  readonly message: string;
  /** A node in each file that it edits. */
  readonly places: readonly SyntaxNode[];
  readonly apply: (draft: Draft) => void;
}

/** Undefined if the stream is not of the kind that this strategy is for. */
export type Strategy<H> = (stream: Stream<H>) => ModePlan | Obstacle | undefined;

export interface Rules<H> {
  readonly flow: StreamFlow<H>;
  readonly appendsOf: (options: SyntaxNode) => Appends;
  /** Best first. */
  readonly strategies: readonly Strategy<H>[];
  readonly isEditable: (file: string) => boolean;
}

/** A write that no strategy could take. */
export interface Unplanned<H> {
  readonly obstacle: Obstacle;
  readonly streams: readonly Stream<H>[];
}

export const CREATED_APPENDING = 'Every write to the stream appends, so it is created in append mode.';
export const CREATED_BY_TEST =
  'Every write follows a condition that is fixed when the stream is created, so the mode is chosen there.';
export const FOLLOWS_FLAG =
  'Every write follows one flag, so the mode is set wherever the flag or the stream changes.';
export const TURNED_ON =
  'Every write to the stream appends, so the mode is turned on where the stream arrives.';
export const SWITCHED_BY_PHASE =
  'The stream stays in its function, so the mode is switched where its appends begin and end.';

const NEVER_APPENDS: Fixable = {
  strategy: 'create-mode',
  message: 'This write never appends, so the option just goes.',
};

/** What all the writes of `writes` have in common, or the first that differs. */
export function commonTest<H>(
  writes: readonly HeldEvent<H, 'write'>[],
  isSame: (a: SyntaxNode, b: SyntaxNode) => boolean,
): NonNullable<Appends> | Obstacle {
  const { appends: first } = writes.find(({ appends }) => appends !== false) ?? { appends: false };
  for (const { at, appends } of writes) {
    if (appends === undefined) return new Obstacle(at, 'Whether this write appends is not known beforehand.');
    const isLikeFirst =
      typeof appends === 'object' && typeof first === 'object'
        ? appends.isNegated === first.isNegated && isSame(appends.node, first.node)
        : appends === first;
    if (first !== undefined && !isLikeFirst) {
      return new Obstacle(
        at,
        appends ? 'This write appends on other terms than the rest.' : 'This write does not append.',
      );
    }
  }
  return first ?? false;
}

/**
 * Plans a mode for the streams of `writes`, given by their options, and drafts the plans that hold. A write is
 * migrated only if all its streams have a plan, and a plan holds only if all the stream's appends are migrated.
 */
export function planModes<H>(
  writes: readonly SyntaxNode[],
  rules: Rules<H>,
  draft: Draft,
): Map<SyntaxNode, Fixable | Manual | Unplanned<H>> {
  const results = new Map<SyntaxNode, Fixable | Manual | Unplanned<H>>();
  const appending = writes.filter(
    (write) => inFile(fileOf(write).path, () => rules.appendsOf(write)) !== false,
  );
  const streamsByWrite = findStreams(appending, rules.flow);
  const writesByStream = new Map<Stream<H>, SyntaxNode[]>();
  for (const write of writes) results.set(write, NEVER_APPENDS);
  for (const [write, streams] of streamsByWrite) {
    if (streams instanceof Obstacle) results.set(write, { obstacle: streams, streams: [] });
    else for (const stream of streams) addTo(writesByStream, stream, write);
  }

  const plans = new Map<Stream<H>, ModePlan>();
  const failures = new Map<Stream<H>, Obstacle | Manual>();
  for (const [stream, own] of writesByStream) {
    const plan = inFile(fileOf(own[0] as SyntaxNode).path, () => planStream(stream, new Set(own), rules));
    if ('apply' in plan) plans.set(stream, plan);
    else failures.set(stream, plan);
  }
  const streamsOf = (write: SyntaxNode): readonly Stream<H>[] => {
    const streams = streamsByWrite.get(write);
    return streams instanceof Obstacle ? [] : (streams ?? []);
  };
  const failed = new Set<SyntaxNode>();
  closure(failures.keys(), (stream) => {
    const failure = failures.get(stream) as Obstacle | Manual;
    const own = (writesByStream.get(stream) ?? []).filter((write) => !failed.has(write));
    for (const write of own) {
      failed.add(write);
      results.set(
        write,
        failure instanceof Obstacle ? { obstacle: failure, streams: streamsOf(write) } : failure,
      );
    }
    const others = own.flatMap(streamsOf).filter((other) => plans.delete(other));
    for (const other of others) failures.set(other, failure);
    return others;
  });

  const touched = new Map<Stream<H>, string[]>();
  for (const [stream, plan] of plans) {
    plan.apply(draft);
    touched.set(stream, [
      ...new Set([...plan.places, ...(writesByStream.get(stream) ?? [])].map((node) => fileOf(node).path)),
    ]);
  }
  for (const write of appending) {
    const own = streamsOf(write).flatMap((stream) => plans.get(stream) ?? []);
    const plan =
      own.find(({ strategy }) => strategy === 'set-property') ??
      own.find((each) => each.places.length > 0) ??
      own[0];
    const touches = streamsOf(write).flatMap((stream) => touched.get(stream) ?? []);
    if (plan) results.set(write, { strategy: plan.strategy, message: plan.message, touches });
  }
  return results;
}

function findStreams<H>(
  writes: readonly SyntaxNode[],
  flow: StreamFlow<H>,
): Map<SyntaxNode, Stream<H>[] | Obstacle> {
  const wholes = new Map<H, Stream<H>>();
  const found = writes.map((write) =>
    inFile(fileOf(write).path, () => {
      const holders = flow.holdersBehind(write);
      for (const holder of holders instanceof Obstacle ? [] : holders) {
        if (wholes.has(holder)) continue;
        const stream = new Stream(holder, flow);
        // A stream that reaches the holders of an earlier one includes it, and takes its place.
        for (const each of stream.holders) wholes.set(each, stream);
      }
      return { write, holders };
    }),
  );
  // A factory can ask for the mode only if all its callers want it. Otherwise each sees to its own stream.
  const isSplit = memoized(
    (whole: Stream<H>) =>
      whole.events.some(({ isOfCaller }) => isOfCaller) &&
      (!!(whole.obstacle ?? whole.obstacleToCreationMode) ||
        whole.all('write').some(({ appends }) => appends !== true)),
  );
  const narrows = new Map<H, Stream<H>>();
  const streamOf = (holder: H): Stream<H> => {
    const whole = wholes.get(holder);
    return whole && !isSplit(whole) ? whole : remember(narrows, holder, () => new Stream(holder, flow, true));
  };
  return new Map(
    found.map(({ write, holders }) => [
      write,
      holders instanceof Obstacle ? holders : [...new Set(holders.map(streamOf))],
    ]),
  );
}

function planStream<H>(
  stream: Stream<H>,
  own: ReadonlySet<SyntaxNode>,
  rules: Rules<H>,
): ModePlan | Obstacle | Manual {
  const writes = stream.all('write');
  const seen = new Set(writes.map(({ options }) => options));
  const unseen = [...own].find((write) => !seen.has(write));
  const staying = writes.find(({ options, appends }) => appends !== false && !own.has(options));
  if (staying && !rules.isEditable(fileOf(staying.options).path)) return outside(staying.options);
  // A wrapper is given this stream too, but never told to append to it.
  if (!unseen && writes.every(({ appends }) => appends === false))
    return { ...NEVER_APPENDS, strategy: 'create-mode', places: [], apply: () => {} };
  let obstacle = stream.obstacle;
  obstacle ??= unseen && new Obstacle(unseen, 'It is not known which stream this write is made on.');
  obstacle ??= staying && new Obstacle(staying.options, 'This write to the same stream keeps its options.');
  if (obstacle) return obstacle;
  for (const strategy of rules.strategies) {
    const plan = strategy(stream);
    if (plan instanceof Obstacle) obstacle = plan;
    else if (plan) {
      const locked = plan.places.find((place) => !rules.isEditable(fileOf(place).path));
      return locked ? outside(locked) : plan;
    }
  }
  return (
    obstacle ?? new Obstacle((writes[0] as HeldEvent<H>).at, 'No one mode fits every write to this stream.')
  );
}

function outside(place: SyntaxNode): Manual {
  const related = [new Obstacle(place, 'This would have to change too.').cause];
  return { ...OUTSIDE, seen: 'The rewrite needs a file that is not among those to edit.', related };
}
