import { realpathSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';

import { remember } from '../model/collections.js';
import type { Project } from '../model/project.js';
import { type Candidates, candidatesInParallel } from './candidates.js';
import { gitDirectoryOf } from './git.js';
import { listFiles, type Listing } from './listing.js';
import { relativePath } from './paths.js';
import { readForSearch, readSource, type Source } from './reading.js';
import type { Extent } from './root.js';
import { readyThreads, sift } from './sifting.js';

/** A project on disk. Each file is read once, so a whole run sees one version of it. */
export interface Workspace extends Project, Listing {
  /** What `read` is based on. @throws {UnreadableFileError} */
  source(file: string): Source;
}

/** The size of git's index for about 7,000 files. With fewer, another thread and more processes gain nothing. */
const LARGE_INDEX_BYTES = 700_000;

function isLargeRepository(folder: string): boolean {
  const directory = gitDirectoryOf(folder);
  try {
    return directory !== undefined && statSync(join(directory, 'index')).size >= LARGE_INDEX_BYTES;
  } catch {
    return false;
  }
}

/** As `openWorkspace`, for a caller that can wait and will search the files. A large project gets more than one core. */
export async function openForSearch(extent: Extent): Promise<Workspace> {
  if (!extent.folders.includes(extent.root) || !isLargeRepository(extent.root)) return openWorkspace(extent);
  const listing = candidatesInParallel(extent.root);
  readyThreads();
  return openWorkspace(extent, await listing);
}

/** `ofRoot` is what the root holds, if that is known already. */
export function openWorkspace(extent: Extent, ofRoot?: Candidates): Workspace {
  const { root } = extent;
  const listing = listFiles(extent, ofRoot);
  const sources = new Map<string, Source>();
  const source = (file: string): Source => remember(sources, file, () => readSource(resolve(root, file)));
  const prefix = join(root, sep);
  return {
    root,
    ...listing,
    source,
    read: (file) => source(file).text,
    peek: (file) => readForSearch(prefix + file),
    sift: (files, words) => sift(prefix, files, words),
    realPath(path) {
      try {
        const real = relativePath(root, realpathSync.native(resolve(root, path)));
        return listing.standIns.get(real) ?? real;
      } catch {
        return path;
      }
    },
  };
}
