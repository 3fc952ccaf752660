import { join } from 'node:path';

import { OLD_ENTRY } from '../languages/typescript/search/clues.js';
import type { Scope } from '../model/command.js';
import { peekIfPossible, type Project } from '../model/project.js';
import { helpFor } from '../model/reasons.js';
import type { RolloutPlan } from '../rollout/planning.js';
import { type GeneratedMark, generatedMarks } from '../workspace/generated.js';
import type { Workspace } from '../workspace/index.js';
import { leadsOutside, relativeAncestors, relativePath } from '../workspace/paths.js';
import { moduleSpecifier } from '../workspace/specifiers.js';
import { ignoreTest } from './ignoring.js';
import { listOf, type RunOptions } from './options.js';

function isUnder(paths: readonly string[]): (file: string) => boolean {
  const set = new Set(paths);
  return (file) => set.has('') || (set.size > 0 && relativeAncestors(file).some((path) => set.has(path)));
}

function describeMark({ source, origin }: GeneratedMark): string {
  if (source === 'attributes') return 'This file is marked as generated in .gitattributes.';
  return origin === undefined ? 'This file is generated.' : `This file is generated ${origin}.`;
}

/** A generated file that imports an old entry and holds no use has no finding, yet keeps the rollout from ending. */
export function generatedImporters(project: Project, scope: Scope, { findings }: RolloutPlan): string[] {
  const reported = new Set(findings.map(({ file }) => file));
  return scope
    .generatedFiles()
    .filter(
      (file) =>
        scope.isReported(file) && !reported.has(file) && peekIfPossible(project, file).search(OLD_ENTRY) >= 0,
    )
    .map(
      (file) =>
        `${scope.display(file)} is generated, so its import of zircon-stream was not moved. ${helpFor('generated-file')}`,
    );
}

/** `cwd` and `paths` are real and absolute. */
export async function scopeOf(
  workspace: Workspace,
  cwd: string,
  paths: readonly string[],
  options: RunOptions,
): Promise<Scope> {
  const { root, files, standIns } = workspace;
  const named = paths.map((path) => relativePath(root, path));
  const isNamed = isUnder(named);
  const isIgnored = await ignoreTest(listOf(options.ignore), root, cwd);
  const isChosen = (file: string): boolean => isNamed(file) && !isIgnored(file);
  const links = workspace.links.filter(({ path }) => isChosen(path));
  const isLinked = isUnder(links.map(({ target }) => standIns.get(target) ?? target));
  const readOnly = new Set(standIns.values());
  const display = (file: string): string => relativePath(cwd, join(root, file)) || '.';
  const markOf = generatedMarks(workspace);
  const namedOutright = new Set(named);
  const generated = new Set<string>();
  const whyGenerated = (file: string): string | undefined => {
    const mark = namedOutright.has(file) ? undefined : markOf(file);
    if (mark) generated.add(file);
    return mark && describeMark(mark);
  };

  const empty = new Set(named);
  for (const file of files) {
    if (empty.size === 0) break;
    for (const path of relativeAncestors(file)) empty.delete(path);
  }
  return {
    isEditable: (file) => isChosen(file) && !readOnly.has(file) && whyGenerated(file) === undefined,
    isChecked: await ignoreTest(listOf(options.checked), root, cwd),
    whyGenerated,
    generatedFiles: () => [...generated].sort(),
    isReported: (file) => (isNamed(file) || isLinked(file)) && !isIgnored(file),
    modules: listOf(options.module).map((given) => moduleSpecifier(given, root, cwd)),
    display,
    warnings: [
      ...[...empty].map(
        (path) =>
          `Nothing was searched in ${display(path)}: it is empty, ignored by git, or under node_modules.`,
      ),
      ...links
        .filter(({ isFolder, target }) => isFolder && leadsOutside(target))
        .map(({ path }) => `${display(path)} links to a folder outside the project, which was not searched.`),
    ],
  };
}
