import type { ts } from '../syntax/ts.js';

import type { Manual } from '../uses/obstacles.js';

/** What verification has ruled out so far. It only grows, so retrying ends. */
export interface Restrictions {
  /** Files in which signatures and objects must keep their shape. */
  readonly keepsShape: Set<string>;
  /** Writes for which `set-property` does not compile. */
  readonly keepsMode: Set<ts.Node>;
  /** Writes whose receiver is a stream, but is not typed as one. */
  readonly needsCast: Set<ts.Node>;
  /** Writes whose options must still be read, since what they come from cannot be removed. */
  readonly keepsOptions: Set<ts.Node>;
  /** Writes whose options are typed so that they cannot be compared with 0. */
  readonly avoidsComparison: Set<ts.Node>;
  /** Writes that stay as they are, by the node of their finding. */
  readonly heldBack: Map<ts.Node, Manual>;
  /** Files that stay as they are. */
  readonly frozen: Map<string, Manual>;
}

export const noRestrictions = (): Restrictions => ({
  keepsShape: new Set(),
  keepsMode: new Set(),
  needsCast: new Set(),
  keepsOptions: new Set(),
  avoidsComparison: new Set(),
  heldBack: new Map(),
  frozen: new Map(),
});
