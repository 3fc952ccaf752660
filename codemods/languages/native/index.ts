import type { Edit, FileError, Plan, PlannedFinding, PlanOptions } from '../../model/plan.js';
import { type Project, UnreadableFileError } from '../../model/project.js';
import type { FilePlanner } from './verdicts.js';
import { type Language, languageOf, mayHoldUse } from './languages.js';
import { planFile } from './plan-file.js';
import { NestingError } from './syntax.js';

/** Plans the migration of every C, C++ and Rust file. No rewrite spans files. */
export async function planMigration(project: Project, options: PlanOptions): Promise<Plan> {
  const findings: PlannedFinding[][] = [];
  const edits = new Map<string, readonly Edit[]>();
  const errors: FileError[] = [];
  const planners: Partial<Record<Language, FilePlanner>> = {};
  for (const file of project.files) {
    const language = languageOf(file);
    if (!language) continue;
    try {
      if (!mayHoldUse(language, project.peek(file))) continue;
      const planner = (planners[language] ??= await loadPlanner(language, project));
      const plan = await planFile(file, project.read(file), planner, options);
      findings.push(plan.findings);
      if (plan.edits.length > 0) edits.set(file, plan.edits);
    } catch (error) {
      if (!(error instanceof UnreadableFileError || error instanceof NestingError)) throw error;
      errors.push({ file, message: error.message });
    }
  }
  return { findings: findings.flat(), edits, linkedFiles: [], errors };
}

async function loadPlanner(language: Language, project: Project): Promise<FilePlanner> {
  const front = language === 'c' ? await import('../c/planner.js') : await import('../rust/planner.js');
  return front.createPlanner(project);
}
