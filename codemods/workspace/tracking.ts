import { existsSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';

import { remember } from '../model/collections.js';
import type { Project } from '../model/project.js';
import { gitDirectoryOf } from './git.js';
import { openWorkspace } from './index.js';
import { nearestExisting } from './locating.js';
import { relativePath } from './paths.js';
import { type Extent, extentOf } from './root.js';

/** How old a view may be: compared with the disk just now, a moment ago, or only when it was opened. */
export type Freshness = 'current' | 'recent' | 'any';

/** A `recent` view is trusted for this many times what it took to compare it, which bounds the share of time spent so. */
const TRUST_FACTOR = 20;

interface View {
  readonly project: Project;
  readonly stamp: string;
  readonly trustedUntil: number;
}

/** A file and the project around it. `isNew`: the file is not on disk yet. */
export interface Place {
  readonly project: Project;
  readonly file: string;
  readonly isNew: boolean;
}

function stampOf(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return 'gone';
  }
}

const isMarkedRoot = (root: string): boolean =>
  existsSync(join(root, 'package.json')) || gitDirectoryOf(root) !== undefined;

/**
 * Keeps projects open for a host that asks about one file after another. A project stays the same object, and so
 * keeps all that was learnt about it, until one of the files that matter is added, changed or removed.
 */
export class ProjectTracker {
  readonly #matters: (file: string) => boolean;
  readonly #extents = new Map<string, Extent>();
  readonly #views = new Map<string, View>();

  constructor(matters: (file: string) => boolean) {
    this.#matters = matters;
  }

  /** Undefined where `path` is only a name: it is relative, its folder is missing, or it is in no project. */
  locate(path: string, freshness: Freshness): Place | undefined {
    if (!isAbsolute(path)) return undefined;
    const { existing, rest } = nearestExisting(path);
    const isNew = rest !== '';
    if (rest.includes('/') || statSync(existing).isDirectory() !== isNew) return undefined;

    const folder = isNew ? existing : dirname(existing);
    if (freshness === 'current') this.#extents.delete(folder);
    const extent = remember(this.#extents, folder, () => extentOf([folder]));
    if (isNew && !isMarkedRoot(extent.root)) return undefined;
    return {
      project: this.#open(extent, freshness),
      file: relativePath(extent.root, join(existing, rest)),
      isNew,
    };
  }

  #open(extent: Extent, freshness: Freshness): Project {
    const { root } = extent;
    const known = this.#views.get(root);
    const started = performance.now();
    if (known && (freshness === 'any' || (freshness === 'recent' && started < known.trustedUntil))) {
      return known.project;
    }
    // Files are stamped before any is read, so a change that comes between the two is noticed the next time.
    const opened = openWorkspace(extent);
    const stamp = opened.files
      .filter(this.#matters)
      .map((file) => `${file}\0${stampOf(join(root, file))}`)
      .concat(opened.absentFiles)
      .join('\0');
    const project = known?.stamp === stamp ? known.project : opened;
    const now = performance.now();
    this.#views.set(root, { project, stamp, trustedUntil: now + (now - started) * TRUST_FACTOR });
    return project;
  }
}
