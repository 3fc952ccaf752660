import { applyEdits, offsetBeforeEdits } from '../edits.js';
import type { Plan, PlannedFinding } from '../plan.js';
import { type Project, withTexts } from '../project.js';
import { composeEdits, type FileEdits } from './compose-edits.js';

/** A project with some changes made in memory. */
export interface Draft {
  /** The same object for as long as nothing changes, which lets fronts keep what they learnt about it. */
  readonly project: Project;
  /** Everything done so far, as edits on the text that is on disk. */
  readonly edits: FileEdits;
  /** The edits of each change so far, latest first. */
  readonly history: readonly FileEdits[];
}

export function startDraft(project: Project): Draft {
  return { project, edits: new Map(), history: [] };
}

/** `draft` with the edits of a plan that was made for it. */
export function extendDraft(draft: Draft, plan: Plan): Draft {
  const texts = new Map<string, string>();
  const edits = new Map(draft.edits);
  for (const [file, inFile] of plan.edits) {
    const text = applyEdits(draft.project.read(file), inFile);
    texts.set(file, text);
    edits.set(file, composeEdits(draft.edits.get(file) ?? [], inFile, text));
  }
  return { project: withTexts(draft.project, texts), edits, history: [plan.edits, ...draft.history] };
}

/** The findings of a plan that was made for `draft`, with offsets in the text that is on disk. */
export function findingsOnDisk({ history }: Draft, plan: Plan): PlannedFinding[] {
  return plan.findings.map((finding) => {
    const onDisk = (offset: number): number =>
      history.reduce((later, edits) => offsetBeforeEdits(later, edits.get(finding.file) ?? []), offset);
    return { ...finding, start: onDisk(finding.start), end: onDisk(finding.end) };
  });
}
