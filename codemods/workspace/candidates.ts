import { type Dirent, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, posix } from 'node:path';
import type createRules from 'ignore';

import { git, gitDirectoryOf, GitError, gitInBackground, type GitOutput, records } from './git.js';

/** Paths relative to the folder that was listed. */
export interface Candidates {
  /** Not ignored, but of any kind: files, links, nested repositories, and files that git tracks but are gone. */
  readonly paths: readonly string[];
  /** Not among `paths`: ordinary files that git has just seen on disk. */
  readonly files: readonly string[];
  /** Those of `paths` that git does not expect on disk, as in a sparse checkout. */
  readonly skipped: ReadonlySet<string>;
  readonly submodules: ReadonlySet<string>;
  readonly unreadableFolders: readonly string[];
}

const SUBMODULE_MODE = '160000';
/** Tracked, compared with the disk, and an ordinary file. */
const PLAIN_FILE = 'H 100';

const TRACKED = ['--cached', '--stage'];
const UNTRACKED = ['--others', '--exclude-standard', '--exclude=node_modules'];
const LIST = ['ls-files', '-z', '-v'];
/** The tracked files that may differ from the index in any way, even only in their times. */
const TOUCHED = ['diff-files', '-z', '--name-only', '--ignore-submodules'];
const IN_ENGLISH = { LC_ALL: 'C' };

/** Reads what `LIST` prints. Without `touched`, no file counts as seen on disk. */
function candidatesOf({ stdout, stderr }: GitOutput, touched?: ReadonlySet<string>): Candidates {
  const unreadable = stderr.matchAll(/^warning: could not open directory '(.*)\/': Permission denied/gm);
  const skipped = new Set<string>();
  const submodules = new Set<string>();
  const [paths, files]: [string[], string[]] = [[], []];
  // A record is "? path" if untracked, and otherwise "tag mode object stage\tpath".
  for (const record of records(stdout)) {
    if (record.startsWith('?')) {
      // A nested repository that is no submodule comes with a final slash.
      paths.push(record.slice(2).replace(/\/$/, ''));
      continue;
    }
    const path = record.slice(record.indexOf('\t') + 1);
    if (record.startsWith(PLAIN_FILE)) {
      (touched?.has(path) === false ? files : paths).push(path);
      continue;
    }
    if (/^s/i.test(record)) skipped.add(path);
    if (record.startsWith(SUBMODULE_MODE, 2)) submodules.add(path);
    paths.push(path);
  }
  const unreadableFolders = [...unreadable].map(([, path = '']) => path);
  return { paths, files, skipped, submodules, unreadableFolders };
}

/**
 * As `candidatesIn`, and sooner in a large repository: git's jobs run side by side, and git tells which files are
 * still ordinary ones, so that no folder need be read. Undefined if git fails.
 */
export async function candidatesInParallel(repository: string): Promise<Candidates | undefined> {
  const searching = gitInBackground(repository, [...LIST, ...UNTRACKED], IN_ENGLISH);
  const [touched, listed] = await Promise.all([
    gitInBackground(repository, TOUCHED),
    gitInBackground(repository, [...LIST, ...TRACKED]),
  ]);
  const tracked = touched && listed && candidatesOf(listed, new Set(records(touched.stdout)));
  const others = await searching;
  if (!tracked || !others) return undefined;
  const { paths, unreadableFolders } = candidatesOf(others);
  return { ...tracked, paths: [...tracked.paths, ...paths], unreadableFolders };
}

/** What is directly in `folder`; undefined if it cannot be read. */
export function entriesOf(folder: string): Dirent[] | undefined {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return undefined;
  }
}

type Verdict = (path: string) => boolean;

/** `isIgnored`, overruled by the `.gitignore` in `folder`. */
function withRulesIn(top: string, folder: string, isIgnored: Verdict): Verdict {
  let text: string;
  try {
    text = readFileSync(join(top, folder, '.gitignore'), 'utf8');
  } catch {
    return isIgnored;
  }
  // Under Plug'n'Play, an ES module that was itself loaded by `require` cannot import a package.
  const ignore = createRequire(import.meta.url)('ignore') as typeof createRules;
  const rules = ignore({ ignorecase: false, allowRelativePaths: true }).add(text);
  return (path) => {
    const { ignored, unignored } = rules.test(folder === '' ? path : path.slice(folder.length + 1));
    return ignored || (!unignored && isIgnored(path));
  };
}

/** A glob would pass over odd names and closed folders in silence. */
function walk(top: string): Candidates {
  const paths: string[] = [];
  const unreadableFolders: string[] = [];
  const folders: [folder: string, inherited: Verdict][] = [['', () => false]];
  for (const [folder, inherited] of folders) {
    const entries = entriesOf(join(top, folder));
    if (!entries) unreadableFolders.push(folder);
    const hasRules = entries?.some((entry) => entry.name === '.gitignore' && entry.isFile());
    const isIgnored = hasRules ? withRulesIn(top, folder, inherited) : inherited;
    for (const entry of entries ?? []) {
      const path = posix.join(folder, entry.name);
      if (entry.name === '.git' || entry.name === 'node_modules') continue;
      if (isIgnored(entry.isDirectory() ? `${path}/` : path)) continue;
      if (entry.isDirectory() && gitDirectoryOf(join(top, path)) === undefined)
        folders.push([path, isIgnored]);
      else paths.push(path);
    }
  }
  return { paths, files: [], skipped: new Set(), submodules: new Set(), unreadableFolders };
}

/** What `folder` holds, apart from what `.gitignore` excludes. */
export function candidatesIn(folder: string): Candidates {
  try {
    if (gitDirectoryOf(folder) !== undefined)
      return candidatesOf(git(folder, [...LIST, ...TRACKED, ...UNTRACKED], { env: IN_ENGLISH }));
  } catch (error) {
    // Git may be missing, or may distrust a checkout that another user owns, as is usual in containers.
    if (!(error instanceof GitError)) throw error;
  }
  return walk(folder);
}
