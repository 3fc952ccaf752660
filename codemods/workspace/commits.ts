import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { git, GitError, records } from './git.js';
import { digest } from './journal.js';
import { isReformatted } from './layout.js';
import { isFile } from './locating.js';
import { overlookedAmong, type Status, statusOf } from './status.js';

export interface CommitRequest {
  readonly files: readonly string[];
  readonly message: string;
  readonly signoff?: boolean;
  /** From before the files were written. It tells the user's own work from what a hook or `--verify` did. */
  readonly statusBefore: Status;
}

export interface Commit {
  readonly hash: string;
  /** Tracked files that were clean before, and that something changed and the commit does not hold. */
  readonly leftOver: readonly string[];
}

/** Names go through standard input, marked as literal, so none is read as an option or a pattern. */
function gitOn(repository: string, paths: readonly string[], ...args: string[]): void {
  const input = paths.map((path) => `:(literal)${path}\0`).join('');
  if (paths.length > 0)
    git(repository, [...args, '--pathspec-from-file=-', '--pathspec-file-nul'], { input });
}

const isStaged = (letters = '  '): boolean => /^[^ ?]|^ A/.test(letters);

/** Takes back what was staged of `files` since `statusBefore`. @throws {GitError} */
export function unstage(repository: string, files: readonly string[], statusBefore: Status): void {
  const status = statusOf(repository);
  const staged = files.filter((file) => isStaged(status.get(file)) && !isStaged(statusBefore.get(file)));
  gitOn(repository, staged, 'reset', '--quiet');
}

/** Git would leave a `skip-worktree` file out of the commit, and forget an `assume-unchanged`. */
function withNoneOverlooked<T>(repository: string, files: readonly string[], work: () => T): T {
  const overlooked = overlookedAmong(repository, files);
  const mark = (prefix: '--' | '--no-'): void => {
    for (const flag of new Set(overlooked.flatMap(({ flags }) => flags))) {
      const input = overlooked
        .flatMap(({ file, flags }) => (flags.includes(flag) ? `${file}\0` : []))
        .join('');
      git(repository, ['update-index', prefix + flag, '-z', '--stdin'], { input });
    }
  };
  mark('--no-');
  try {
    return work();
  } finally {
    mark('--');
  }
}

function isOnlyReformatted(repository: string, file: string): boolean {
  const path = join(repository, file);
  if (!isFile(path)) return false;
  const committed = git(repository, ['cat-file', 'blob', `HEAD:./${file}`]).stdout;
  return isReformatted(Buffer.from(committed), readFileSync(path));
}

/**
 * Commits `files` as the hooks leave them, with any clean file that a hook or `--verify` only reformatted. What the
 * user has staged stays staged. After a failure, `unstage` puts the index back.
 * @throws {GitError}
 */
export function commitFiles(
  repository: string,
  { files, message, signoff, statusBefore }: CommitRequest,
): Commit {
  const own = new Set(files);
  const changed = (): [file: string, letters: string][] =>
    [...statusOf(repository)].filter(
      ([file, letters]) => own.has(file) || (!statusBefore.has(file) && letters !== '??'),
    );
  const due = (): string[] =>
    changed().flatMap(([file, letters]) =>
      own.has(file) || (/^[ M]+$/.test(letters) && isOnlyReformatted(repository, file)) ? [file] : [],
    );
  const contents = (): string =>
    files
      .map((file) => join(repository, file))
      .map((path) => isFile(path) && digest(readFileSync(path)))
      .join();
  const commit = (paths: readonly string[], ...args: string[]): void => {
    gitOn(repository, paths, 'commit', '--only', '--quiet', ...args);
  };
  // With --only, what a hook stages goes into the commit but not into the index.
  const catchUpIndex = (): void => {
    const listing = ['diff-tree', '-r', '-z', '--root', '--name-only', '--no-commit-id', 'HEAD'];
    const committed = records(git(repository, listing).stdout);
    const status = statusOf(repository);
    const behind = committed.filter(
      (file) => status.has(file) && (own.has(file) || !isStaged(statusBefore.get(file))),
    );
    gitOn(repository, behind, 'reset', '--quiet');
  };

  return withNoneOverlooked(repository, files, () => {
    const untracked = files.filter((file) => statusBefore.get(file) === '??');
    gitOn(repository, untracked, 'add', '--intent-to-add');
    const first = (): void =>
      commit([...new Set([...files, ...due()])], ...(signoff ? ['--signoff'] : []), '--message', message);
    const offered = contents();
    try {
      first();
    } catch (error) {
      // Some hooks fail in order to say that they have mended the files.
      if (contents() === offered) throw error;
      first();
    }
    try {
      catchUpIndex();
      // Others format the files and stage nothing.
      const unstaged = due();
      commit(unstaged, '--amend', '--no-edit');
      if (unstaged.length > 0) catchUpIndex();
    } catch (error) {
      // The commit stands, so the change must not be undone. What is missing from it is told as left over.
      if (!(error instanceof GitError)) throw error;
    }
    return {
      hash: git(repository, ['rev-parse', 'HEAD']).stdout.trim(),
      leftOver: changed().map(([file]) => file),
    };
  });
}

/** The subjects of the latest commits other than merges, newest first. */
export function recentSubjects(repository: string, count: number): string[] {
  try {
    const args = ['log', '-z', '--no-merges', '--no-show-signature', '--format=%s', `--max-count=${count}`];
    return records(git(repository, args).stdout);
  } catch (error) {
    if (error instanceof GitError) return []; // There is no commit yet.
    throw error;
  }
}
