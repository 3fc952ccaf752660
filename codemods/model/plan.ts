import type { Reason } from './reasons.js';

/** The rewrites, best first. */
export type Strategy = 'create-mode' | 'set-property' | 'scoped';

/** Replaces `[start, end)` of the text that `Project.read` gives. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** What becomes of one use of the option. */
export type Outcome =
  | {
      readonly status: 'fixable';
      readonly strategy: Strategy;
      /** The files that the rewrite itself edits, leaving aside the removal of what it makes unused. */
      readonly touches: readonly string[];
    }
  | {
      readonly status: 'manual';
      readonly reason: Reason;
      /** One line that says what to do. */
      readonly help: string;
    }
  | { readonly status: 'suppressed' };

/** A place that cost a finding a better outcome. */
export interface Cause {
  readonly file: string;
  readonly start: number;
  /** One short sentence about that place, such as "The stream is handed to code out of view here." */
  readonly message: string;
}

/** A write that may pass the option (`start` and `end` span its options), or another use that cannot be removed. */
export type PlannedFinding = Outcome & {
  readonly file: string;
  readonly start: number;
  readonly end: number;
  /**
   * For a manual finding, one short sentence on what was seen. For a fixable one, why its rewrite is right and what it
   * assumes, in sentences that are true both before and after the edits are written.
   */
  readonly message: string;
  readonly related?: readonly Cause[];
};

/** A finding's message with its help, for a host that shows a single text. */
export function messageWithHelp(finding: PlannedFinding): string {
  return finding.status === 'manual' ? `${finding.message} ${finding.help}` : finding.message;
}

/** A file that may hold a use and could not be read or parsed. */
export interface FileError {
  readonly file: string;
  readonly line?: number;
  readonly message: string;
}

/** A name that the tree must define before its callers can move, and the line beside which it belongs. */
export interface Addition {
  readonly name: string;
  readonly file: string;
  readonly line: number;
}

/** What a language decided, as plain data. Paths are those of the `Project`. */
export interface Plan {
  /** For the whole project, editable or not. */
  readonly findings: readonly PlannedFinding[];
  /** By file; sorted, and never overlapping. */
  readonly edits: ReadonlyMap<string, readonly Edit[]>;
  /** Sets of files whose edits are only right together. A file that is in none stands alone. */
  readonly linkedFiles: readonly (readonly string[])[];
  readonly errors: readonly FileError[];
  /** From change 2: what a person must add first. If there is any, no change is made. */
  readonly additions?: readonly Addition[];
}

/** What a run allows a language to do. */
export interface PlanOptions {
  /** A use in any other file is left as manual, with the reason `outside-paths`. */
  readonly isEditable: (file: string) => boolean;
  /** The user's own modules that offer the runtime's names: bare specifiers, or `./` paths from the project's root. */
  readonly modules: readonly string[];
  /** Whether the user has made sure that the doubts about a file, which would refuse change 3, are unfounded. */
  readonly isChecked?: (file: string) => boolean;
  /** Uses to leave as if suppressed, by the `start` of their finding. */
  readonly isLeftAlone?: (file: string, start: number) => boolean;
}

export const EMPTY_PLAN: Plan = { findings: [], edits: new Map(), linkedFiles: [], errors: [] };
