import { realpathSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';

import { remember } from '../model/collections.js';
import type { Project } from '../model/project.js';
import { listFiles, type Listing } from './listing.js';
import { relativePath } from './paths.js';
import { readForSearch, readSource, type Source } from './reading.js';
import type { Extent } from './root.js';
import { sift } from './sifting.js';

/** A project on disk. Each file is read once, so a whole run sees one version of it. */
export interface Workspace extends Project, Listing {
  /** What `read` is based on. @throws {UnreadableFileError} */
  source(file: string): Source;
}

export function openWorkspace(extent: Extent): Workspace {
  const { root } = extent;
  const listing = listFiles(extent);
  const sources = new Map<string, Source>();
  const source = (file: string): Source => remember(sources, file, () => readSource(resolve(root, file)));
  const prefix = join(root, sep);
  return {
    root,
    ...listing,
    source,
    read: (file) => source(file).text,
    peek: (file) => readForSearch(prefix + file),
    sift: (files, pattern) => sift(prefix, files, pattern),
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
