import { accessSync, constants, readFileSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';

import type { FileError } from '../model/plan.js';
import { createJournal, digest, type Journal, journalPath, removeJournal } from './journal.js';
import { isReformatted } from './layout.js';
import { relativePath } from './paths.js';
import { startTimeOf } from './processes.js';
import { createFile, stagingPath } from './replacing.js';
import { stopIfInterrupted } from './signals.js';
import { describeError } from './system-error.js';
import { undo } from './undoing.js';

export interface FileChange {
  readonly file: string;
  readonly before: Buffer;
  readonly after: Buffer;
}

/** One file stood in the way of a write. */
export class WriteError extends Error {
  override readonly name = 'WriteError';
  readonly file: string;

  constructor(file: string, reason: string) {
    super(`could not be written: ${reason}`);
    this.file = file;
  }
}

/** Why a write was undone, and the files that could not be put back. */
export interface UndoneWrite {
  readonly cause: unknown;
  readonly unrestored: readonly FileError[];
}

function onFile(file: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new WriteError(file, describeError(error));
  }
}

function assertUnchanged(path: string, before: Buffer): void {
  if (!readFileSync(path).equals(before)) throw new Error('it changed after it was read; run again');
}

/** What a hook or `--verify` only reformatted is still the run's own work, and may be undone like it. */
function asFormattedSince(root: string, journal: Journal, changes: readonly FileChange[]): Journal {
  const entries = journal.entries.map((entry, index) => {
    try {
      const current = readFileSync(join(root, entry.file));
      const written = changes[index]?.after;
      return written && isReformatted(written, current) ? { ...entry, after: digest(current) } : entry;
    } catch {
      return entry;
    }
  });
  return { ...journal, entries };
}

/**
 * Changes all of the files or none. Every new content is on disk before the first file is replaced, and each is
 * replaced by a rename. `accept` runs with the change in place, and undoes it by throwing.
 * @returns undefined if the change was made and kept.
 */
export async function writeAll(
  root: string,
  changes: readonly FileChange[],
  interruption: AbortSignal,
  accept?: () => Promise<void>,
): Promise<UndoneWrite | undefined> {
  const journal: Journal = {
    pid: process.pid,
    startTime: startTimeOf(process.pid),
    entries: changes.map(({ file, before, after }) => ({
      file,
      before: before.toString('base64'),
      after: digest(after),
    })),
  };
  const targets = changes.map((change, index) => {
    const path = join(root, change.file);
    return { ...change, path, staged: stagingPath(path, journal.pid, index) };
  });

  try {
    onFile(relativePath(root, journalPath(root)), () => createJournal(root, journal));
  } catch (cause) {
    return { cause, unrestored: [] };
  }
  let replaced = 0;
  try {
    for (const { file, path, staged, before, after } of targets) {
      onFile(file, () => {
        assertUnchanged(path, before);
        // A rename would replace a read-only file without complaint.
        accessSync(path, constants.W_OK);
        createFile(staged, after, statSync(path));
      });
    }
    await stopIfInterrupted(interruption);
    for (const { file, path, staged, before } of targets) {
      onFile(file, () => {
        assertUnchanged(path, before);
        renameSync(staged, path);
      });
      replaced++;
    }
    await stopIfInterrupted(interruption);
    await accept?.();
  } catch (cause) {
    return { cause, unrestored: undo(root, asFormattedSince(root, journal, changes), replaced) };
  }
  removeJournal(root);
  return undefined;
}
