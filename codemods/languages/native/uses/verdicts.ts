import type { Cause, Strategy } from '../../../model/plan.js';
import type { Reason } from '../../../model/reasons.js';
import type { SyntaxNode } from '../syntax/node.js';
import { fileOf } from '../syntax/source-file.js';
import type { Span } from '../syntax/spans.js';

/** Why a use stays. `seen` is one short sentence; the help is added later. */
export interface Manual {
  readonly reason: Reason;
  readonly seen: string;
  readonly related?: readonly Cause[];
}

export interface Fixable {
  readonly strategy: Strategy;
  readonly message: string;
  /** The other files that the rewrite edits. */
  readonly touches?: readonly string[];
  readonly related?: readonly Cause[];
}

export type Verdict = Manual | Fixable | { readonly suppressed: string };

export interface Decision {
  readonly file: string;
  readonly span: Span;
  readonly verdict: Verdict;
}

/** A place that rules a rewrite out, with one short sentence about it. */
export class Obstacle {
  constructor(
    readonly at: SyntaxNode,
    readonly message: string,
  ) {}

  get cause(): Cause {
    return { file: fileOf(this.at).path, start: this.at.start, message: this.message };
  }
}

/** All the items of `lists`, or the first obstacle among them. */
export function allOrObstacle<T>(lists: readonly (readonly T[] | Obstacle)[]): T[] | Obstacle {
  const obstacle = lists.find((list) => list instanceof Obstacle);
  return obstacle ?? lists.flatMap((list) => (list instanceof Obstacle ? [] : list));
}

export const DEFINITION: Manual = { reason: 'not-a-caller', seen: 'This defines the option.' };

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

export const OUTSIDE: Manual = { reason: 'outside-paths', seen: 'This file is not among those to edit.' };

export const UNFOLDABLE: Manual = {
  reason: 'cannot-fold',
  seen: 'The option cannot safely be taken for 0 here.',
};

export const isNoCaller = (verdict: Verdict): boolean =>
  'reason' in verdict && verdict.reason === 'not-a-caller';
