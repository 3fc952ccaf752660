import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import type { ChangeNumber } from '../model/changes.js';
import type { RolloutPlan } from '../rollout/planning.js';
import type { Batch } from './batches.js';

/** Whether a file of `batch` is no longer as the plan expects it, as when a hook has formatted it. */
export function isOutdated(root: string, { changes }: Batch): boolean {
  try {
    return changes.some(({ file, before }) => !readFileSync(join(root, file)).equals(before));
  } catch {
    return false; // The write will say what is wrong.
  }
}

const obstaclesIn = ({ findings, errors, blockers }: RolloutPlan): number =>
  findings.filter(({ status }) => status !== 'fixable').length + errors.length + (blockers ? 1 : 0);

/**
 * Whether a `fresh` plan can take over from `next` on. The report and the check for uncommitted work rest on the
 * first plan, so the fresh one must edit no other file and leave no more undone.
 */
export function canTakeOver(first: RolloutPlan, fresh: RolloutPlan, next: ChangeNumber): boolean {
  return (
    obstaclesIn(fresh) <= obstaclesIn(first) &&
    fresh.steps.every(({ change, files }) => {
      const allowed = new Set(change < next ? [] : first.steps.find((step) => step.change === change)?.files);
      return files.every((file) => allowed.has(file));
    })
  );
}
