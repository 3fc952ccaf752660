import type { Step } from '../rollout/planning.js';

/** The files that any of `steps` changes, sorted. */
export function filesOf(steps: readonly Step[]): string[] {
  return [...new Set(steps.flatMap(({ files }) => files))].sort();
}
