/** Thrown to give up an attempt. It is made once, since its stack is of no interest. */
const TOO_COSTLY = new Error('too costly');

/** Questions nest no deeper than this, well inside the stack. */
const MAX_DEPTH = 300;
/** The steps that a question from outside the analysis may take. Each one that fails halves them, down to the least. */
const MOST_STEPS = 100_000;
const LEAST_STEPS = 2_000;

interface Entry<T = unknown> {
  answer: T;
  /** A `provisional` answer rests on that of an `active` question, which may still grow. */
  state: 'stale' | 'active' | 'provisional' | 'final';
  /** When it was last asked, and the earliest such time of an unfinished question that it rests on. */
  asked: number;
  restsOn: number;
  wasReadEarly: boolean;
  hasGrown: boolean;
  /** The most steps that have proved too few. An attempt with no more than twice as many fails at once. */
  tooFew: number;
  lastResort: 'unwanted' | 'wanted' | 'allowed';
}

export interface Question<K, T> {
  /** The answer so far for a question that is asked again while it is being answered. */
  readonly start: T;
  /** Must give back `earlier` itself if it has nothing to add. */
  readonly answer: (key: K, earlier: T) => T;
  /** An answer that is safe without any work. */
  readonly giveUp: (key: K) => T;
}

/**
 * Answers questions that ask each other, and keeps the answers. Questions that form a cycle are asked again until none
 * grows: in `a = b; b = a ?? x`, `a` is first taken to hold nothing, and then to hold `x`.
 */
export class Solver {
  readonly #stack: Entry[] = [];
  readonly #provisional: Entry[] = [];
  #clock = 0;
  #spent = 0;
  #limit = Infinity;
  #attempts = 0;
  #stepsEach = MOST_STEPS;

  /** Whether the work in hand only sharpens an answer, and so may be given up. */
  get isOptional(): boolean {
    return this.#attempts > 0;
  }

  get spent(): number {
    return this.#spent;
  }

  /** The steps that an attempt would get. A nested one gets half of what is left, so that the outer one can go on. */
  allowance(wanted: number): number {
    return Math.min(wanted, (this.#limit - this.#spent) / 2);
  }

  spend(steps: number): void {
    if (this.#spent + steps > this.#limit) throw TOO_COSTLY;
    this.#spent += steps;
  }

  abandon(): never {
    throw TOO_COSTLY;
  }

  /** The result of `work`, or undefined if it takes more than `steps`. */
  attempt<T>(steps: number, work: () => T): T | undefined {
    this.#attempts++;
    try {
      return this.#within(this.allowance(steps), work);
    } finally {
      this.#attempts--;
    }
  }

  /** Whether a rule for "nothing was found" may apply: only once all that the question rests on has stopped growing. */
  isLastResort(): boolean {
    const entry = this.#stack.at(-1);
    if (!entry || entry.restsOn === Infinity || entry.lastResort === 'allowed') return true;
    entry.lastResort = 'wanted';
    return false;
  }

  define<K, T>({ start, answer, giveUp }: Question<K, T>): (key: K) => T {
    const entries = new Map<K, Entry<T>>();
    const ask = (key: K): T => {
      let entry = entries.get(key);
      if (entry?.state === 'final') return entry.answer;
      if (this.#stack.length >= MAX_DEPTH) return giveUp(key);
      entry ??= {
        answer: start,
        state: 'stale',
        asked: 0,
        restsOn: 0,
        wasReadEarly: false,
        hasGrown: false,
        tooFew: 0,
        lastResort: 'unwanted',
      };
      entries.set(key, entry);
      if (this.#limit === Infinity) {
        const answered = this.#within(this.#stepsEach, () => ask(key));
        if (answered === undefined) this.#stepsEach = Math.max(LEAST_STEPS, this.#stepsEach / 2);
        entry.answer = answered ?? giveUp(key);
        entry.state = 'final';
      }
      if (entry.state === 'stale') this.#settle(entry, (earlier) => answer(key, earlier));
      const asker = this.#stack.at(-1);
      if (asker && entry.state !== 'final') {
        entry.wasReadEarly ||= entry.state === 'active';
        asker.restsOn = Math.min(asker.restsOn, entry.state === 'active' ? entry.asked : entry.restsOn);
      }
      return entry.answer;
    };
    return ask;
  }

  #within<T>(steps: number, work: () => T): T | undefined {
    const outer = this.#limit;
    this.#limit = this.#spent + steps;
    try {
      return work();
    } catch (error) {
      if (error !== TOO_COSTLY) throw error;
      return undefined;
    } finally {
      this.#limit = outer;
    }
  }

  #settle<T>(entry: Entry<T>, answer: (earlier: T) => T): void {
    const steps = this.#limit - this.#spent;
    if (this.isOptional && steps <= 2 * entry.tooFew) throw TOO_COSTLY;
    const firstOwn = this.#provisional.length;
    entry.asked = ++this.#clock;
    this.#stack.push(entry);
    try {
      while (entry.state === 'stale') {
        this.spend(1);
        entry.state = 'active';
        entry.restsOn = Infinity;
        entry.wasReadEarly = false;
        const earlier = entry.answer;
        entry.answer = answer(earlier);
        entry.hasGrown = entry.answer !== earlier;
        entry.state = entry.restsOn === Infinity ? 'final' : 'provisional';
        if (entry.state === 'provisional') this.#provisional.push(entry);
        if (entry.restsOn === entry.asked) closeCycle(this.#provisional.splice(firstOwn));
      }
    } catch (error) {
      for (const each of [entry, ...this.#provisional.splice(firstOwn)]) each.state = 'stale';
      entry.tooFew = Math.max(entry.tooFew, steps);
      throw error;
    } finally {
      this.#stack.pop();
    }
  }
}

function closeCycle(cycle: readonly Entry[]): void {
  const isStable = !cycle.some((each) => each.hasGrown && each.wasReadEarly);
  const waiting = isStable ? cycle.filter((each) => each.lastResort === 'wanted') : [];
  for (const each of waiting) each.lastResort = 'allowed';
  for (const each of cycle) each.state = isStable && waiting.length === 0 ? 'final' : 'stale';
}
