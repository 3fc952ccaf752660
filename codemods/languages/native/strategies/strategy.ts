import { type Appends, type HeldEvent, Stream, type Test } from '../flow/streams.js';
import { Draft } from '../rewrite/draft.js';
import { compact, SyntaxNode } from '../syntax/node.js';
import { Obstacle } from '../uses/verdicts.js';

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

const CREATED_APPENDING = 'Every write to the stream appends, so it is created in append mode.';
const CREATED_BY_TEST =
  'Every write follows a condition that is fixed when the stream is created, so the mode is chosen there.';
const FOLLOWS_FLAG =
  'Every write follows one flag, so the mode is set wherever the flag or the stream changes.';
const TURNED_ON = 'Every write to the stream appends, so the mode is turned on where the stream arrives.';
export const SWITCHED_BY_PHASE =
  'The stream stays in its function, so the mode is switched where its appends begin and end.';

/** The name and the reasoning of a rewrite for writes that follow `test`, or that all append if there is none. */
export function rewriteFor(
  setsProperty: boolean,
  test: Test | undefined,
): Pick<ModePlan, 'strategy' | 'message'> {
  if (setsProperty) return { strategy: 'set-property', message: test ? FOLLOWS_FLAG : TURNED_ON };
  return { strategy: 'create-mode', message: test ? CREATED_BY_TEST : CREATED_APPENDING };
}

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
        ? appends.isNegated === first.isNegated &&
          compact(appends.pattern) === compact(first.pattern) &&
          isSame(appends.node, first.node)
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

/** The writes of `holder`, each with its test passed through `resolve`. */
export function writesOf<H>(
  stream: Stream<H>,
  holder: H,
  resolve: (test: Test) => Test,
): HeldEvent<H, 'write'>[] {
  return stream
    .all('write')
    .filter((write) => write.holder === holder)
    .map((write) =>
      typeof write.appends === 'object' ? { ...write, appends: resolve(write.appends) } : write,
    );
}

/** Every write appends, so each creation of the stream asks for the mode. */
export function createMode<H>(
  isWritable: (options: SyntaxNode) => boolean,
  addMode: (draft: Draft, options: SyntaxNode) => void,
): Strategy<H> {
  return (stream) => {
    if (stream.all('write').some(({ appends }) => appends !== true)) return undefined;
    if (stream.obstacleToCreationMode) return stream.obstacleToCreationMode;
    const places = stream.all('creation').map(({ options }) => options);
    const unwritable = places.find((options) => !isWritable(options));
    if (unwritable) return new Obstacle(unwritable, 'The stream may be created without the write mode here.');
    const apply = (draft: Draft): void => places.forEach((options) => addMode(draft, options));
    return { strategy: 'create-mode', message: CREATED_APPENDING, places, apply };
  };
}
