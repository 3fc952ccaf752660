import type { Cause } from '../../../model/plan.js';
import type { Reason } from '../../../model/reasons.js';
import { fileOf } from '../syntax/parse.js';
import { ts } from '../syntax/ts.js';

/** A place that stands in the way of a rewrite. `why` is a clause about it, such as "the stream gets out of view". */
export interface Obstacle {
  readonly why: string;
  readonly at: ts.Node;
}

export const causeOf = ({ why, at }: Obstacle): Cause => ({
  file: fileOf(at),
  start: at.getStart(),
  message: `${why.charAt(0).toUpperCase()}${why.slice(1)} here.`,
});

/** Why something is left to a person. `seen` is one short sentence. */
export interface Manual {
  readonly reason: Reason;
  readonly seen: string;
  readonly causes?: readonly Obstacle[];
}

export const isObstacle = (attempt: object | undefined): attempt is Obstacle =>
  attempt !== undefined && 'why' in attempt;

export const obstacleAt = (at: ts.Node | undefined, why: string): Obstacle | undefined => at && { why, at };
