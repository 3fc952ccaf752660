import type { Facts } from './facts/facts.js';
import type { Restraints } from './restraints.js';
import { CreateMode } from './strategies/create-mode.js';
import type { Rewrite } from './strategies/rewrite.js';
import { Scoped } from './strategies/scoped.js';
import { SetProperty } from './strategies/set-property.js';
import { fileOf } from './syntax/parse.js';
import type { Manual, Use } from './uses.js';

export const OUTSIDE_PATHS: Manual = {
  reason: 'outside-paths',
  seen: 'This file is not among those that the run may edit.',
};

/** What is to happen to a use: a rewrite, a reason for none, or the message of its suppression. */
export type Decision = Rewrite | Manual | { readonly suppression: string };

export const isRewrite = (decision: Decision): decision is Rewrite => 'apply' in decision;

/** Gives each use the best rewrite that can be proved, and says what ruled out the better ones. */
export function decide(
  facts: Facts,
  uses: readonly Use[],
  suppressionOf: (use: Use) => string | undefined,
  { heldBack, keepsOptions, keepsMode }: Restraints,
): Map<Use, Decision> {
  const left = new Map(
    uses.map((use): [Use, Decision | undefined] => {
      const suppression = suppressionOf(use);
      if (suppression !== undefined) return [use, { suppression }];
      return [
        use,
        use.obstacle ??
          heldBack.get(use.node) ??
          (facts.isEditable(fileOf(use.node)) ? undefined : OUTSIDE_PATHS),
      ];
    }),
  );
  const migratable = new Map(
    uses
      .filter((use) => !left.get(use) && !keepsOptions.has(use.node) && !keepsMode.has(use.node))
      .map((use) => [use.write, use]),
  );
  const [createMode, setProperty, scoped] = [
    new CreateMode(facts),
    new SetProperty(facts, migratable),
    new Scoped(facts),
  ];

  const best = (use: Use): Decision => {
    const unused = keepsOptions.has(use.node)
      ? 'passing 0 would leave a declaration unused that cannot be removed'
      : undefined;
    const created = unused ?? createMode.attempt(use);
    if (typeof created !== 'string') return created;
    const set =
      unused ??
      (keepsMode.has(use.node) ? 'setting the mode there would not compile' : setProperty.attempt(use));
    if (typeof set !== 'string') return { ...set, summary: `${set.summary} Not create-mode: ${created}.` };
    const ruledOut =
      created === set
        ? `Neither create-mode nor set-property: ${set}.`
        : `Not create-mode: ${created}. Not set-property: ${set}.`;
    const last = scoped.attempt(use);
    return isRewrite(last)
      ? { ...last, summary: `${last.summary} ${ruledOut}` }
      : { ...last, seen: `${last.seen} ${ruledOut}` };
  };
  return new Map(uses.map((use) => [use, left.get(use) ?? best(use)]));
}
