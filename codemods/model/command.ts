import type { PlanOptions } from './plan.js';

export type Command = 'check' | 'migrate' | 'rollout';

/** The part of a project that a run is about. Files are named by their paths from the project's root. */
export interface Scope extends PlanOptions {
  /** The editable files, and those that a link among them leads to. */
  readonly isReported: (file: string) => boolean;
  /** For a file that is not editable because it is generated, a sentence that says so. */
  readonly whyGenerated: (file: string) => string | undefined;
  /** The files that have so far been found to be generated. */
  readonly generatedFiles: () => readonly string[];
  /** The path that reports give for a file. */
  readonly display: (file: string) => string;
  /** About what was named but is not searched. */
  readonly warnings: readonly string[];
}
