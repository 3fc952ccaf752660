import { dirname, join } from 'node:path';

import type { ChangeNumber } from '../model/changes.js';
import type { FileError } from '../model/plan.js';
import type { Failure } from '../report/types.js';
import { CommandError } from '../workspace/command.js';
import { GitError, repositoryOf } from '../workspace/git.js';
import { plainOutput } from '../workspace/output.js';
import { InterruptedError } from '../workspace/signals.js';
import { uncommittedFiles } from '../workspace/status.js';
import { WriteError } from '../workspace/transaction.js';
import type { MigrateOptions } from './options.js';

/** Why a run did not write, or did not go on. */
export interface Stop {
  readonly failure: Failure;
  readonly errors: readonly FileError[];
}

function refuse(kind: Failure['kind'], message: string, files: readonly string[], problem: string): Stop {
  return { failure: { kind, message }, errors: files.map((file) => ({ file, message: problem })) };
}

/** Looks at every file of every step, so that a run that would be refused later does not start. */
export function guard(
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
export function explainStop(cause: unknown, unrestored: readonly FileError[], change?: ChangeNumber): Stop {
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
  if (cause instanceof GitError)
    return stop('commit', 'git did not commit it', { output: plainOutput(cause.message) });
  if (cause instanceof InterruptedError) {
    return stop('interrupted', `it was interrupted by ${cause.signal}`, { signal: cause.signal });
  }
  throw cause;
}
