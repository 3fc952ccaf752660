import { addTo, closure, memoized, remember } from '../../../model/collections.js';
import { withBranchTests } from '../flow/branch-tests.js';
import { followStream, type HeldEvent, Stream, type StreamFlow } from '../flow/streams.js';
import type { Draft } from '../rewrite/draft.js';
import { joinTwinBranches } from '../rewrite/twin-branches.js';
import { inFile } from '../syntax/failures.js';
import type { SyntaxNode } from '../syntax/node.js';
import { fileOf } from '../syntax/source-file.js';
import { type Fixable, type Manual, Obstacle, OUTSIDE } from '../uses/verdicts.js';
import { type ModePlan, type Strategy, SWITCHED_BY_PHASE } from './strategy.js';

export interface Rules<H> {
  readonly flow: StreamFlow<H>;

  /** Best first. */
  readonly strategies: readonly Strategy<H>[];
  readonly isEditable: (file: string) => boolean;
}

const NEVER_APPENDS: Fixable = {
  strategy: 'create-mode',
  message: 'This write never appends, so the option just goes.',
};

/**
 * Plans a mode for the streams of `writes`, given by their options, and drafts the plans that hold. A write is
 * migrated only if all its streams have a plan, and a plan holds only if all the stream's appends are migrated.
 */
export function planModes<H>(
  writes: readonly SyntaxNode[],
  rules: Rules<H>,
  draft: Draft,
): Map<SyntaxNode, Fixable | Manual | Obstacle> {
  const results = new Map<SyntaxNode, Fixable | Manual | Obstacle>();
  const appending = writes.filter(
    (write) => inFile(fileOf(write).path, () => rules.flow.appendsOf(write)) !== false,
  );
  const streamsByWrite = findStreams(appending, rules.flow);
  const writesByStream = new Map<Stream<H>, SyntaxNode[]>();
  for (const write of writes) results.set(write, NEVER_APPENDS);
  for (const [write, streams] of streamsByWrite) {
    if (streams instanceof Obstacle) results.set(write, streams);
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
      results.set(write, failure);
    }
    const others = own.flatMap(streamsOf).filter((other) => plans.delete(other));
    for (const other of others) failures.set(other, failure);
    return others;
  });

  const touched = new Map<Stream<H>, string[]>();
  for (const [stream, plan] of plans) {
    plan.apply(draft);
    if (plan.message !== SWITCHED_BY_PHASE)
      joinTwinBranches(
        draft,
        stream.all('write').map(({ options }) => options),
        rules.flow.truthOf,
      );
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
        const stream = followStream(holder, flow);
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
    return whole && !isSplit(whole)
      ? whole
      : remember(narrows, holder, () => followStream(holder, flow, true));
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
  const staying = writes.find(
    ({ options, appends }) =>
      appends !== false && !own.has(options) && rules.flow.appendsOf(options) !== false,
  );
  if (staying && !rules.isEditable(fileOf(staying.options).path)) return outside(staying.options);
  // A wrapper is given this stream too, but never told to append to it.
  if (!unseen && writes.every(({ appends }) => appends === false))
    return { ...NEVER_APPENDS, strategy: 'create-mode', places: [], apply: () => {} };
  let obstacle = stream.obstacle;
  obstacle ??= unseen && new Obstacle(unseen, 'It is not known which stream this write is made on.');
  obstacle ??= staying && new Obstacle(staying.options, 'This write to the same stream keeps its options.');
  if (obstacle) return obstacle;
  const inBranches = withBranchTests(writes, rules.flow.truthOf);
  const views = inBranches ? [stream.withWrites(inBranches), stream] : [stream];
  for (const [view, strategy] of views.flatMap((each) =>
    rules.strategies.map((one) => [each, one] as const),
  )) {
    const plan = strategy(view);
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
