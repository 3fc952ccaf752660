import type { Language } from '../../model/language.js';
import { EMPTY_PLAN, type Plan, type PlanOptions } from '../../model/plan.js';
import { type Project, unlessUnreadable } from '../../model/project.js';
import type { Planner } from './planner.js';
import { type Query, search, startSearch } from './search/files.js';

export interface NativeLanguage {
  readonly name: Language['name'];
  /** Finds every file that may hold a use, or define the option or the mode. */
  readonly query: Query;
  /** False only if `text` cannot hold a use or define the option. */
  readonly mayHoldUse: (text: string) => boolean;
  /** If given, the language has no use at all unless this finds a file. It is quicker than `query`. */
  readonly start?: Query;
  readonly loadPlanner: () => Promise<Planner>;
}

/** A `Language` that loads nothing more until a search of the bytes finds a file to look at. */
export function nativeLanguage({ name, query, mayHoldUse, start, loadPlanner }: NativeLanguage): Language {
  const plan = async (
    change: 'migration' | 'removal',
    project: Project,
    options: PlanOptions,
  ): Promise<Plan> => {
    const { files, errors } = search(project, start ?? query);
    const mayStartUse = (file: string): boolean =>
      unlessUnreadable(() => mayHoldUse(project.peek(file))) ?? true;
    if (start ? files.length === 0 : !files.some(mayStartUse)) return { ...EMPTY_PLAN, errors };
    const matches = search(project, query);
    const [{ planChange }, planner] = await Promise.all([import('./planning.js'), loadPlanner()]);
    return planChange(change, { project, options, matches, mayHoldUse }, planner);
  };
  return {
    name,
    isSource: query.covers,
    startSearch: (project) => void startSearch(project, start ?? query),
    planMigration: (project, options) => plan('migration', project, options),
    planRemoval: (project, options) => plan('removal', project, options),
  };
}
