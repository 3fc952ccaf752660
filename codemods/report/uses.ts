import { type Cause, type FileError, messageWithHelp, type PlannedFinding } from '../model/plan.js';
import { helpFor } from '../model/reasons.js';
import type { RolloutPlan } from '../rollout/planning.js';
import type { Scope } from '../model/command.js';
import type { Excerpt, Locator, SourceLine } from './positions.js';
import type { BaselineEntry, Finding, Related } from './types.js';

/** A finding with its line of code. `file` is its path from the project's root, as in a baseline. */
export interface Use extends BaselineEntry {
  readonly planned: PlannedFinding;
  readonly excerpt: Excerpt;
}

const byFile = (a: { file: string }, b: { file: string }): number =>
  Number(a.file > b.file) - Number(a.file < b.file);

/** In a generated file no other advice applies: an edit there is lost at the next build. */
function sentToGenerator(planned: PlannedFinding, scope: Scope): PlannedFinding {
  if (planned.status !== 'manual' || planned.reason === 'not-a-caller') return planned;
  const message = scope.whyGenerated(planned.file);
  if (message === undefined) return planned;
  return {
    ...planned,
    reason: 'generated-file',
    message,
    help: helpFor('generated-file'),
    related: undefined,
  };
}

/** A cause has no end, so the name that starts there is marked. */
function lineOfCause({ file, start }: Cause, locator: Locator): SourceLine {
  const line = locator.line(file, start, start);
  return {
    ...line,
    end: line.start + (/^[\p{ID_Continue}$#.]*/u.exec(line.text.slice(line.start))?.[0].length ?? 0),
  };
}

/** The uses to report, in order: those under the named paths, and any elsewhere that block change 3. */
export function reportedUses({ findings, blockers }: RolloutPlan, scope: Scope, locator: Locator): Use[] {
  return [
    ...new Set([...findings.filter(({ file }) => scope.isReported(file)), ...(blockers?.findings ?? [])]),
  ]
    .sort((a, b) => byFile(a, b) || a.start - b.start)
    .map((found) => {
      const planned = sentToGenerator(found, scope);
      const excerpt = {
        ...locator.line(planned.file, planned.start, planned.end),
        message: planned.message,
        help: planned.status === 'manual' ? planned.help : undefined,
        causes: (planned.related ?? []).map((cause) => lineOfCause(cause, locator)),
      };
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
