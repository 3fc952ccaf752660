import { type ChangeNumber, commitMessage } from '../model/changes.js';
import type { MigrateOptions } from './options.js';
import type { FileError } from '../model/plan.js';
import type { Failure } from '../report/types.js';
import type { Step } from '../rollout/planning.js';
import { runCommand } from '../workspace/command.js';
import { type Commit, commitFiles, unstage } from '../workspace/commits.js';
import { gitDirectoryOf, GitError } from '../workspace/git.js';
import { holdingSignals, stopIfInterrupted } from '../workspace/signals.js';
import { statusOf } from '../workspace/status.js';
import { writeAll } from '../workspace/transaction.js';
import { type Batch, batchesOf, isStepwise, type Planned } from './batches.js';
import { commitStyle } from './commit-style.js';
import { filesOf } from './file-changes.js';
import { canTakeOver, isOutdated } from './replanning.js';
import { explainStop, guard, type Stop } from './stops.js';

/** What became of the steps that had something to write. */
export interface Applied {
  /** The changes that are now on disk, each with its commit if it has one. */
  readonly made: ReadonlyMap<ChangeNumber, string | undefined>;
  readonly failure?: Failure;
  readonly errors: readonly FileError[];
  readonly warnings?: readonly string[];
}

interface Context {
  readonly root: string;
  readonly cwd: string;
  readonly options: MigrateOptions;
  readonly interruption: AbortSignal;
}

/** For what only tidies up, and so must not stop a run that has no need of git. */
function ifGitAnswers<T>(ask: () => T): T | undefined {
  try {
    return ask();
  } catch (error) {
    if (error instanceof GitError) return undefined;
    throw error;
  }
}

/** Writes one step, verifies it and commits it, or undoes it. */
async function applyStep(
  { root, cwd, options, interruption }: Context,
  { changes }: Batch,
  { change, files }: Step,
  message: string,
): Promise<Stop | { commit?: Commit }> {
  const { verify, signoff, onProgress } = options;
  const statusBefore = gitDirectoryOf(root) === undefined ? undefined : ifGitAnswers(() => statusOf(root));
  let commit: Commit | undefined;
  const undone = await writeAll(root, changes, interruption, async () => {
    if (verify !== undefined) {
      onProgress?.(`Verifying change ${change}`);
      await runCommand(verify, cwd, interruption);
    }
    try {
      if (options.commit)
        commit = commitFiles(root, { files, message, signoff, statusBefore: statusBefore ?? statusOf(root) });
    } catch (error) {
      // Ctrl-C reaches git too, and is then the real cause.
      await stopIfInterrupted(interruption);
      throw error;
    }
  });
  if (!undone) return { commit };
  if (statusBefore) ifGitAnswers(() => unstage(root, files, statusBefore));
  return explainStop(undone.cause, undone.unrestored, change);
}

/**
 * Writes a plan, all at once unless each change is to be verified or committed on its own.
 * `planAgain` is for when a hook or `--verify` has rewritten a file that a later change edits.
 */
export async function applyPlan(
  planned: Planned,
  planAgain: () => Promise<Planned>,
  cwd: string,
  options: MigrateOptions,
): Promise<Applied> {
  const { project, scope, plan } = planned;
  const { root } = project;
  const made = new Map<ChangeNumber, string | undefined>();
  const steps = plan.steps.filter(({ files }) => files.length > 0);
  const refusal = guard(root, filesOf(steps), options);
  if (refusal) return { made, ...refusal };
  const { batches, warnings } = await batchesOf(planned, options);

  const atOnce = async (interruption: AbortSignal): Promise<Stop | undefined> => {
    options.onProgress?.('Writing');
    const undone = await writeAll(
      root,
      batches.flatMap(({ changes }) => changes),
      interruption,
    );
    if (undone) return explainStop(undone.cause, undone.unrestored);
    for (const { change } of steps) made.set(change, undefined);
    return undefined;
  };

  const stepwise = async (interruption: AbortSignal): Promise<Stop | undefined> => {
    const restyle = options.commit ? commitStyle(project, options.subject) : undefined;
    let current = batches;
    for (const { change } of steps) {
      const due = (): Batch | undefined => current.find((batch) => batch.steps[0]?.change === change);
      const expected = due();
      if (expected && made.size > 0 && isOutdated(root, expected)) {
        const fresh = await planAgain();
        // Otherwise the outdated batch stays, and its write names the file that changed.
        if (canTakeOver(plan, fresh.plan, change)) current = (await batchesOf(fresh, options)).batches;
      }
      const batch = due();
      const step = batch?.steps[0];
      if (!batch || !step) {
        made.set(change, undefined); // A hook has made it, as `eslint --fix` can.
        continue;
      }
      options.onProgress?.('Writing');
      const message = step.message ?? commitMessage(change);
      const outcome = await applyStep(
        { root, cwd, options, interruption },
        batch,
        step,
        restyle?.(message, change) ?? message,
      );
      if ('errors' in outcome) return outcome;
      made.set(change, outcome.commit?.hash);
      for (const file of outcome.commit?.leftOver ?? []) {
        warnings.push(
          `${scope.display(file)} was edited during change ${change}, and that edit is not committed.`,
        );
      }
    }
    return undefined;
  };

  const stop = await holdingSignals(isStepwise(options) ? stepwise : atOnce);
  return { made, errors: [], warnings, ...stop };
}
