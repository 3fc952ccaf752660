import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';

import { isIgnoredByGit, repositoryOf } from './git.js';
import { ancestors, contains, relativePath } from './paths.js';

/** The root of a project, and the folders under it whose files are in view. */
export interface Extent {
  readonly root: string;
  /** Only the root, unless the paths of a run lie in separate projects. */
  readonly folders: readonly string[];
}

const hasManifest = (folder: string): boolean => existsSync(join(folder, 'package.json'));

function declaresWorkspaces(folder: string): boolean {
  if (existsSync(join(folder, 'pnpm-workspace.yaml'))) return true;
  try {
    return /"workspaces"\s*:/.test(readFileSync(join(folder, 'package.json'), 'utf8'));
  } catch {
    return false;
  }
}

/** The git root, else the root of the monorepo, else the nearest package. */
function markedRootOf(folder: string): string | undefined {
  // An installed package is no project of its own, so naming one does not get it edited.
  const above = ancestors(folder).filter((path) => !path.split(sep).includes('node_modules'));
  const nearestPackage = above.find(hasManifest);
  const repository = repositoryOf(folder);
  if (repository === undefined) return above.find(declaresWorkspaces) ?? nearestPackage;
  if (nearestPackage === undefined || contains(nearestPackage, repository)) return repository;

  // A package in an ignored folder, such as a scratch copy, is no part of the repository around it.
  return isIgnoredByGit(repository, relativePath(repository, nearestPackage)) ? nearestPackage : repository;
}

function commonFolder(folders: readonly string[]): string {
  return folders.reduce(
    (common, folder) => ancestors(common).find((above) => contains(above, folder)) ?? common,
  );
}

/** The project that encloses `paths`, which are real and absolute. There must be at least one. */
export function extentOf(paths: readonly string[]): Extent {
  const named = [...new Set(paths.map((path) => (statSync(path).isDirectory() ? path : dirname(path))))];
  const roots = [...new Set(named.map((folder) => markedRootOf(folder) ?? folder))];
  return { root: commonFolder(roots), folders: roots };
}
