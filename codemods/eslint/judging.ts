import { isDeepStrictEqual } from 'node:util';

import { applyEdits } from '../model/edits.js';
import type { Edit, FileError, PlannedFinding } from '../model/plan.js';
import { withTexts } from '../model/project.js';
import { inFile, type Migration, planWhole, planWithinFile } from '../one-file/planning.js';
import { type FileView, viewAlone } from '../one-file/views.js';
import { markInText } from '../workspace/generated.js';

type Fixable = Extract<PlannedFinding, { status: 'fixable' }>;

/** Edits to one file that migrate `findings`, and leave a working program with no other file changed. */
export interface LocalFix {
  readonly findings: ReadonlySet<PlannedFinding>;
  readonly edits: readonly Edit[];
  /** False if it is proved from this file's text, whatever the others hold. */
  readonly restsOnOtherFiles: boolean;
}

export interface Verdict {
  readonly findings: readonly PlannedFinding[];
  readonly errors: readonly FileError[];
  readonly fix?: LocalFix;
}

/** The findings in the view's file, and a fix for those whose whole rewrite lies in it. */
export function judge(view: FileView, isDisabled: (offset: number) => boolean): Verdict {
  const whole = planWhole(view);
  const findings = inFile(view, whole.findings);
  const local = findings
    .filter((finding) => finding.status === 'fixable')
    .filter(({ touches, start }) => touches.every((file) => file === view.file) && !isDisabled(start));
  const isGenerated = markInText(view.project.read(view.file)) !== undefined;
  const fix = local.length > 0 && !isGenerated ? localFix(view, whole, local) : undefined;
  return { findings, errors: inFile(view, whole.errors), fix };
}

function localFix(view: FileView, whole: Migration, local: readonly Fixable[]): LocalFix | undefined {
  const edits = whole.editsOf(view.file);
  const isEverything =
    local.length === inFile(view, whole.findings).filter(({ status }) => status === 'fixable').length;
  if (isEverything && isDeepStrictEqual(edits, editsFromTextAlone(view))) {
    const restsOnOtherFiles = local.some(({ strategy }) => strategy === 'scoped');
    return { findings: new Set(local), edits, restsOnOtherFiles };
  }
  const attempt = (chosen: readonly Fixable[]): LocalFix | undefined => {
    const fix = rewriteOnly(view, whole, chosen);
    return fix && !strandsOtherUses(view, whole, fix) ? fix : undefined;
  };
  const together = rewriteOnly(view, whole, local);
  if (!together || !strandsOtherUses(view, whole, together)) return together;
  return local.length > 1 ? attempt(local.filter((finding) => attempt([finding]))) : undefined;
}

/** Most files need nothing from the others, and showing that costs far less than planning the project again. */
function editsFromTextAlone({ project, file, modules }: FileView): readonly Edit[] {
  const alone = viewAlone({ path: file, text: project.read(file), modules, cwd: project.root });
  return planWithinFile(alone).editsOf(alone.file);
}

/**
 * Migrates as many of `chosen` as keep their strategy while nothing else changes. One may not: its `Stream` may come
 * through a barrel that is still on the legacy entry.
 */
function rewriteOnly(view: FileView, whole: Migration, chosen: readonly Fixable[]): LocalFix | undefined {
  if (chosen.length === 0) return undefined;
  const left = new Set(inFile(view, whole.findings).map(({ start }) => start));
  for (const { start } of chosen) left.delete(start);
  const within = planWithinFile(view, (start) => left.has(start));
  const strategies = new Map(
    inFile(view, within.findings).map((finding) => [
      finding.start,
      finding.status === 'fixable' && finding.strategy,
    ]),
  );
  const kept = chosen.filter(({ start, strategy }) => strategies.get(start) === strategy);
  if (kept.length < chosen.length) return rewriteOnly(view, whole, kept);
  return { findings: new Set(chosen), edits: within.editsOf(view.file), restsOnOtherFiles: true };
}

/** Whether the fix would leave more to do by hand, as when a caller goes on passing the option to what is now a flag. */
function strandsOtherUses(view: FileView, whole: Migration, { edits }: LocalFix): boolean {
  const { project, file } = view;
  const fixed = withTexts(project, new Map([[file, applyEdits(project.read(file), edits)]]));
  const manual = ({ findings }: Migration): number =>
    findings.filter(({ status }) => status === 'manual').length;
  return manual(planWhole({ ...view, project: fixed })) > manual(whole);
}
