import type { Step } from '../rollout/planning.js';
import { encode } from '../workspace/encoding.js';
import type { Workspace } from '../workspace/index.js';
import type { FileChange } from '../workspace/transaction.js';

/** The files that any of `steps` changes, sorted. */
export function filesOf(steps: readonly Step[]): string[] {
  return [...new Set(steps.flatMap(({ files }) => files))].sort();
}

/** What consecutive `steps` do to the bytes of each file. */
export function fileChanges(workspace: Workspace, steps: readonly Step[]): FileChange[] {
  const before = steps[0]?.before.project ?? workspace;
  const after = steps.at(-1)?.after.project ?? workspace;
  return filesOf(steps).map((file) => {
    const { encoding } = workspace.source(file);
    return { file, before: encode(before.read(file), encoding), after: encode(after.read(file), encoding) };
  });
}
