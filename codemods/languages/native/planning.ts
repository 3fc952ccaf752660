import { EMPTY_PLAN, type FileError, type Plan, type PlanOptions } from '../../model/plan.js';
import { type Project, UnreadableFileError } from '../../model/project.js';
import { loadParser } from './parser.js';
import type { Planner } from './planner.js';
import { Draft } from './rewrite/draft.js';
import type { Matches } from './search/files.js';
import { FileFailure } from './syntax/failures.js';
import { byFile, verified } from './verify.js';

interface Request {
  readonly project: Project;
  readonly options: PlanOptions;
  readonly matches: Matches;
  readonly mayHoldUse: (text: string) => boolean;
}

export async function planChange(
  change: 'migration' | 'removal',
  request: Request,
  planner: Planner,
): Promise<Plan> {
  const { project, options, matches } = request;
  const errors = [...matches.errors];
  let files = matches.files.filter((file) => holdsCode(file, request, planner, errors));
  while (files.length > 0) {
    const job = {
      project,
      options,
      files,
      matches: matches.files,
      parse: await loadParser(planner.grammar),
      draft: new Draft(options.isEditable),
    };
    try {
      const plan = verified(planner[change](job), job, planner, change);
      return { ...plan, errors: errors.sort(byFile) };
    } catch (failure) {
      if (!(failure instanceof FileFailure) || !files.includes(failure.error.file)) throw failure;
      errors.push(failure.error);
      files = files.filter((file) => file !== failure.error.file);
    }
  }
  return { ...EMPTY_PLAN, errors };
}

/** Whether what the search found in `file` is more than a comment, or the name of the mode. */
function holdsCode(
  file: string,
  { project, mayHoldUse }: Request,
  { mask }: Planner,
  errors: FileError[],
): boolean {
  try {
    return mayHoldUse(project.peek(file)) && mayHoldUse(mask(project.read(file)));
  } catch (error) {
    if (!(error instanceof UnreadableFileError)) throw error;
    errors.push({ file, message: error.message });
    return false;
  }
}
