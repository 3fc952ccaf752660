import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';

import { gitDirectoryOf } from './git.js';
import { contains } from './paths.js';
import { isRunning } from './processes.js';
import { createFile } from './replacing.js';

export interface JournalEntry {
  readonly file: string;
  /** The bytes to go back to, in base64. */
  readonly before: string;
  /** The digest of the bytes that the run writes. */
  readonly after: string;
}

/** What is needed to undo a write. It is on disk before any file is touched, and keeps a second run out. */
export interface Journal {
  readonly pid: number;
  readonly startTime?: string;
  /** In the order in which the files are staged, and then replaced. */
  readonly entries: readonly JournalEntry[];
}

/** Roots that this process is writing to. It may outlive a run that it could not undo. */
const openHere = new Set<string>();

export function digest(bytes: Buffer): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** With git's own data where possible, out of sight of `git status` and of the command that verifies. */
export function journalPath(root: string): string {
  return join(gitDirectoryOf(root) ?? root, '.zircon-stream-journal');
}

export function createJournal(root: string, journal: Journal): void {
  createFile(journalPath(root), Buffer.from(JSON.stringify(journal)), 'private');
  openHere.add(root);
}

/** Leaves the journal for a later run to recover from. */
export function abandonJournal(root: string): void {
  openHere.delete(root);
}

export function removeJournal(root: string): void {
  abandonJournal(root);
  rmSync(journalPath(root), { force: true });
}

/** The journal under `root`, if there is one. One that was cut short is empty, as no file had been touched yet. */
export function readJournal(root: string): Journal | undefined {
  const path = journalPath(root);
  if (!existsSync(path)) return undefined;
  const text = readFileSync(path, 'utf8');
  try {
    const { pid, startTime, entries } = JSON.parse(text) as Journal;
    return {
      pid: Number(pid),
      startTime,
      entries: entries.filter(({ file }) => contains(root, join(root, file))),
    };
  } catch {
    return { pid: process.pid, entries: [] };
  }
}

/** Whether the run that wrote `journal` is still at work. */
export function isInUse(root: string, { pid, startTime }: Journal): boolean {
  return pid === process.pid ? openHere.has(root) : isRunning(pid, startTime);
}
