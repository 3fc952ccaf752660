import { dirname, join } from 'node:path';

import { remember } from '../model/collections.js';
import { git, records, repositoryOf } from './git.js';
import { relativePath } from './paths.js';

const PATHS_FROM_INPUT = ['--pathspec-from-file=-', '--pathspec-file-nul'];

/** The status letters of each path that differs from the last commit, untracked ones included. */
function statusOf(repository: string): Map<string, string> {
  const { stdout } = git(repository, [
    '--no-optional-locks',
    'status',
    '--porcelain',
    '-z',
    '--no-renames',
    '--untracked-files=all',
    '--ignore-submodules=all',
  ]);
  return new Map(records(stdout).map((record) => [record.slice(3), record.slice(0, 2)]));
}

/** Those of `files` that git could not bring back, asking the repository that each is in. @throws {GitError} */
export function uncommittedFiles(root: string, files: readonly string[]): string[] {
  const statuses = new Map<string, Map<string, string>>();
  return files.filter((file) => {
    const path = join(root, file);
    const repository = repositoryOf(dirname(path));
    if (repository === undefined) return false;
    return remember(statuses, repository, () => statusOf(repository)).has(relativePath(repository, path));
  });
}

/**
 * Commits `files` and nothing else; what the user has staged stays staged. A failure leaves the index as it was.
 * @returns the commit's hash.
 * @throws {GitError}
 */
export function commitFiles(repository: string, files: readonly string[], message: string): string {
  // Names go through standard input, marked as literal, so none is read as an option or a pattern.
  const runOn = (paths: readonly string[], ...args: string[]): void => {
    const input = paths.map((path) => `:(literal)${path}\0`).join('');
    if (paths.length > 0) git(repository, [...args, ...PATHS_FROM_INPUT], { input });
  };
  const status = statusOf(repository);
  const untracked = files.filter((file) => status.get(file) === '??');
  runOn(untracked, 'add', '--intent-to-add');
  try {
    runOn(files, 'commit', '--only', '--quiet', '--message', message);
  } catch (error) {
    runOn(untracked, 'rm', '--cached', '--force', '--quiet');
    throw error;
  }
  return git(repository, ['rev-parse', 'HEAD']).stdout.trim();
}
