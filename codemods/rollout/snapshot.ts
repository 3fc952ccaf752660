import { applyEdits, offsetBeforeEdits } from '../model/edits.js';
import type { Plan, PlannedFinding } from '../model/plan.js';
import { type Project, withTexts } from '../model/project.js';
import { composeEdits, type FileEdits } from './compose-edits.js';

/** A project with some changes made in memory. */
export interface Snapshot {
  /** The same object for as long as nothing changes, which lets languages keep what they learnt about it. */
  readonly project: Project;
  /** Everything done so far, as edits on the text that is on disk. */
  readonly edits: FileEdits;
  /** The edits of each change so far, latest first. */
  readonly history: readonly FileEdits[];
}

export function snapshotOf(project: Project): Snapshot {
  return { project, edits: new Map(), history: [] };
}

/** `snapshot` with the edits of a plan that was made for it. */
export function withPlan(snapshot: Snapshot, plan: Plan): Snapshot {
  const texts = new Map<string, string>();
  const edits = new Map(snapshot.edits);
  for (const [file, inFile] of plan.edits) {
    const text = applyEdits(snapshot.project.read(file), inFile);
    texts.set(file, text);
    edits.set(file, composeEdits(snapshot.edits.get(file) ?? [], inFile, text));
  }
  return { project: withTexts(snapshot.project, texts), edits, history: [plan.edits, ...snapshot.history] };
}

/** The findings of a plan that was made for `snapshot`, with offsets in the text that is on disk. */
export function findingsOnDisk({ history }: Snapshot, plan: Pick<Plan, 'findings'>): PlannedFinding[] {
  const onDisk = (file: string, offset: number): number =>
    history.reduce((later, edits) => offsetBeforeEdits(later, edits.get(file) ?? []), offset);
  return plan.findings.map((finding) => ({
    ...finding,
    start: onDisk(finding.file, finding.start),
    end: onDisk(finding.file, finding.end),
    related: finding.related?.map((cause) => ({ ...cause, start: onDisk(cause.file, cause.start) })),
  }));
}
