import { addTo, closure } from '../../model/collections.js';
import { applyEdits } from '../../model/edits.js';
import type { Edit, Plan, PlannedFinding } from '../../model/plan.js';
import { nativeHelpFor } from '../../model/reasons.js';
import type { Job, Outcome, Planner } from './planner.js';
import { type Decision, isNoCaller, type Manual, OUTSIDE } from './uses/verdicts.js';

export const byFile = (a: { file: string }, b: { file: string }): number =>
  Number(a.file > b.file) - Number(a.file < b.file);

const UNVERIFIED: Manual = {
  reason: 'verification-failed',
  seen: 'The file would not parse after the rewrite.',
};

/** Holds back the edits of each file that would not parse, and of the files that are linked to it. */
export function verified(
  { decisions, additions }: Outcome,
  { draft, parse, options }: Job,
  planner: Planner,
  change: 'migration' | 'removal',
): Omit<Plan, 'errors'> {
  const linkedFiles = distinctGroups([...decisions.map(filesTouched), ...draft.links]);
  const linksByFile = new Map<string, (readonly string[])[]>();
  for (const group of linkedFiles) for (const file of group) addTo(linksByFile, file, group);
  const edited = [...draft.edits()];
  const broken = edited.filter(([{ path, text }, edits]) => {
    const errors = planner.countParseErrors(path, applyEdits(text, edits), parse);
    return errors > 0 && errors > planner.countParseErrors(path, text, parse);
  });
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

function distinctGroups(lists: readonly (readonly string[])[]): (readonly string[])[] {
  const groups = lists.filter((files) => files.length > 1);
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
