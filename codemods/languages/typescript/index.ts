// TypeScript and JavaScript. This module is light: the compiler is loaded only once a file needs it.
import type { Entry } from '../../model/language.js';
import { EMPTY_PLAN, type Plan, type PlanOptions } from '../../model/plan.js';
import type { Project } from '../../model/project.js';
import { filesNamingEntries, searchForClues, suspectFiles } from './search/clues.js';

export { startSearch } from './search/clues.js';

/** False when a search of the bytes already shows that there is nothing to report. */
export function mayHoldUse(project: Project, { modules }: Pick<PlanOptions, 'modules'>): boolean {
  return searchForClues(project).unreadable.length > 0 || suspectFiles(project, modules).length > 0;
}

export async function loadAhead(project: Project): Promise<void> {
  if (project.files.includes('package.json')) await import('./planner.js');
}

/** Plans change 2, on a project in which change 1 has been made. */
export async function planMigration(project: Project, options: PlanOptions): Promise<Plan> {
  if (!mayHoldUse(project, options)) return EMPTY_PLAN;
  const plan = (await import('./planner.js')).planMigrationSync(project, options);
  const { forgetTree } = await import('./syntax/parse.js');
  for (const file of plan.edits.keys()) forgetTree(project, file);
  return plan;
}

/** Plans change 1 (`to` is `transition`) or change 3 (`main`). */
export async function planEntryChange(
  project: Project,
  options: PlanOptions,
  to: Exclude<Entry, 'legacy'>,
): Promise<Plan> {
  if (filesNamingEntries(project, 'namesOldEntry').length === 0) return EMPTY_PLAN;
  return (await import('./entries/moving.js')).planEntryChangeSync(project, options, to);
}

/** The entries that the project imports. */
export async function entriesInUse(project: Project): Promise<ReadonlySet<Entry>> {
  if (filesNamingEntries(project, 'namesPackage').length === 0) return new Set();
  return (await import('./entries/moving.js')).importedEntries(project);
}
