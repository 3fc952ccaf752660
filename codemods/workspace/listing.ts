import { type Dirent, lstatSync, realpathSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';

import { remember } from '../model/collections.js';
import { type Candidates, candidatesIn, entriesOf } from './candidates.js';
import { gitDirectoryOf } from './git.js';
import { leadsOutside, relativePath } from './paths.js';
import type { Extent } from './root.js';
import { errorCode } from './system-error.js';

/** A symbolic link that leads somewhere. */
export interface Link {
  readonly path: string;
  readonly target: string;
  readonly isFolder: boolean;
}

/** Paths relative to the project's root. */
export interface Listing {
  /** Sorted, and by their real paths unless those lead outside the root. */
  readonly files: readonly string[];
  /** See `Project.absentFiles`. */
  readonly absentFiles: readonly string[];
  readonly links: readonly Link[];
  /** For each linked file outside the root, the one link by which it is listed. It may be read, never written. */
  readonly standIns: ReadonlyMap<string, string>;
  readonly unreadableFolders: readonly string[];
}

type Entry = Dirent | Stats | 'gone' | 'forbidden';

const IN_NODE_MODULES = /(?:^|\/)node_modules(?:\/|$)/;

/** Tells what a path under `root` is. Reading each folder once costs much less than one `lstat` for each file. */
function entryReader(root: string): (path: string) => Entry {
  const folders = new Map<string, Map<string, Dirent> | undefined>();
  const readFolder = (folder: string): Map<string, Dirent> | undefined => {
    // Git still lists the files of a folder that has since become a link.
    if (folder !== '' && !isFolder(entryAt(folder))) return undefined;
    return new Map(entriesOf(join(root, folder))?.map((entry) => [entry.name, entry]));
  };
  const isFolder = (entry: Entry): boolean =>
    typeof entry === 'string' ? entry === 'forbidden' : entry.isDirectory();
  const entryAt = (path: string): Entry => {
    const slash = path.lastIndexOf('/');
    const folder = path.slice(0, Math.max(slash, 0));
    const entries = remember(folders, folder, () => readFolder(folder));
    try {
      // Where the file system folds case or accents, git may spell a name differently from the folder.
      return entries ? (entries.get(path.slice(slash + 1)) ?? lstatSync(join(root, path))) : 'gone';
    } catch (error) {
      return errorCode(error) === 'ENOENT' ? 'gone' : 'forbidden';
    }
  };
  return entryAt;
}

function follow(root: string, path: string): Link | undefined {
  try {
    const target = realpathSync.native(join(root, path));
    const stats = statSync(target);
    if (!stats.isFile() && !stats.isDirectory()) return undefined;
    return { path, target: relativePath(root, target), isFolder: stats.isDirectory() };
  } catch {
    return undefined; // A dead link or a loop.
  }
}

/** The files in view: those of submodules and nested repositories too, and never those under `node_modules`. */
export function listFiles({ root, folders }: Extent, ofRoot?: Candidates): Listing {
  const files = new Set<string>();
  const absentFiles = new Set<string>();
  const links: Link[] = [];
  const unreadableFolders: string[] = [];
  const entryAt = entryReader(root);

  const pending = new Set(folders.map((folder) => relativePath(root, folder)));
  for (const folder of pending) {
    const prefix = folder === '' ? '' : `${folder}/`;
    const candidates = (folder === '' && ofRoot) || candidatesIn(join(root, folder));
    unreadableFolders.push(...candidates.unreadableFolders.map((path) => prefix + path));
    for (const file of candidates.files) if (!IN_NODE_MODULES.test(file)) files.add(prefix + file);
    for (const candidate of candidates.paths) {
      const path = prefix + candidate;
      if (IN_NODE_MODULES.test(candidate)) continue;
      const entry = entryAt(path);
      if (candidates.submodules.has(candidate) && gitDirectoryOf(join(root, path)) === undefined) {
        absentFiles.add(`${path}/`);
      } else if (entry === 'gone' && candidates.skipped.has(candidate)) absentFiles.add(path);
      if (entry === 'gone') continue;
      // A forbidden file is listed, so that reading it reports it.
      if (entry === 'forbidden' || entry.isFile()) files.add(path);
      else if (entry.isDirectory() && gitDirectoryOf(join(root, path)) !== undefined) pending.add(path);
      else if (entry.isSymbolicLink()) {
        const link = follow(root, path);
        if (link && !IN_NODE_MODULES.test(link.target)) links.push(link);
      }
    }
  }
  // A target inside the project is listed in its own right, unless it is ignored.
  const outside = links.filter(({ target, isFolder }) => !isFolder && leadsOutside(target));
  const standIns = new Map(outside.map(({ target, path }) => [target, path]));
  return {
    files: [...files, ...standIns.values()].sort(),
    absentFiles: [...absentFiles].sort(),
    links,
    standIns,
    unreadableFolders,
  };
}
