import type { Plan, PlanOptions } from './plan.js';
import type { Project } from './project.js';

/** The runtime's entries, in the order that a rollout passes through them. */
const ENTRIES = ['legacy', 'transition', 'main'] as const;
export type Entry = (typeof ENTRIES)[number];

/** What a run needs from a language. */
export interface Language {
  /** As the report gives it. `typescript` covers JavaScript, and `c` covers C++. */
  readonly name: 'typescript' | 'c' | 'rust';
  readonly isSource: (file: string) => boolean;
  /** Lets other cores search this language's files in the meantime. */
  readonly startSearch?: (project: Project) => void;
  /** Loads what planning is likely to need, while other cores search. For a command that expects to find uses. */
  readonly loadAhead?: (project: Project) => Promise<void>;
  /** Change 2. */
  readonly planMigration: (project: Project, options: PlanOptions) => Promise<Plan>;
  /** Change 3, in a language whose trees define the option themselves. No caller is left in `project`. */
  readonly planRemoval?: (project: Project, options: PlanOptions) => Promise<Plan>;
  /** Changes 1 and 3, in a language that imports the runtime. */
  readonly planEntryChange?: (
    project: Project,
    options: PlanOptions,
    to: 'transition' | 'main',
  ) => Promise<Plan>;
  /** When false, `check` asks nothing more of this language. */
  readonly mayHoldUse?: (project: Project, options: PlanOptions) => boolean;
  readonly entriesInUse?: (project: Project) => Promise<ReadonlySet<Entry>>;
}

/** The plans of all `languages` as one. No two languages edit the same file. */
export async function planWithEach(
  languages: readonly Language[],
  plan: (language: Language) => Promise<Plan> | undefined,
): Promise<Plan> {
  const plans: Plan[] = [];
  for (const language of languages) {
    const planned = await plan(language);
    if (planned) plans.push(planned);
  }
  return {
    findings: plans.flatMap(({ findings }) => findings),
    edits: new Map(plans.flatMap(({ edits }) => [...edits].filter(([, inFile]) => inFile.length > 0))),
    linkedFiles: plans.flatMap(({ linkedFiles }) => linkedFiles),
    errors: plans.flatMap(({ errors }) => errors),
    additions: plans.flatMap(({ additions = [] }) => additions),
  };
}

/** The entries that `project` imports, oldest first. */
export async function entriesOf(languages: readonly Language[], project: Project): Promise<Entry[]> {
  const found = await Promise.all(languages.flatMap((language) => language.entriesInUse?.(project) ?? []));
  return ENTRIES.filter((entry) => found.some((entries) => entries.has(entry)));
}
