import type { Edit, Strategy } from '../../model/plan.js';
import type { Reason } from '../../model/reasons.js';
import type { Span } from './spans.js';

/** Why a use stays. `seen` is a sentence; the advice is added later. */
export interface Manual {
  readonly reason: Reason;
  readonly seen: string;
}

export type Verdict =
  Manual | { readonly strategy: Strategy; readonly message: string } | { readonly suppressed: string };

export interface Decision {
  readonly span: Span;
  readonly verdict: Verdict;
}

/** Tells whether the use at `span` is to be left alone; a comment above any of `anchors` counts too. */
export type Suppressor = (
  span: Span,
  anchors: readonly number[],
) => { readonly suppressed: string } | undefined;

export interface FileDecisions {
  readonly decisions: readonly Decision[];
  readonly edits: readonly Edit[];
  /** Whether the edited text has no more parse errors than the original. */
  readonly stillParses: (edited: string) => boolean;
}

export const NO_DECISIONS: FileDecisions = { decisions: [], edits: [], stillParses: () => true };

/** One language's analysis of one file. */
export type FilePlanner = (file: string, text: string, suppressor: Suppressor) => Promise<FileDecisions>;

export const DEFINITION: Manual = { reason: 'not-a-caller', seen: 'This defines the option.' };

/** A use that is no caller has nothing to suppress, and would hold up change 3 if it lost its reason. */
export function withSuppression(manual: Manual, suppression: ReturnType<Suppressor>): Verdict {
  return manual.reason === 'not-a-caller' ? manual : (suppression ?? manual);
}

export const MASK_TEST: Manual = {
  reason: 'not-a-caller',
  seen: 'This tests for the option on the receiving side of the call.',
};

export const ESCAPE: Manual = {
  reason: 'option-escapes',
  seen: 'The option goes somewhere other than the options of a write.',
};

export const DYNAMIC: Manual = {
  reason: 'dynamic-options',
  seen: 'The options of this write are not known to be just 0 or the option.',
};

export const DOUBT: Manual = {
  reason: 'parse-in-doubt',
  seen: 'The code around this use does not parse cleanly.',
};

export const CREATE_MODE: Verdict = {
  strategy: 'create-mode',
  message: 'The stream stays in its function and every write to it appends, so it is created in append mode.',
};
