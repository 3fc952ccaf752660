import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';

import type { FileError } from '../model/plan.js';
import { abandonJournal, digest, type Journal, type JournalEntry, removeJournal } from './journal.js';
import { createFile, replaceFile, stagingPath } from './replacing.js';
import { describeError } from './system-error.js';

/** Someone else's later edit is never overwritten, so the old content goes beside it under a free name. */
function keepBeside(path: string, bytes: Buffer): string {
  let suffix = '.orig';
  for (let count = 2; existsSync(path + suffix); count++) suffix = `.orig${count}`;
  createFile(path + suffix, bytes, 'private');
  return `was edited after the run changed it, so it was not restored; its old content is beside it, as *${suffix}`;
}

function restore(path: string, entry: JournalEntry, staged: string): string | undefined {
  if (!existsSync(path)) return undefined;
  const before = Buffer.from(entry.before, 'base64');
  const current = readFileSync(path);
  if (current.equals(before)) return undefined;
  if (digest(current) !== entry.after) return keepBeside(path, before);
  replaceFile(path, before, staged);
  return undefined;
}

/**
 * Puts back the first `replaced` files of `journal`, and gives those that it could not. After a failure of the disk
 * the journal stays, so that the next run tries again.
 */
export function undo(root: string, { pid, entries }: Journal, replaced: number): FileError[] {
  const problems: FileError[] = [];
  let isFinished = true;
  // Backwards, so that staged files free their space first, and a kill here leaves a state that recovery knows.
  for (const [index, entry] of [...entries.entries()].reverse()) {
    const path = join(root, entry.file);
    const staged = stagingPath(path, pid, index);
    try {
      rmSync(staged, { force: true });
      const message = index < replaced ? restore(path, entry, staged) : undefined;
      if (message !== undefined) problems.push({ file: entry.file, message });
    } catch (error) {
      isFinished = false;
      const message = `could not be restored: ${describeError(error)}; the next migrate or rollout tries again`;
      problems.push({ file: entry.file, message });
    }
  }
  if (isFinished) removeJournal(root);
  else abandonJournal(root);
  return problems;
}
