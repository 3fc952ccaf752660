// What a strategy returns, and the questions that several strategies ask. The edits are made in ../rewrite/.
import { ts } from '../syntax/ts.js';

import type { Strategy } from '../../../model/plan.js';
import type { Facts } from '../facts/facts.js';
import type { EventKind, StreamLife } from '../flow/streams.js';
import { numberOf } from '../flow/values.js';
import type { Draft } from '../rewrite/draft.js';
import { byPlace, fileOf, placeOf } from '../syntax/parse.js';
import { type Obstacle, obstacleAt } from '../uses/obstacles.js';
import type { Use } from '../uses/uses.js';

/** A way to migrate one write. */
export interface Rewrite {
  readonly strategy: Strategy;
  /** Sentences that say what is done, and what is assumed. */
  readonly summary: string;
  /** The places that it edits beside the write. Writes that share one are held back together. */
  readonly places: readonly ts.Node[];
  /** What ruled out the better rewrites. */
  readonly causes?: readonly Obstacle[];
  readonly apply: (draft: Draft) => void;
}

const MAX_PLACES_NAMED = 3;

export function listPlaces(nodes: readonly ts.Node[]): string {
  const named = [...new Set(nodes.slice(0, MAX_PLACES_NAMED).map(placeOf))].join(', ');
  return nodes.length > MAX_PLACES_NAMED ? `${named} and ${nodes.length - MAX_PLACES_NAMED} more` : named;
}

export const earliest = (nodes: readonly ts.Node[]): ts.Node | undefined => nodes.toSorted(byPlace)[0];

export const eventsIn = ({ events }: StreamLife, ...kinds: EventKind[]): ts.Node[] =>
  events.filter(({ kind }) => kinds.includes(kind)).map(({ at }) => at);

/** Why the streams that reach a write are not all created in view. */
export function foreignStreams({ streams }: Facts, { unknownAt, sites }: Use): Obstacle | undefined {
  const at = unknownAt ?? sites.find((site) => !streams.creationAt(site));
  const origin = at && ts.isStringLiteralLike(at) ? `the unseen module ${at.getText()}` : 'code out of view';
  return obstacleAt(at, `the stream may come from ${origin}`);
}

export function escapeIn({ flow }: Facts, { escapes: [escape] }: StreamLife): Obstacle | undefined {
  if (!escape) return undefined;
  const { at, to, isGuess, names } = escape;
  if (isGuess) return { why: "the stream is in a member that the package's users may reach", at };
  if (names && !ts.isCallExpression(at)) return { why: "the component's markup can get at the stream", at };
  if (at !== at.getSourceFile()) return { why: 'the stream gets out of view', at };
  const [absent] = flow.codebase.project.absentFiles;
  const who =
    to !== 'users'
      ? 'a file that is not parsed'
      : flow.codebase.isPublic(fileOf(at)) || absent === undefined
        ? 'code out of view'
        : `a file that is not checked out (${absent})`;
  return { why: `${who} can get at the stream through the exports`, at };
}

export const modeUseIn = (life: StreamLife): Obstacle | undefined =>
  obstacleAt(earliest(eventsIn(life, 'reads-mode', 'sets-mode')), "the stream's mode is read or set");

/** Whether the streams of `site` are created with `bit`: always, never, or undefined where that is not certain. */
export function createdWith({ flow, streams }: Facts, site: ts.Node, bit: number): boolean | undefined {
  const options = streams.creationAt(site)?.options;
  const answers = new Set(
    (options ? flow.valuesOf(options) : [])
      .map(numberOf)
      .map((bits) => (bits === undefined ? undefined : (bits & bit) !== 0)),
  );
  return answers.size === 1 ? [...answers][0] : undefined;
}
