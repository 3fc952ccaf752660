import { addTo, closure } from '../../model/collections.js';
import { applyEdits } from '../../model/edits.js';
import {
  type Addition,
  type Edit,
  EMPTY_PLAN,
  type FileError,
  type Plan,
  type PlannedFinding,
  type PlanOptions,
} from '../../model/plan.js';
import { type Project, UnreadableFileError } from '../../model/project.js';
import { nativeHelpFor } from '../../model/reasons.js';
import { documentsIn } from './documents.js';
import { Draft } from './draft.js';
import { loadParser } from './parser.js';
import type { Matches } from './search.js';
import type { SourceFile } from './source-file.js';
import { NestingError, type Parse } from './syntax.js';
import { type Decision, isNoCaller, type Manual, OUTSIDE } from './verdicts.js';

/** What a language is given to plan one change. */
export interface Job {
  readonly project: Project;
  readonly options: PlanOptions;
  readonly parse: Parse;
  /** The files whose code may hold a use. */
  readonly files: readonly string[];
  /** Those, and the files that name the mode. */
  readonly matches: readonly string[];
  /** Takes the edits. */
  readonly draft: Draft;
}

export interface Outcome {
  readonly decisions: readonly Decision[];
  readonly additions?: readonly Addition[];
}

/** The part of a language that needs a parser. */
export interface Planner {
  readonly grammar: Parameters<typeof loadParser>[0];
  /** The text without comments and strings. */
  readonly mask: (text: string) => string;
  readonly migration: (job: Job) => Outcome;
  /** Its decisions are what refuses the change. */
  readonly removal: (job: Job) => Outcome;
  /** Whether `edited` has no more parse errors than `file`. */
  readonly stillParses: (file: SourceFile, edited: string, parse: Parse) => boolean;
}

interface Request {
  readonly project: Project;
  readonly options: PlanOptions;
  readonly matches: Matches;
  readonly mayHoldUse: (text: string) => boolean;
}

/** A file could not be analysed. The change is planned again without it. */
class FileFailure extends Error {
  constructor(readonly error: FileError) {
    super(error.message);
  }
}

/** Runs `work`, and blames `file` if that is nested too deeply. */
export function inFile<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof NestingError ? new FileFailure({ file, message: error.message }) : error;
  }
}

const byFile = (a: { file: string }, b: { file: string }): number =>
  Number(a.file > b.file) - Number(a.file < b.file);

const UNVERIFIED: Manual = {
  reason: 'verification-failed',
  seen: 'The file would not parse after the rewrite.',
};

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
      draft: new Draft(),
    };
    try {
      const plan = verified(planner[change](job), job, planner, change);
      const hasRemoved = change === 'removal' && plan.edits.size > 0;
      return {
        ...plan,
        errors: errors.sort(byFile),
        ...(hasRemoved && { documents: documentsIn(request, plan.edits) }),
      };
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

/** Holds back the edits of each file that would not parse, and of the files that are linked to it. */
function verified(
  { decisions, additions }: Outcome,
  { draft, parse, options }: Job,
  planner: Planner,
  change: 'migration' | 'removal',
): Omit<Plan, 'errors'> {
  const linkedFiles = linksIn(decisions);
  const linksByFile = new Map<string, (readonly string[])[]>();
  for (const group of linkedFiles) for (const file of group) addTo(linksByFile, file, group);
  const edited = [...draft.edits()];
  const broken = edited.filter(
    ([file, edits]) => !planner.stillParses(file, applyEdits(file.text, edits), parse),
  );
  const heldBack = closure(
    broken.map(([{ path }]) => path),
    (file) => linksByFile.get(file)?.flat() ?? [],
  );
  const revised = decisions.map((decision) => {
    const { file, verdict } = decision;
    const needsEdit = change === 'migration' && !('suppressed' in verdict) && !isNoCaller(verdict);
    if (needsEdit && !options.isEditable(file)) return { ...decision, verdict: OUTSIDE };
    return 'strategy' in verdict && heldBack.has(file) ? { ...decision, verdict: UNVERIFIED } : decision;
  });
  const refusals = (change === 'removal' ? broken : []).map(([{ path }, [first]]) => ({
    file: path,
    span: first ?? { start: 0, end: 0 },
    verdict: UNVERIFIED,
  }));
  return {
    findings: [...revised, ...refusals].map(toFinding).sort((a, b) => byFile(a, b) || a.start - b.start),
    edits: new Map<string, readonly Edit[]>(
      edited.flatMap(([{ path }, edits]) => (heldBack.has(path) ? [] : [[path, edits]])),
    ),
    linkedFiles,
    additions,
  };
}

const filesTouched = ({ file, verdict }: Decision): string[] =>
  [...new Set([file, ...('touches' in verdict ? (verdict.touches ?? []) : [])])].sort();

function linksIn(decisions: readonly Decision[]): (readonly string[])[] {
  const groups = decisions.map(filesTouched).filter((files) => files.length > 1);
  return [...new Map(groups.map((files) => [files.join('\0'), files])).values()];
}

function toFinding(decision: Decision): PlannedFinding {
  const { file, span, verdict } = decision;
  const place = { file, start: span.start, end: span.end };
  if ('suppressed' in verdict) return { ...place, status: 'suppressed', message: verdict.suppressed };
  if ('strategy' in verdict)
    return { ...place, status: 'fixable', ...verdict, touches: filesTouched(decision) };
  const { reason, seen, related } = verdict;
  return { ...place, status: 'manual', reason, message: seen, help: nativeHelpFor(reason), related };
}
