// Follows a stream from a write to all that is done with it. A holder is whatever keeps a stream in the language:
// a local, a parameter, a member, or the result of a function.
import type { SyntaxNode } from './syntax.js';
import { Obstacle } from './verdicts.js';

/** An expression whose truth decides whether a write appends. */
export interface Test {
  readonly node: SyntaxNode;
  readonly isNegated: boolean;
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
} as const;

/** A stream that is already in doubt is followed no further than this many holders. */
const MAX_DOUBTFUL_HOLDERS = 32;

/** All the holders that a stream passes between, and all that is done with them. */
export class Stream<H> {
  readonly holders: Set<H>;
  readonly events: HeldEvent<H>[] = [];

  /** With `isNarrow`, the other callers of a factory that the stream comes from are left out. */
  constructor(first: H, flow: StreamFlow<H>, isNarrow = false) {
    const factories = new Set<H>();
    this.holders = new Set([first]);
    let isInDoubt = false;
    for (const holder of this.holders) {
      for (const each of flow.eventsOf(holder)) {
        const event: StreamEvent<H> =
          each.isOfCaller && factories.has(holder) ? { kind: 'entry', at: each.at } : each;
        this.events.push({ ...event, holder });
        if (isNarrow && event.kind === 'arrival' && !this.holders.has(event.other))
          factories.add(event.other);
        isInDoubt ||= 'message' in event;
        if ('other' in event && !(isInDoubt && this.holders.size > MAX_DOUBTFUL_HOLDERS))
          this.holders.add(event.other);
      }
    }
  }

  all<K extends StreamEvent<H>['kind']>(...kinds: K[]): HeldEvent<H, K>[] {
    return this.events.filter((event): event is HeldEvent<H, K> => kinds.includes(event.kind as K));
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

/** The events of a parameter that only borrows the stream: it is neither kept, replaced nor passed on. */
export const onlyBorrows = <H>(events: readonly StreamEvent<H>[]): boolean =>
  events.every(({ kind }) => !['creation', 'arrival', 'departure'].includes(kind));

export const ofCaller = <H>(event: StreamEvent<H>): StreamEvent<H> => ({ ...event, isOfCaller: true });
