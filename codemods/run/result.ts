import { CHANGES } from '../model/changes.js';
import type { Command, Scope } from '../model/command.js';
import type { Entry, Language } from '../model/language.js';
import type { Project } from '../model/project.js';
import { identityOf } from '../report/baseline.js';
import { exitCodeOf } from '../report/exit-code.js';
import { type Fix, fixesByFile } from '../report/fixes.js';
import { type Excerpt, locatorFor } from '../report/positions.js';
import type { ChangeReport, Finding, Report } from '../report/types.js';
import { reportedErrors, reportedUses, toFinding } from '../report/uses.js';
import type { RolloutPlan, Step } from '../rollout/planning.js';
import type { Applied } from './applying.js';
import { applyBaseline, type Baseline } from './baselining.js';
import { filesOf } from './file-changes.js';
import { publishedPackages } from './published.js';

/** A finding, with what the formats other than JSON also show. */
export interface Detail {
  readonly finding: Finding;
  readonly excerpt: Excerpt;
  /** The same for as long as the use keeps its file and its line of code. */
  readonly identity: string;
  readonly fix?: Fix;
}

export interface Result {
  readonly report: Report;
  /** One for each of the report's findings. */
  readonly details: readonly Detail[];
}

/** Everything that a run found and did. */
export interface RunRecord {
  readonly command: Command;
  readonly languages: readonly Language[];
  readonly project: Project;
  readonly scope: Scope;
  readonly plan: RolloutPlan;
  readonly applied: Applied;
  /** The steps that were written, or in a dry run would be. */
  readonly effective: readonly Step[];
  readonly warnings: readonly string[];
  readonly baseline?: Baseline;
  readonly entries?: readonly Entry[];
  readonly diff?: string;
}

function describeStep(step: Step, { plan, applied, effective, scope }: RunRecord): ChangeReport {
  const { change, files } = step;
  const status = (): ChangeReport['status'] => {
    if (plan.additions.length > 0) return 'not-made';
    if (change === 3 && plan.blockers) return 'refused';
    if (files.length === 0) return 'skipped';
    if (applied.made.has(change)) return 'made';
    return effective.includes(step) ? 'planned' : 'not-made';
  };
  const commit = applied.made.get(change);
  const { name } = CHANGES[change];
  return { change, name, status: status(), files: files.map(scope.display), ...(commit && { commit }) };
}

function publicationWarnings({ project, effective, scope }: RunRecord): string[] {
  const removal = effective.find(({ change }) => change === 3);
  return (removal ? publishedPackages(project, removal.files) : []).map(
    (manifest) =>
      `${scope.display(manifest)} is not private. After change 3 the streams of this published package refuse ` +
      'ZX_STREAM_APPEND, which breaks any of its users who still pass it.',
  );
}

export function buildResult(record: RunRecord): Result {
  const { command, languages, project, scope, plan, applied, effective, entries, diff } = record;
  const locator = locatorFor(project);
  const uses = reportedUses(plan, scope, locator);
  const unread = reportedErrors(plan, scope);
  const unsuppressed = uses.filter(({ planned }) => planned.status !== 'suppressed');
  const baseline = record.baseline && applyBaseline(record.baseline, unsuppressed, scope, unread);
  const isMigrated = applied.made.has(2);
  const fixes = isMigrated ? undefined : fixesByFile(plan.fix, plan.findings, locator, scope.display);

  const details = uses.map((use) => ({
    finding: toFinding(use, { isMigrated, isBaselined: baseline?.known.has(use) ?? false }, scope, locator),
    excerpt: use.excerpt,
    identity: identityOf(use),
    fix: use.planned.status === 'fixable' ? fixes?.get(use.file) : undefined,
  }));
  const sourceCounts = languages.map(
    ({ isSource }) => project.files.filter((file) => isSource(file) && scope.isReported(file)).length,
  );
  const additions = plan.additions.map((addition) => ({ ...addition, file: scope.display(addition.file) }));
  const isRemoved = effective.some(({ change }) => change === 3);
  const documents = (isRemoved ? (plan.documents ?? []) : []).map(scope.display);
  const outcome = {
    scannedFiles: sourceCounts.reduce((sum, count) => sum + count, 0),
    languages: languages.filter((_, index) => sourceCounts[index]).map(({ name }) => name),
    changedFiles: filesOf(effective).map(scope.display),
    findings: details.map(({ finding }) => finding),
    errors: [...unread, ...applied.errors].map((error) => ({ ...error, file: scope.display(error.file) })),
    warnings: [
      ...record.warnings,
      ...scope.warnings,
      ...publicationWarnings(record),
      ...documents.map(
        (file) => `${file} still describes ZX_STREAM_APPEND${entries?.length ? ' or an old entry' : ''}.`,
      ),
    ],
    ...(command !== 'check' && { changes: plan.steps.map((step) => describeStep(step, record)) }),
    ...(entries && { entries }),
    ...(additions.length > 0 && { additions }),
    ...(plan.isOptionDefined && !isRemoved && { definesOption: true }),
    ...(documents.length > 0 && { documents }),
    ...(applied.failure && { failure: applied.failure }),
    ...(baseline && { baseline: baseline.report }),
    ...(diff !== undefined && { diff }),
  };
  return { report: { version: 1, command, exitCode: exitCodeOf(outcome), ...outcome }, details };
}
