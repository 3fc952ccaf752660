import { median } from '../figures.js';

/** One way to do the work. Each has a loop of its own, so that no call site is shared with a peer. */
export interface Subject {
  readonly name: string;
  /** Untimed: returns to the starting state. */
  reset?(): void;
  /** Timed: makes `count` calls, and returns the number of bytes they moved. */
  run(count: number): number;
  close?(): void;
}

/** A round is `count` calls of `size` bytes each. */
export interface Workload {
  readonly size: number;
  readonly count: number;
  readonly rounds: number;
}

/** Nanoseconds per call, for each round, by subject. */
export type Samples = Map<string, number[]>;

/** Lets the compiler settle, and touches every page. */
const WARM_UP_ROUNDS = 5;

/** Runs the subjects in turn within each round, so that a busy machine slows them alike. */
export function measure(subjects: readonly Subject[], { size, count, rounds }: Workload): Samples {
  const samples: Samples = new Map(subjects.map(({ name }) => [name, []]));
  for (let round = -WARM_UP_ROUNDS; round < rounds; round++) {
    for (const subject of round % 2 === 0 ? subjects : subjects.toReversed()) {
      subject.reset?.();
      const start = process.hrtime.bigint();
      const moved = subject.run(count);
      const elapsed = Number(process.hrtime.bigint() - start);
      if (moved !== size * count) throw new Error(`${subject.name} moved ${moved} of ${size * count} bytes`);
      if (round >= 0) samples.get(subject.name)!.push(elapsed / count);
    }
  }
  for (const subject of subjects) subject.close?.();
  return samples;
}

/** The median, over the rounds, of one subject's time divided by another's in the same round. */
export function ratio(samples: Samples, name: string, peer: string): number {
  const peerTimes = samples.get(peer)!;
  return median(samples.get(name)!.map((time, round) => time / peerTimes[round]!));
}
