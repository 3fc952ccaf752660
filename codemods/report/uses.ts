import { type Cause, type FileError, messageWithHelp, type PlannedFinding } from '../model/plan.js';
import type { RolloutPlan } from '../rollout/planning.js';
import type { Scope } from '../model/command.js';
import type { Excerpt, Locator } from './positions.js';
import type { BaselineEntry, Finding, Related } from './types.js';

/** A finding with its line of code. `file` is its path from the project's root, as in a baseline. */
export interface Use extends BaselineEntry {
  readonly planned: PlannedFinding;
  readonly excerpt: Excerpt;
}

const byFile = (a: { file: string }, b: { file: string }): number =>
  Number(a.file > b.file) - Number(a.file < b.file);

/** The uses to report, in order: those under the named paths, and any elsewhere that block change 3. */
export function reportedUses({ findings, blockers }: RolloutPlan, scope: Scope, locator: Locator): Use[] {
  return [
    ...new Set([...findings.filter(({ file }) => scope.isReported(file)), ...(blockers?.findings ?? [])]),
  ]
    .sort((a, b) => byFile(a, b) || a.start - b.start)
    .map((planned) => {
      const excerpt = locator.excerpt(planned.file, planned.start, planned.end);
      return { file: planned.file, code: excerpt.text.trim().replace(/\s+/g, ' '), planned, excerpt };
    });
}

/** The errors to report, chosen as the uses are. Several plans may stumble on one file, which is named once. */
export function reportedErrors({ errors, blockers }: RolloutPlan, scope: Scope): FileError[] {
  const all = [...errors.filter(({ file }) => scope.isReported(file)), ...(blockers?.errors ?? [])];
  return [...new Map(all.toReversed().map((error) => [error.file, error])).values()].sort(byFile);
}

export function toFinding(
  { planned }: Use,
  { isMigrated, isBaselined }: { isMigrated: boolean; isBaselined: boolean },
  scope: Scope,
  locator: Locator,
): Finding {
  const toRelated = ({ file, start, message }: Cause): Related => {
    const { line, column } = locator.range(file, start, start);
    return { file: scope.display(file), line, column, message };
  };
  return {
    file: scope.display(planned.file),
    ...locator.range(planned.file, planned.start, planned.end),
    status: planned.status === 'fixable' && isMigrated ? 'migrated' : planned.status,
    ...(planned.status === 'fixable' && { strategy: planned.strategy }),
    ...('reason' in planned && { reason: planned.reason }),
    message: messageWithHelp(planned),
    ...(planned.related?.length && { related: planned.related.map(toRelated) }),
    ...(isBaselined && { baselined: true }),
  };
}
