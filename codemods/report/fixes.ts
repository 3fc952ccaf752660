import type { Edit, PlannedFinding } from '../model/plan.js';
import type { RolloutPlan } from '../rollout/planning.js';
import type { Locator } from './positions.js';
import type { Range } from './types.js';

/** Edits that must be made together. Findings whose rewrites share a file share one such object. */
export type Fix = readonly { readonly file: string; readonly edits: readonly (Edit & Range)[] }[];

/** Gives each file the set of files that it is joined to, directly or through others. */
function joinSets(sets: readonly (readonly string[])[]): Map<string, Set<string>> {
  const groups = new Map<string, Set<string>>();
  for (const files of sets) {
    const parts = new Set(files.map((file) => groups.get(file) ?? new Set([file])));
    const [largest = new Set<string>(), ...others] = [...parts].sort((a, b) => b.size - a.size);
    for (const file of [...files, ...others.flatMap((other) => [...other])])
      groups.set(file, largest.add(file));
  }
  return groups;
}

/** The fix for the fixable findings in a file: its edits and those of every file linked to it. */
export function fixesByFile(
  { edits, linkedFiles }: RolloutPlan['fix'],
  findings: readonly PlannedFinding[],
  locator: Locator,
  display: (file: string) => string,
): Map<string, Fix> {
  const rewrites = findings.flatMap((finding) =>
    finding.status === 'fixable' ? [[finding.file, ...finding.touches]] : [],
  );
  const fixes = new Map<string, Fix>();
  for (const group of new Set(joinSets([...linkedFiles, ...rewrites]).values())) {
    const fix = [...group]
      .filter((file) => edits.has(file))
      .sort()
      .map((file) => ({
        file: display(file),
        edits: (edits.get(file) ?? []).map((edit) => ({
          ...edit,
          ...locator.range(file, edit.start, edit.end),
        })),
      }));
    for (const file of group) fixes.set(file, fix);
  }
  return fixes;
}
