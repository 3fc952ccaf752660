import type { Finding, Report } from './types.js';

type Outcome = Pick<Report, 'findings' | 'errors' | 'failure' | 'changes' | 'additions'>;

/** The findings that still ask something of the user once the run is over, or would be if it were not a dry one. */
export function openFindings({ findings, changes = [] }: Outcome): Finding[] {
  const statusOf = (number: number): string | undefined =>
    changes.find(({ change }) => change === number)?.status;
  // Once change 3 is asked for, every use counts, since any blocks it.
  const isRemoval = statusOf(3) !== undefined;
  return findings.filter((finding) => {
    if (finding.status === 'migrated') return false;
    if (finding.status === 'fixable' && statusOf(2) === 'planned') return false;
    return isRemoval || (finding.status !== 'suppressed' && !finding.baselined);
  });
}

export function exitCodeOf(outcome: Outcome): Report['exitCode'] {
  if (outcome.failure || outcome.errors.length > 0) return 2;
  const isStopped = outcome.changes !== undefined && outcome.additions !== undefined;
  return isStopped || openFindings(outcome).length > 0 ? 1 : 0;
}
