import { posix } from 'node:path';

import type { Project } from '../model/project.js';
import { relativeAncestors } from '../workspace/paths.js';

function isPrivate(project: Project, manifest: string): boolean {
  try {
    return (JSON.parse(project.read(manifest)) as { private?: unknown }).private === true;
  } catch {
    return false;
  }
}

/** The `package.json` of each package that holds one of `files` and is not marked private. */
export function publishedPackages(project: Project, files: readonly string[]): string[] {
  const inView = new Set(project.files);
  const manifests = files.flatMap(
    (file) =>
      relativeAncestors(file)
        .map((folder) => posix.join(folder, 'package.json'))
        .find((manifest) => inView.has(manifest)) ?? [],
  );
  return [...new Set(manifests)].filter((manifest) => !isPrivate(project, manifest));
}
