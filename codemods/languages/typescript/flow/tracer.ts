import type { ts } from '../syntax/ts.js';

import { remember } from '../../../model/collections.js';
import type { Codebase } from '../modules/codebase.js';
import { occurrencesIn, type Word } from '../syntax/occurrences.js';
import { traceBack } from './backward.js';
import type { Effect } from './built-ins.js';
import { effectsAt, isCallNode, wireCall } from './calls.js';
import { wire } from './constructs.js';
import {
  compact,
  emptyTrail,
  type FileTest,
  type Flow,
  type Member,
  sizeOfPart,
  type Trail,
} from './flow.js';
import { tooFar, traceForward } from './forward.js';
import { load } from './loading.js';
import { traceMember } from './members.js';
import { Solver } from './solver.js';
import { trailOfThreads } from './threads.js';
import { NOTHING, type Thing, union, unknown, type Values } from './values.js';
import { isNode, type Place, Wiring } from './wiring.js';

/** Optional work may parse this many characters, and as many again as the work that cannot be given up has parsed. */
const OPTIONAL_PARSING = 120_000;

function nodeOf(start: Place | Thing | Member): ts.Node {
  if (start.kind === 'thing') return start.node;
  if (start.kind === 'member') return start.owner.node;
  if (isNode(start)) return start;
  if (start.kind === 'either') return nodeOf(start.of[0] as Place);
  return 'at' in start
    ? start.at
    : start.kind === 'loaded'
      ? start.specifier
      : (start as { target: ts.Node }).target;
}

const sizeOf = (trail: Trail): number =>
  (Object.values(trail) as (Set<unknown> | unknown[])[]).reduce((sum, part) => sum + sizeOfPart(part), 0);

/** Answers the questions of `Flow` as they come, parsing a file only when one reaches it. */
export class Tracer implements Flow {
  readonly codebase: Codebase;
  readonly solver = new Solver();
  readonly #wirings = new Map<ts.Node, { wiring: Wiring; effects: readonly Effect[] }>();
  readonly #parsed = new Set<string>();
  readonly #occurrences = new Map<string, readonly Word[]>();
  #mayParse = OPTIONAL_PARSING;

  constructor(codebase: Codebase) {
    this.codebase = codebase;
  }

  readonly #valuesOf = this.solver.define<Place, Values>({
    start: NOTHING,
    answer: (place, earlier) => union([earlier, traceBack(this, place)]),
    giveUp: (place) => [unknown(nodeOf(place), 'unfollowed', { isAnyMember: true })],
  });

  readonly valuesIn: Flow['valuesIn'] = this.solver.define<Member, Values>({
    start: NOTHING,
    answer: (member, earlier) => union([earlier, traceMember(this, member)]),
    giveUp: (member) => [unknown(nodeOf(member), 'unfollowed', { isAnyMember: true })],
  });

  readonly trailOf: Flow['trailOf'] = this.solver.define<Place | Thing | Member, Trail>({
    start: emptyTrail(),
    answer: (start, earlier) => {
      // A trail that was cut short would only be cut short again.
      if (
        start.kind === 'thing' &&
        start.form === 'instance' &&
        earlier.escapes.some(({ isGuess, at }) => isGuess && at === start.node)
      )
        return earlier;
      const trail =
        start.kind === 'member' && start.owner.form === 'threads'
          ? trailOfThreads(this, start.name)
          : traceForward(this, start);
      const isCut =
        trail.escapes.some(({ isGuess }) => isGuess) && !earlier.escapes.some(({ isGuess }) => isGuess);
      return isCut || sizeOf(trail) > sizeOf(earlier) ? compact(trail) : earlier;
    },
    giveUp: (start) => {
      const isOwner = start.kind === 'thing' && start.form === 'instance';
      return {
        ...emptyTrail(),
        escapes: [isOwner ? tooFar(this, start) : { at: nodeOf(start), to: 'unfollowed' }],
      };
    },
  });

  valuesOf(place: Place): Values {
    return place.kind === 'fixed' ? place.values : this.#valuesOf(place);
  }

  load(holders: Values, name: string, at: ts.Node): Values {
    return union(holders.map((holder) => load(this, holder, name, at)));
  }

  /** A call is wired again whenever it turns out that it may be of another built-in. */
  wiringOf(node: ts.Node): Wiring {
    const effects = isCallNode(node) ? effectsAt(this, node) : [];
    const latest = this.#wirings.get(node);
    if (latest && effects.every((effect) => latest.effects.includes(effect))) return latest.wiring;
    const wiring = new Wiring(node);
    if (isCallNode(node)) wireCall(wiring, node, effects);
    else wire(wiring);
    this.#wirings.set(node, { wiring, effects });
    return wiring;
  }

  parse(files: Iterable<string>): ts.SourceFile[] {
    const all = [...new Set(files)];
    const fresh = all.filter((file) => !this.#parsed.has(file));
    const length = fresh.reduce((sum, file) => sum + this.codebase.texts.of(file).length, 0);
    if (this.solver.isOptional && length > this.#mayParse) this.solver.abandon();
    this.#mayParse += this.solver.isOptional ? -length : length;
    for (const file of fresh) this.#parsed.add(file);
    return all.flatMap((file) => this.codebase.sourceOf(file) ?? []);
  }

  hasParsed(file: string): boolean {
    return this.#parsed.has(file);
  }

  occurrences(word: string, filter: RegExp | FileTest = () => true): readonly Word[] {
    const { texts } = this.codebase;
    const search = (test: FileTest): Word[] =>
      this.parse(texts.filesWith(word).filter((file) => test(texts.of(file), file))).flatMap((source) =>
        occurrencesIn(source, word),
      );
    if (typeof filter === 'function') return search(filter);
    return remember(this.#occurrences, `${word} ${filter.source}`, () => search((text) => filter.test(text)));
  }
}
