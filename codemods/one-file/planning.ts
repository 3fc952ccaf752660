// Changes 1 and 2 for hosts that cannot wait for a promise. Importing this module loads the compiler.
import { remember } from '../model/collections.js';
import { offsetBeforeEdits } from '../model/edits.js';
import type { Edit, FileError, PlannedFinding, PlanOptions } from '../model/plan.js';
import type { Project } from '../model/project.js';
import { withPlan, findingsOnDisk, snapshotOf } from '../rollout/snapshot.js';
import { planEntryChangeSync } from '../languages/typescript/entries/moving.js';
import { planMigrationSync } from '../languages/typescript/planner.js';
import type { FileView } from './views.js';

/** Offsets refer to the text before both changes. */
export interface Migration {
  readonly findings: readonly PlannedFinding[];
  readonly errors: readonly FileError[];
  /** Both changes together, for a file that change 2 edits. No other file needs its imports moved. */
  readonly editsOf: (file: string) => readonly Edit[];
}

function plan(project: Project, options: PlanOptions): Migration {
  const addition = planEntryChangeSync(project, options, 'transition');
  const added = withPlan(snapshotOf(project), addition);
  const migration = planMigrationSync(added.project, {
    ...options,
    isLeftAlone: (file, start) =>
      options.isLeftAlone?.(file, offsetBeforeEdits(start, addition.edits.get(file) ?? [])) ?? false,
  });
  const { edits } = withPlan(added, migration);
  return {
    findings: findingsOnDisk(added, migration),
    errors: migration.errors,
    editsOf: (file) => (migration.edits.get(file)?.length ? (edits.get(file) ?? []) : []),
  };
}

const wholePlans = new WeakMap<Project, Map<string, Migration>>();

/** What `migrate` would do to the whole project. All of its saved files share one plan. */
export function planWhole({ project, modules }: FileView): Migration {
  const byModules = remember(wholePlans, project, () => new Map());
  return remember(byModules, modules.join('\0'), () => plan(project, { modules, isEditable: () => true }));
}

/** What can be done while every other file stays as it is. `isLeftAlone` is given the start of each use in the file. */
export function planWithinFile(
  { project, file, modules }: FileView,
  isLeftAlone: (start: number) => boolean = () => false,
): Migration {
  return plan(project, {
    modules,
    isEditable: (other) => other === file,
    isLeftAlone: (other, start) => other === file && isLeftAlone(start),
  });
}

/** Those of `items` that are about the view's file. */
export function inFile<T extends { readonly file: string }>({ file }: FileView, items: readonly T[]): T[] {
  return items.filter((item) => item.file === file);
}
