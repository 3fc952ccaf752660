import { dirname, join } from 'node:path';

import { type ChangeNumber, commitMessage } from '../model/changes.js';
import type { MigrateOptions } from './options.js';
import type { FileError } from '../model/plan.js';
import type { Failure } from '../report/types.js';
import type { Step } from '../rollout/planning.js';
import { CommandError, runCommand } from '../workspace/command.js';
import { commitFiles, uncommittedFiles } from '../workspace/commits.js';
import { GitError, repositoryOf } from '../workspace/git.js';
import type { Workspace } from '../workspace/index.js';
import { holdingSignals, InterruptedError, stopIfInterrupted } from '../workspace/signals.js';
import { writeAll, WriteError } from '../workspace/transaction.js';
import { fileChanges, filesOf } from './file-changes.js';

/** What became of the steps that had something to write. */
export interface Applied {
  /** The changes that are now on disk, each with its commit if it has one. */
  readonly made: ReadonlyMap<ChangeNumber, string | undefined>;
  readonly failure?: Failure;
  readonly errors: readonly FileError[];
}

type Stop = Pick<Applied, 'failure' | 'errors'>;

function refuse(kind: Failure['kind'], message: string, files: readonly string[], problem: string): Stop {
  return { failure: { kind, message }, errors: files.map((file) => ({ file, message: problem })) };
}

/** Looks at every file of every step, so that a run that would be refused later does not start. */
function guard(
  root: string,
  files: readonly string[],
  { allowDirty, commit }: MigrateOptions,
): Stop | undefined {
  const nested = commit ? files.filter((file) => repositoryOf(dirname(join(root, file))) !== root) : [];
  if (nested.length > 0) {
    const message =
      'One commit cannot span repositories. Run in each of them, use --ignore, or drop --commit.';
    return refuse(
      'commit',
      `Nothing was changed. ${message}`,
      nested,
      'is in a submodule or nested repository',
    );
  }
  try {
    const dirty = allowDirty ? [] : uncommittedFiles(root, files);
    if (dirty.length === 0) return undefined;
    const message = 'Nothing was changed. Commit or stash your work first, or pass --allow-dirty.';
    return refuse('dirty', message, dirty, 'has uncommitted changes');
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    const message =
      'Nothing was changed: git cannot tell what is uncommitted. Pass --allow-dirty to go on anyway.';
    return { failure: { kind: 'dirty', message, output: error.message }, errors: [] };
  }
}

/** Words the cause of an undone write. `change` is absent when all changes were being written at once. */
function explainStop(cause: unknown, unrestored: readonly FileError[], change?: ChangeNumber): Stop {
  const subject = change === undefined ? 'The run' : `Change ${change}`;
  const outcome = `${subject} was undone${unrestored.length > 0 ? ', except in the files named' : ''}`;
  const stop = (
    kind: Failure['kind'],
    why: string,
    more?: Partial<Failure>,
    ...errors: FileError[]
  ): Stop => ({
    failure: { kind, message: `${outcome}: ${why}.`, change, ...more },
    errors: [...errors, ...unrestored],
  });
  if (cause instanceof WriteError) {
    return stop('write', 'a file could not be written', {}, { file: cause.file, message: cause.message });
  }
  if (cause instanceof CommandError) {
    return stop('verify', `the --verify command ${cause.message}`, { output: cause.output });
  }
  if (cause instanceof GitError) return stop('commit', 'git did not commit it', { output: cause.message });
  if (cause instanceof InterruptedError) {
    return stop('interrupted', `it was interrupted by ${cause.signal}`, { signal: cause.signal });
  }
  throw cause;
}

/** Writes `steps`, all at once unless each is to be verified or committed on its own. */
export async function applySteps(
  workspace: Workspace,
  steps: readonly Step[],
  cwd: string,
  options: MigrateOptions,
): Promise<Applied> {
  const { root } = workspace;
  const { verify, commit, onProgress } = options;
  const made = new Map<ChangeNumber, string | undefined>();
  const refusal = guard(root, filesOf(steps), options);
  if (refusal) return { made, ...refusal };

  const write = async (
    batch: readonly Step[],
    interruption: AbortSignal,
    only?: Step,
  ): Promise<Stop | undefined> => {
    let hash: string | undefined;
    const accept = async ({ change, files }: Step): Promise<void> => {
      if (verify !== undefined) {
        onProgress?.(`Verifying change ${change}`);
        await runCommand(verify, cwd, interruption);
      }
      try {
        if (commit) hash = commitFiles(root, files, commitMessage(change));
      } catch (error) {
        // Ctrl-C reaches git too, and is then the real cause.
        await stopIfInterrupted(interruption);
        throw error;
      }
    };
    onProgress?.('Writing');
    const undone = await writeAll(
      root,
      fileChanges(workspace, batch),
      interruption,
      only && (() => accept(only)),
    );
    if (undone) return explainStop(undone.cause, undone.unrestored, only?.change);
    for (const { change } of batch) made.set(change, hash);
    return undefined;
  };

  const stop = await holdingSignals(async (interruption) => {
    if (!commit && verify === undefined) return write(steps, interruption);
    for (const step of steps) {
      const stopped = await write([step], interruption, step);
      if (stopped) return stopped;
    }
    return undefined;
  });
  return { made, errors: [], ...stop };
}
