import fc from 'fast-check';

import { type Fault, judge, type Verdict } from './judge.js';
import { programOf, type Recipe, recipes } from './program.js';

export interface Results {
  /** How many findings had each strategy or reason. */
  readonly outcomes: Map<string, number>;
  /** The seeds of the programs that failed, by the check that they failed. */
  readonly failures: Map<string, number[]>;
}

/** Each program has a seed of its own, so any range of them can be run, or run again, without the others. */
const parameters = (seed: number) => ({ seed, numRuns: 1, unbiased: true });

export async function runPrograms(
  seeds: readonly number[],
  onFault: (seed: number, fault: Fault) => void,
): Promise<Results> {
  const results: Results = { outcomes: new Map(), failures: new Map() };
  for (const seed of seeds) {
    const { outcomes, fault } = await judge(programOf(fc.sample(recipes, parameters(seed))[0]));
    for (const outcome of outcomes) results.outcomes.set(outcome, (results.outcomes.get(outcome) ?? 0) + 1);
    if (!fault) continue;
    results.failures.set(fault.kind, [...(results.failures.get(fault.kind) ?? []), seed]);
    onFault(seed, fault);
  }
  return results;
}

/** The fault of the smallest program found that fails the same check as the program of `seed`. */
export async function shrunk(seed: number, kind: string): Promise<Fault> {
  // Many recipes differ only in pieces that are not used.
  const verdicts = new Map<string, Verdict>();
  let smallest: Fault;
  async function passes(recipe: Recipe): Promise<boolean> {
    const program = programOf(recipe);
    const key = JSON.stringify([...program.files]);
    if (!verdicts.has(key)) verdicts.set(key, await judge(program));
    const { fault } = verdicts.get(key)!;
    if (fault?.kind === kind) smallest = fault;
    return fault?.kind !== kind;
  }
  await fc.check(fc.asyncProperty(recipes, passes), parameters(seed));
  return smallest!;
}

export function summaryOf(count: number, seconds: number, { outcomes, failures }: Results): string {
  const total = [...outcomes.values()].reduce((sum, each) => sum + each, 0);
  return [
    `${count} programs, ${total} findings, ${seconds.toFixed(0)} s of processor time`,
    ...[...outcomes]
      .sort(([, a], [, b]) => b - a)
      .map(
        ([name, each]) =>
          `${name.padEnd(20)}${String(each).padStart(7)}${((100 * each) / total).toFixed(1).padStart(7)}%`,
      ),
    ...[...failures].map(([kind, seeds]) => `${seeds.length} failed, ${kind}: SEEDS=${seeds.join()}`),
  ].join('\n');
}
