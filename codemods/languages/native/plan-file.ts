import { applyEdits, sortEdits } from '../../model/edits.js';
import type { Edit, PlannedFinding, PlanOptions } from '../../model/plan.js';
import { nativeHelpFor } from '../../model/reasons.js';
import { suppressionAt } from '../../model/suppression.js';
import type { Decision, FilePlanner, Manual, Suppressor, Verdict } from './verdicts.js';

const OUTSIDE: Manual = { reason: 'outside-paths', seen: 'This file is not among those to edit.' };
const UNVERIFIED: Manual = {
  reason: 'verification-failed',
  seen: 'The file would not parse after the rewrite.',
};

/** Runs `planner` on one file, and holds its edits back if they are not allowed or do not parse. */
export async function planFile(
  file: string,
  text: string,
  planner: FilePlanner,
  options: PlanOptions,
): Promise<{ findings: PlannedFinding[]; edits: Edit[] }> {
  const suppressor: Suppressor = ({ start }, anchors) => {
    const suppressed = options.isLeftAlone?.(file, start)
      ? 'Left alone.'
      : suppressionAt(text, [start, ...anchors]);
    return suppressed === undefined ? undefined : { suppressed };
  };
  const { decisions, edits: unsorted, stillParses } = await planner(file, text, suppressor);
  const report = (revise: (verdict: Verdict) => Verdict): PlannedFinding[] =>
    decisions
      .map(({ span, verdict }) => toFinding(file, { span, verdict: revise(verdict) }))
      .sort((a, b) => a.start - b.start);

  if (!options.isEditable(file)) {
    return { findings: report((verdict) => (needsMigrating(verdict) ? OUTSIDE : verdict)), edits: [] };
  }
  const edits = sortEdits(unsorted);
  if (edits.length > 0 && !stillParses(applyEdits(text, edits))) {
    return { findings: report((verdict) => ('strategy' in verdict ? UNVERIFIED : verdict)), edits: [] };
  }
  return { findings: report((verdict) => verdict), edits };
}

function needsMigrating(verdict: Verdict): boolean {
  return 'reason' in verdict ? verdict.reason !== 'not-a-caller' : 'strategy' in verdict;
}

function toFinding(file: string, { span: { start, end }, verdict }: Decision): PlannedFinding {
  const place = { file, start, end };
  if ('suppressed' in verdict) return { ...place, status: 'suppressed', message: verdict.suppressed };
  if ('strategy' in verdict) return { ...place, status: 'fixable', ...verdict, touches: [file] };
  const { reason, seen } = verdict;
  return { ...place, status: 'manual', reason, message: seen, help: nativeHelpFor(reason) };
}
