import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import type { FileError } from '../model/plan.js';
import { GitError, repositoryOf } from './git.js';
import { digest, isInUse, type Journal, journalPath, readJournal } from './journal.js';
import { relativePath } from './paths.js';
import { stagingPath } from './replacing.js';
import { uncommittedFiles } from './status.js';
import { undo } from './undoing.js';

/** What was found of a run that was killed, or of one that is still writing. */
export interface Recovery {
  /** With any of these the tree cannot be trusted, and must not be written to. */
  readonly errors: readonly FileError[];
  readonly warnings: readonly string[];
}

const NOTHING: Recovery = { errors: [], warnings: [] };

function filesAsWritten(root: string, { entries }: Journal): string[] {
  const isAsWritten = (path: string, after: string): boolean =>
    existsSync(path) && digest(readFileSync(path)) === after;
  return entries.filter(({ file, after }) => isAsWritten(join(root, file), after)).map(({ file }) => file);
}

function isAnyCommitted(root: string, files: readonly string[]): boolean {
  const inGit = files.filter((file) => repositoryOf(join(root, file)) !== undefined);
  try {
    return uncommittedFiles(root, inGit).length < inGit.length;
  } catch (error) {
    if (error instanceof GitError) return false;
    throw error;
  }
}

/** For a run that writes nothing: names the files that a killed run left changed. */
export function inspectKilledRun(root: string): Recovery {
  const journal = readJournal(root);
  // A live run may be the very one that started this one, through --verify or a commit hook.
  if (!journal || isInUse(root, journal)) return NOTHING;
  const written = filesAsWritten(root, journal);
  if (isAnyCommitted(root, written)) return NOTHING;
  const message = 'was changed by a run that did not finish; migrate or rollout undoes that and starts again';
  return { errors: written.map((file) => ({ file, message })), warnings: [] };
}

/** For a run that writes: first undoes what a killed run left. */
export function recoverKilledRun(root: string): Recovery {
  const journal = readJournal(root);
  if (!journal) return NOTHING;
  if (isInUse(root, journal)) {
    const message = `shows that another run (process ${journal.pid}) is changing this project; wait for it to end`;
    return { errors: [{ file: relativePath(root, journalPath(root)), message }], warnings: [] };
  }
  if (isAnyCommitted(root, filesAsWritten(root, journal))) {
    const warning = 'An earlier run did not finish. What it wrote has been committed since, so it was kept.';
    return { errors: undo(root, journal, 0), warnings: [warning] };
  }
  // Files are replaced in order, so those from the first that is still staged were never touched.
  const firstStaged = journal.entries.findIndex(({ file }, index) =>
    existsSync(stagingPath(join(root, file), journal.pid, index)),
  );
  return {
    errors: undo(root, journal, firstStaged < 0 ? journal.entries.length : firstStaged + 1),
    warnings: ['An earlier run did not finish. What it wrote was undone first.'],
  };
}
