import type { ChangeNumber } from '../model/changes.js';
import { type Language, planWithEach } from '../model/language.js';
import type { FileError, Plan, PlannedFinding, PlanOptions } from '../model/plan.js';
import type { Project } from '../model/project.js';
import { type Snapshot, withPlan, findingsOnDisk, snapshotOf } from './snapshot.js';

/** One change, ready to write. It has no files if it was made before, or is refused. */
export interface Step {
  readonly change: ChangeNumber;
  readonly files: readonly string[];
  readonly before: Snapshot;
  readonly after: Snapshot;
  /** The commit message, where it is not `commitMessage(change)`: a subject, a blank line and a body. */
  readonly message?: string;
}

/** What stands in the way of change 3, anywhere in the project. */
export interface Blockers {
  readonly findings: readonly PlannedFinding[];
  readonly errors: readonly FileError[];
}

/** A whole run, decided before anything is written. Offsets refer to the text on disk. */
export interface RolloutPlan {
  readonly steps: readonly Step[];
  /** For the whole project, as change 2 sees them, even if the run stops before it. */
  readonly findings: readonly PlannedFinding[];
  readonly errors: readonly FileError[];
  /** Changes 1 and 2 together, and the files whose edits are only right together. */
  readonly fix: Pick<Plan, 'edits' | 'linkedFiles'>;
  /** Present if change 3 was asked for and is refused. */
  readonly blockers?: Blockers;
}

export interface RolloutRequest {
  readonly languages: readonly Language[];
  readonly project: Project;
  readonly options: PlanOptions;
  readonly to: ChangeNumber;
  /** Folders that could not be listed. They may hold a use, and no language knows of them. */
  readonly listingErrors: readonly FileError[];
}

/** Whether a use would break once the option is gone. Its definitions, and the kernel's tests of it, would not. */
export function blocksRemoval(finding: { readonly status: string; readonly reason?: string }): boolean {
  return finding.reason !== 'not-a-caller';
}

function stepOf(change: ChangeNumber, before: Snapshot, plan?: Plan): Step {
  if (!plan) return { change, files: [], before, after: before };
  return { change, files: [...plan.edits.keys()].sort(), before, after: withPlan(before, plan) };
}

const isClear = ({ findings, errors }: Blockers): boolean => findings.length === 0 && errors.length === 0;

/** Looks at the migrated text afresh: change 3 rests on what is there, not on what change 2 meant to do. */
async function usesLeftIn(snapshot: Snapshot, { languages, options }: RolloutRequest): Promise<Blockers> {
  const readOnly = { ...options, isEditable: () => false };
  const plan = await planWithEach(languages, (language) =>
    language.planMigration(snapshot.project, readOnly),
  );
  return { findings: findingsOnDisk(snapshot, plan).filter(blocksRemoval), errors: plan.errors };
}

/** Change 3 is all or nothing, so a single use, or file that may hold one, refuses it. */
async function planRemoval(
  migration: Step,
  known: Blockers,
  request: RolloutRequest,
): Promise<{ step: Step; blockers?: Blockers }> {
  const { languages, options } = request;
  const snapshot = migration.after;
  const refused = stepOf(3, snapshot);
  const blockers = isClear(known) && migration.files.length > 0 ? await usesLeftIn(snapshot, request) : known;
  if (!isClear(blockers)) return { step: refused, blockers };

  const plan = await planWithEach(languages, (language) =>
    language.planEntryChange?.(snapshot.project, options, 'main'),
  );
  const obstacles = { findings: findingsOnDisk(snapshot, plan), errors: plan.errors };
  return isClear(obstacles) ? { step: stepOf(3, snapshot, plan) } : { step: refused, blockers: obstacles };
}

/** Plans the changes up to `to`, each on the result of the one before. A change made earlier comes out empty. */
export async function planRollout(request: RolloutRequest): Promise<RolloutPlan> {
  const { languages, project, options, to, listingErrors } = request;
  const addition = await planWithEach(languages, (language) =>
    language.planEntryChange?.(project, options, 'transition'),
  );
  const first = stepOf(1, snapshotOf(project), addition);
  const migration = await planWithEach(languages, (language) =>
    language.planMigration(first.after.project, options),
  );
  const second = stepOf(2, first.after, migration);

  const findings = findingsOnDisk(first.after, migration);
  const errors = [...listingErrors, ...addition.errors, ...migration.errors];
  const common = { findings, errors, fix: { edits: second.after.edits, linkedFiles: migration.linkedFiles } };
  if (to < 3) return { ...common, steps: [first, second].slice(0, to) };

  const unmigrated = findings.filter((finding) => finding.status !== 'fixable' && blocksRemoval(finding));
  const { step, blockers } = await planRemoval(second, { findings: unmigrated, errors }, request);
  return { ...common, steps: [first, second, step], blockers };
}
