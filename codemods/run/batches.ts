import type { Scope } from '../model/command.js';
import type { RolloutPlan, Step } from '../rollout/planning.js';
import type { Snapshot } from '../rollout/snapshot.js';
import { encode } from '../workspace/encoding.js';
import type { Workspace } from '../workspace/index.js';
import type { FileChange } from '../workspace/transaction.js';
import { filesOf } from './file-changes.js';
import { Formatting } from './formatting.js';
import type { MigrateOptions } from './options.js';

/** A plan, and the state of the disk that it was made for. */
export interface Planned {
  readonly project: Workspace;
  readonly scope: Scope;
  readonly plan: RolloutPlan;
}

/** Consecutive steps that are written in one go. */
export interface Batch {
  readonly steps: readonly Step[];
  /** The project after them, formatted. */
  readonly after: Snapshot;
  readonly changes: readonly FileChange[];
}

/** Whether each change is to be verified or committed on its own. */
export function isStepwise({ commit, verify, dryRun }: MigrateOptions): boolean {
  return !dryRun && (commit === true || verify !== undefined);
}

/** What a plan comes to on disk, once the project's formatters have had their say. */
export async function batchesOf(
  { project, scope, plan }: Planned,
  options: MigrateOptions,
): Promise<{ batches: Batch[]; warnings: string[] }> {
  const steps = plan.steps.filter(({ files }) => files.length > 0);
  const ends = (isStepwise(options) ? steps : steps.slice(-1)).map(({ after }) => after);
  const formatting = options.formatter === false ? undefined : new Formatting(project, scope.display);
  options.onProgress?.('Formatting');
  const snapshots = (await formatting?.format(ends)) ?? ends;

  const batches = snapshots.map((after, index) => {
    const own = isStepwise(options) ? steps.slice(index, index + 1) : steps;
    const before = snapshots[index - 1]?.project ?? project;
    const changes = filesOf(own).map((file) => {
      const { encoding } = project.source(file);
      return {
        file,
        before: encode(before.read(file), encoding),
        after: encode(after.project.read(file), encoding),
      };
    });
    return { steps: own, after, changes };
  });
  return { batches, warnings: formatting?.warnings ?? [] };
}
