import { dirname, join } from 'node:path';

import { addTo } from '../model/collections.js';
import { git, records, repositoryOf } from './git.js';
import { relativePath } from './paths.js';

/** The two status letters, for the index and the disk, of each path that differs from the last commit. */
export type Status = ReadonlyMap<string, string>;

/** A file whose changes git was told to overlook. */
export interface Overlooked {
  readonly file: string;
  readonly flags: readonly ('assume-unchanged' | 'skip-worktree')[];
  /** The object that the index has for it. */
  readonly object: string;
}

/** Well within what any system allows on a command line. */
const MAX_ARGUMENT_CHARACTERS = 16_000;

/** Arguments that spare git looking at any other file, unless there are too many. */
function narrowingTo(files: readonly string[]): string[] {
  const pathspecs = files.map((file) => `:(literal)${file}`);
  return pathspecs.join('" "').length > MAX_ARGUMENT_CHARACTERS ? [] : ['--', ...pathspecs];
}

/** If `files` are given, other paths may be left out. @throws {GitError} */
export function statusOf(repository: string, files: readonly string[] = []): Status {
  const { stdout } = git(repository, [
    '--no-optional-locks',
    'status',
    '--porcelain',
    '-z',
    '--no-renames',
    '--untracked-files=all',
    '--ignore-submodules=all',
    ...narrowingTo(files),
  ]);
  return new Map(records(stdout).map((record) => [record.slice(3), record.slice(0, 2)]));
}

/** @throws {GitError} */
export function overlookedAmong(repository: string, files: readonly string[]): Overlooked[] {
  const wanted = new Set(files);
  // A record is "tag mode object stage\tpath". A lower-case tag means assume-unchanged, and S skip-worktree.
  return records(git(repository, ['ls-files', '-z', '-v', '--stage', ...narrowingTo(files)]).stdout).flatMap(
    (record) => {
      const file = record.slice(record.indexOf('\t') + 1);
      if (!wanted.has(file)) return [];
      const [tag = '', , object = ''] = record.split(' ', 3);
      const flags = [
        ...(/[a-z]/.test(tag) ? (['assume-unchanged'] as const) : []),
        ...(/s/i.test(tag) ? (['skip-worktree'] as const) : []),
      ];
      return flags.length > 0 ? [{ file, flags, object }] : [];
    },
  );
}

const quoted = (path: string): string => `"${path.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;

/** The edits that `git status` keeps quiet about. */
function overlookedEdits(repository: string, files: readonly string[]): string[] {
  const overlooked = overlookedAmong(repository, files);
  if (overlooked.length === 0) return [];
  const input = overlooked.map(({ file }) => `${quoted(file)}\n`).join('');
  const objects = git(repository, ['hash-object', '--stdin-paths'], { input }).stdout.split('\n');
  return overlooked.filter(({ object }, index) => object !== objects[index]).map(({ file }) => file);
}

/** Those of `files` that git could not bring back, asking the repository that each is in. @throws {GitError} */
export function uncommittedFiles(root: string, files: readonly string[]): string[] {
  const byRepository = new Map<string, string[]>();
  for (const path of files.map((file) => join(root, file))) {
    const repository = repositoryOf(dirname(path));
    if (repository !== undefined) addTo(byRepository, repository, relativePath(repository, path));
  }
  const uncommitted = new Set(
    [...byRepository].flatMap(([repository, own]) =>
      [...statusOf(repository, own).keys(), ...overlookedEdits(repository, own)].map((file) =>
        join(repository, file),
      ),
    ),
  );
  return files.filter((file) => uncommitted.has(join(root, file)));
}
