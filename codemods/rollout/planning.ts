import { type ChangeNumber, commitMessage, NATIVE_WORDING } from '../model/changes.js';
import { type Language, planWithEach } from '../model/language.js';
import type { Addition, FileError, Plan, PlannedFinding, PlanOptions } from '../model/plan.js';
import type { Project } from '../model/project.js';
import { suppressionAt } from '../model/suppression.js';
import { leftoversIn } from './last-net.js';
import { findingsOnDisk, type Snapshot, snapshotOf, withPlan } from './snapshot.js';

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
  /** What a person must add as change 1. If there is any, every step is empty. */
  readonly additions: readonly Addition[];
  /** Before the run, the tree defines the option itself, or tests for it. */
  readonly isOptionDefined: boolean;
  /** The files whose prose still describes the option once change 3 is made. */
  readonly documents?: readonly string[];
}

export interface RolloutRequest {
  readonly languages: readonly Language[];
  readonly project: Project;
  readonly options: PlanOptions;
  readonly to: ChangeNumber;
  /** Folders that could not be listed. They may hold a use, and no language knows of them. */
  readonly listingErrors: readonly FileError[];
}

/** The option's definitions, and the kernel's tests for it, are no uses: they wait for change 3. */
const isNoUse = (finding: PlannedFinding): boolean =>
  finding.status === 'manual' && finding.reason === 'not-a-caller';

const usesIn = (snapshot: Snapshot, plan: Plan): PlannedFinding[] =>
  findingsOnDisk(snapshot, plan).filter((finding) => !isNoUse(finding));

const emptyStep = (change: ChangeNumber, before: Snapshot): Step => ({
  change,
  files: [],
  before,
  after: before,
});

function stepOf(change: ChangeNumber, before: Snapshot, plan: Plan, languages: readonly Language[]): Step {
  const files = [...plan.edits.keys()].sort();
  const isNative = languages.some(({ planRemoval, isSource }) => planRemoval && files.some(isSource));
  const message = isNative ? commitMessage(change, NATIVE_WORDING[change]) : undefined;
  return { change, files, before, after: withPlan(before, plan), message };
}

const isClear = ({ findings, errors }: Blockers): boolean => findings.length === 0 && errors.length === 0;

/** Looks at the migrated text afresh: change 3 rests on what is there, not on what change 2 meant to do. */
async function usesLeftIn(snapshot: Snapshot, { languages, options }: RolloutRequest): Promise<Blockers> {
  const readOnly = { ...options, isEditable: () => false };
  const plan = await planWithEach(languages, (language) =>
    language.planMigration(snapshot.project, readOnly),
  );
  return { findings: usesIn(snapshot, plan), errors: plan.errors };
}

/** A doubt, unlike a use, can be put aside: by `--checked`, or by a suppression comment above it. */
function isChecked(finding: PlannedFinding, project: Project, options: PlanOptions): boolean {
  const { file, start } = finding;
  if (finding.status !== 'manual' || !['may-pass-option', 'mocked-runtime'].includes(finding.reason))
    return false;
  return options.isChecked?.(file) === true || suppressionAt(project.read(file), [start]) !== undefined;
}

/** Change 3 is all or nothing, so a single use, or file that may hold one, refuses it. */
async function planRemoval(
  migration: Step,
  known: Blockers,
  request: RolloutRequest,
): Promise<{ step: Step } & Pick<RolloutPlan, 'blockers' | 'documents'>> {
  const { languages, options } = request;
  const snapshot = migration.after;
  const refused = emptyStep(3, snapshot);
  const blockers = isClear(known) && migration.files.length > 0 ? await usesLeftIn(snapshot, request) : known;
  if (!isClear(blockers)) return { step: refused, blockers };

  const plan = await planWithEach(
    languages,
    (language) =>
      language.planRemoval?.(snapshot.project, options) ??
      language.planEntryChange?.(snapshot.project, options, 'main'),
  );
  const step = stepOf(3, snapshot, plan, languages);
  const net = step.files.length > 0 ? leftoversIn(step.after.project, languages, options) : undefined;
  const openIn = (where: Snapshot, found: readonly PlannedFinding[] = []): PlannedFinding[] =>
    findingsOnDisk(where, { findings: found.filter((each) => !isChecked(each, where.project, options)) });
  const findings = [...openIn(snapshot, plan.findings), ...openIn(step.after, net?.doubts)];
  const obstacles = { findings, errors: plan.errors };
  return isClear(obstacles) ? { step, documents: net?.documents } : { step: refused, blockers: obstacles };
}

/** Plans the changes up to `to`, each on the result of the one before. A change made earlier comes out empty. */
export async function planRollout(request: RolloutRequest): Promise<RolloutPlan> {
  const { languages, project, options, to, listingErrors } = request;
  const addition = await planWithEach(languages, (language) =>
    language.planEntryChange?.(project, options, 'transition'),
  );
  const first = stepOf(1, snapshotOf(project), addition, languages);
  const migration = await planWithEach(languages, (language) =>
    language.planMigration(first.after.project, options),
  );
  const findings = usesIn(first.after, migration);
  const errors = [...listingErrors, ...addition.errors, ...migration.errors];
  const { additions = [], linkedFiles } = migration;
  const isOptionDefined = migration.findings.some(isNoUse);
  if (additions.length > 0) {
    const steps = ([1, 2, 3] as const).slice(0, to).map((change) => emptyStep(change, first.before));
    return {
      findings,
      errors,
      additions,
      isOptionDefined,
      steps,
      fix: { edits: new Map(), linkedFiles: [] },
    };
  }

  const second = stepOf(2, first.after, migration, languages);
  const common = {
    findings,
    errors,
    additions,
    isOptionDefined,
    fix: { edits: second.after.edits, linkedFiles },
  };
  if (to < 3) return { ...common, steps: [first, second].slice(0, to) };

  const unmigrated = findings.filter((finding) => finding.status !== 'fixable');
  const { step, ...outcome } = await planRemoval(second, { findings: unmigrated, errors }, request);
  return { ...common, ...outcome, steps: [first, second, step] };
}
