import { isBuiltin } from 'node:module';

import type { Facts } from '../facts/facts.js';
import { mocksOf } from '../modules/mocks.js';
import { HELPER, MODE } from '../names.js';
import type { Restrictions } from '../rewrite/restrictions.js';
import { fileOf, placeOf } from '../syntax/parse.js';
import { ts } from '../syntax/ts.js';
import { isObstacle, type Manual, type Obstacle } from '../uses/obstacles.js';
import type { Use } from '../uses/uses.js';
import { CreateMode } from './create-mode.js';
import { type Rewrite } from './rewrite.js';
import { Scoped } from './scoped.js';
import { SetProperty } from './set-property.js';

export const OUTSIDE_PATHS: Manual = {
  reason: 'outside-paths',
  seen: 'This file is not among those that the run may edit.',
};

/** What is to happen to a use: a rewrite, a reason for none, or the message of its suppression. */
export type Decision = Rewrite | Manual | { readonly suppression: string };

export const isRewrite = (decision: Decision): decision is Rewrite => 'apply' in decision;

const told = ({ why, at }: Obstacle): string => `${why} (${placeOf(at)})`;

/**
 * An import that could not be resolved for sure, and so may be the only reason for an obstacle. The user is
 * told.
 */
function doubtBehind({ streams }: Facts, { sites }: Use, obstacles: readonly Obstacle[]): Obstacle[] {
  const doubts = sites.flatMap((site) => [...streams.lifeOfSite(site).doubts]);
  const at =
    doubts.find((doubt) => obstacles.some((each) => fileOf(each.at) === fileOf(doubt))) ??
    doubts.find((doubt) => !ts.isStringLiteral(doubt) || !isBuiltin(doubt.text));
  return at ? [{ why: `the stream's module may be reached by ${at.getText().slice(0, 60)}`, at }] : [];
}

/** A mock that has not heard of the mode would fail on the new names, or lose the appends. */
function unlessMocked({ flow }: Facts, use: Use, decision: Decision): Decision {
  if (!isRewrite(decision)) return decision;
  const setter = use.write.form === 'member' ? 'appendMode' : 'zx_object_set_property';
  const name = { 'create-mode': MODE, 'set-property': setter, scoped: HELPER }[decision.strategy];
  const files = [use.node, ...decision.places].map(fileOf);
  const mock = mocksOf(flow.codebase).find(
    ({ offers, affects, leftBehind }) => leftBehind !== undefined || (!offers(name) && files.some(affects)),
  );
  if (!mock) return decision;
  return {
    reason: 'mocked-runtime',
    seen: mock.leftBehind ?? `The rewrite needs ${name}, which a mock of the runtime does not name.`,
    causes: [{ why: 'the runtime is mocked', at: mock.at }],
  };
}

/** Gives each use the best rewrite that can be proved, and says what ruled out the better ones. */
export function decide(
  facts: Facts,
  uses: readonly Use[],
  suppressionOf: (use: Use) => string | undefined,
  { heldBack, keepsOptions, keepsMode }: Restrictions,
): Map<Use, Decision> {
  const reasonToLeave = (use: Use): Decision | undefined => {
    const suppression = suppressionOf(use);
    if (suppression !== undefined) return { suppression };
    return (
      use.obstacle ??
      heldBack.get(use.node) ??
      (facts.isEditable(fileOf(use.node)) ? undefined : OUTSIDE_PATHS)
    );
  };
  const left = new Map(uses.map((use) => [use, reasonToLeave(use)]));
  const migratable = uses.filter(
    (use) => !left.get(use) && !keepsOptions.has(use.node) && !keepsMode.has(use.node),
  );
  const createMode = new CreateMode(facts);
  const setProperty = new SetProperty(facts, new Map(migratable.map((use) => [use.write, use])));
  const scoped = new Scoped(facts);

  const best = (use: Use): Decision => {
    const at = use.node;
    const unused = keepsOptions.has(at)
      ? { why: 'passing 0 would leave a declaration unused that cannot be removed', at }
      : undefined;
    const created = unused ?? createMode.attempt(use, !keepsMode.has(at));
    if (!isObstacle(created)) return created;
    const set =
      unused ??
      (keepsMode.has(at) ? { why: 'setting the mode would not compile', at } : setProperty.attempt(use));
    if (!isObstacle(set)) {
      if (set.strategy === 'create-mode') return set;
      // A write that follows a flag is its own reason, and names no other place.
      const causes = use.appends === 'sometimes' ? [] : [created];
      return { ...set, summary: `${set.summary} Not create-mode: ${told(created)}.`, causes };
    }
    const obstacles =
      placeOf(created.at) === placeOf(set.at) || created.at === use.write.call ? [set] : [set, created];
    const causes = [...obstacles, ...doubtBehind(facts, use, obstacles)];
    const last = scoped.attempt(use);
    if (!isRewrite(last))
      return {
        ...last,
        causes: [...(last.causes ?? []), ...causes.filter((each) => each.at !== last.causes?.[0]?.at)],
      };
    const ruledOut =
      obstacles.length === 1
        ? `Neither create-mode nor set-property: ${told(set)}.`
        : `Not create-mode: ${told(created)}. Not set-property: ${told(set)}.`;
    const doubt = causes.slice(obstacles.length).map((each) => ` Note that ${told(each)}.`);
    return { ...last, summary: `${last.summary} ${ruledOut}${doubt.join('')}`, causes };
  };
  return new Map(uses.map((use) => [use, left.get(use) ?? unlessMocked(facts, use, best(use))]));
}
