import type { Language } from '../../model/language.js';
import { EMPTY_PLAN, type Plan, type PlanOptions } from '../../model/plan.js';
import { type Project, unlessUnreadable } from '../../model/project.js';
import type { Planner } from './planner.js';
import { type Query, search } from './search/files.js';

export interface NativeLanguage {
  readonly name: Language['name'];
  /** Finds every file that may hold a use, or define the option or the mode. */
  readonly query: Query;
  /** False only if `text` cannot hold a use or define the option. */
  readonly mayHoldUse: (text: string) => boolean;
  /** If given, the language has no use at all unless this holds for some file. */
  readonly mayStartUse?: (text: string) => boolean;
  readonly loadPlanner: () => Promise<Planner>;
}

/** A `Language` that loads nothing more until a search of the bytes finds a file to look at. */
export function nativeLanguage({
  name,
  query,
  mayHoldUse,
  mayStartUse = mayHoldUse,
  loadPlanner,
}: NativeLanguage): Language {
  const plan = async (
    change: 'migration' | 'removal',
    project: Project,
    options: PlanOptions,
  ): Promise<Plan> => {
    const matches = search(project, query);
    if (!matches.files.some((file) => unlessUnreadable(() => mayStartUse(project.peek(file))) ?? true))
      return { ...EMPTY_PLAN, errors: matches.errors };
    const [{ planChange }, planner] = await Promise.all([import('./planning.js'), loadPlanner()]);
    return planChange(change, { project, options, matches, mayHoldUse }, planner);
  };
  return {
    name,
    isSource: query.covers,
    planMigration: (project, options) => plan('migration', project, options),
    planRemoval: (project, options) => plan('removal', project, options),
  };
}
