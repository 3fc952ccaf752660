// Follows a stream from a write to all that is done with it. A holder is whatever keeps a stream in the language:
// a local, a parameter, a member, or the result of a function.
import type { SyntaxNode } from '../syntax/node.js';
import { Obstacle } from '../uses/verdicts.js';

/** An expression whose truth decides whether a write appends. */
export interface Test {
  readonly node: SyntaxNode;
  readonly isNegated: boolean;
  /** For a `match` or a `switch`: the test is whether `node` matches this. */
  readonly pattern?: SyntaxNode;
  /** If `node` is in a getter, the call that evaluates it. */
  readonly readAt?: SyntaxNode;
}

/** Whether a write appends: always, never, by a test, or (undefined) in a way that is not known. */
export type Appends = boolean | Test | undefined;

export function negated(appends: Appends): Appends {
  if (typeof appends === 'object') return { ...appends, isNegated: !appends.isNegated };
  return appends === undefined ? undefined : !appends;
}

export type StreamEvent<H> = {
  readonly at: SyntaxNode;
  /** It is what one caller of a factory does with the stream that it got, which is not the stream of another. */
  readonly isOfCaller?: boolean;
} & (
  | { readonly kind: 'creation'; readonly options: SyntaxNode }
  /** For a write that a wrapper makes, `at` is the wrapper's argument, and `appends` is in the caller's terms. */
  | { readonly kind: 'write'; readonly options: SyntaxNode; readonly appends: Appends }
  /** The stream comes from another holder, or goes to one. */
  | { readonly kind: 'arrival' | 'departure'; readonly other: H }
  /** Callers out of view may bring streams of their own. */
  | { readonly kind: 'entry' }
  /** The mode is read, as part of the stream's info. */
  | { readonly kind: 'inspection' }
  | { readonly kind: 'closing' | 'duplication' }
  /** `sending`: the stream goes out of view. `doubt`: anything else that hides its mode or its other users. */
  | { readonly kind: 'sending' | 'doubt'; readonly message: string }
);

export type HeldEvent<H, K = StreamEvent<H>['kind']> = StreamEvent<H> & {
  readonly kind: K;
  readonly holder: H;
};

export interface StreamFlow<H> {
  /** Whether a write with these options appends. */
  readonly appendsOf: (options: SyntaxNode) => Appends;
  /** A constant if `condition` is the same on every run, else the condition as a test. */
  readonly truthOf: (condition: SyntaxNode) => Appends;
  /** The holders whose streams the write with these options is made on. A wrapper gives those of its callers. */
  holdersBehind(options: SyntaxNode): readonly H[] | Obstacle;
  eventsOf(holder: H): readonly StreamEvent<H>[];
}

export const MESSAGES = {
  sent: 'The stream is handed to code out of view here.',
  foreign: 'The stream comes from code out of view here.',
  hidden: 'A macro or code that does not parse may use the stream here.',
  inspected: 'The mode is read here, as part of the info.',
  property: 'The mode of the stream may be read or set here.',
  notOwner: 'This does not own the stream alone.',
  otherName: 'The same stream is used through another name here.',
  mayHaveMode: 'The stream may already be created in append mode here.',
  createdTooEarly: 'The mode cannot be chosen yet when the stream is created here.',
  arrivesUnset: 'The stream arrives here, where its mode cannot be set.',
  unnamed: 'The stream cannot be named before this statement.',
  conditional: 'This is compiled only in some configurations.',
  deferred: 'It is not known when this runs.',
  unknownCondition: 'It is not known when this condition changes.',
  flagElsewhere: 'This condition is not kept in the same object as the stream.',
  flagHidden: 'The flag may be changed out of view here.',
  flagUnfollowed: 'The flag may change here, where the mode cannot follow it.',
  twoObjects: 'This changes the flags of two objects at once.',
  flagStale: 'The flag may change here, after the options were worked out.',
} as const;

/** A stream that is already in doubt is followed no further than this many holders. */
const MAX_DOUBTFUL_HOLDERS = 32;

/** All the holders that a stream passes between, and all that is done with them. */
export class Stream<H> {
  constructor(
    readonly holders: ReadonlySet<H>,
    readonly events: readonly HeldEvent<H>[],
  ) {}

  all<K extends StreamEvent<H>['kind']>(...kinds: K[]): HeldEvent<H, K>[] {
    return this.events.filter((event): event is HeldEvent<H, K> => kinds.includes(event.kind as K));
  }

  /** This stream with `writes` in place of its own. */
  withWrites(writes: readonly HeldEvent<H, 'write'>[]): Stream<H> {
    const others = this.events.filter(({ kind }) => kind !== 'write');
    return new Stream(this.holders, [...others, ...writes]);
  }

  /** The holder through which the first write that may append is made. */
  get appender(): H | undefined {
    return this.all('write').find(({ appends }) => appends !== false)?.holder;
  }

  /** What rules out creating the stream in append mode, though every write in view appends. */
  get obstacleToCreationMode(): Obstacle | undefined {
    const [[entry], [inspection]] = [this.all('entry'), this.all('inspection')];
    if (entry) return new Obstacle(entry.at, 'Code out of view may bring or take a stream here.');
    return inspection && new Obstacle(inspection.at, MESSAGES.inspected);
  }

  /** What rules out any lasting change of the stream's mode. */
  get obstacle(): Obstacle | undefined {
    const [escape] = this.all('sending', 'doubt');
    if (escape) return new Obstacle(escape.at, escape.message);
    const [copy] = this.all('duplication');
    if (copy) return new Obstacle(copy.at, 'The handle is duplicated here, and both share one mode.');
    const [first] = this.events;
    return first && this.all('creation').length === 0 ? new Obstacle(first.at, MESSAGES.foreign) : undefined;
  }
}

/** The stream that `first` holds. With `isNarrow`, the other callers of a factory that made it are left out. */
export function followStream<H>(first: H, flow: StreamFlow<H>, isNarrow = false): Stream<H> {
  const holders = new Set([first]);
  const factories = new Set<H>();
  const events: HeldEvent<H>[] = [];
  let isInDoubt = false;
  for (const holder of holders) {
    for (const each of flow.eventsOf(holder)) {
      const event: StreamEvent<H> =
        each.isOfCaller && factories.has(holder) ? { kind: 'entry', at: each.at } : each;
      events.push({ ...event, holder });
      if (isNarrow && event.kind === 'arrival' && !holders.has(event.other)) factories.add(event.other);
      isInDoubt ||= 'message' in event;
      if ('other' in event && !(isInDoubt && holders.size > MAX_DOUBTFUL_HOLDERS)) holders.add(event.other);
    }
  }
  return new Stream(holders, events);
}
