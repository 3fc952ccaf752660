import type { ts } from 'ts-morph';

import type { Strategy } from '../../../model/plan.js';
import type { Flow } from '../flow/flow.js';
import type { StreamSite, UseKind } from '../flow/stream-values.js';
import { numberOf } from '../flow/values.js';
import type { Draft } from '../rewrite/draft.js';
import { unwrap } from '../syntax/nodes.js';
import { fileOf, placeOf } from '../syntax/parse.js';
import { isPrivateMember } from '../syntax/privacy.js';
import type { Use } from '../uses.js';

/** A way to migrate one write. */
export interface Rewrite {
  readonly strategy: Strategy;
  /** Sentences that say what is done, and what is assumed. */
  readonly summary: string;
  /** The places that it edits beside the write. Writes that share one are held back together. */
  readonly places: readonly ts.Node[];
  readonly apply: (draft: Draft) => void;
}

/** A rewrite, or a clause that says what rules it out. */
export type Attempt = Rewrite | string;

const MAX_PLACES_NAMED = 3;

export function listPlaces(nodes: readonly ts.Node[]): string {
  const named = [...new Set(nodes.slice(0, MAX_PLACES_NAMED).map(placeOf))].join(', ');
  return nodes.length > MAX_PLACES_NAMED ? `${named} and ${nodes.length - MAX_PLACES_NAMED} more` : named;
}

/** The first place, in the order of the text, at which the streams of `site` are used in one of these ways. */
export function firstUse(site: StreamSite, ...kinds: UseKind[]): ts.Node | undefined {
  return earliest(site.uses.filter(({ kind }) => kinds.includes(kind)).map(({ at }) => at));
}

export function earliest(nodes: readonly ts.Node[]): ts.Node | undefined {
  const isBefore = (a: ts.Node, b: ts.Node): boolean =>
    fileOf(a) === fileOf(b) ? a.pos < b.pos : fileOf(a) < fileOf(b);
  return nodes.reduce<ts.Node | undefined>(
    (first, node) => (!first || isBefore(node, first) ? node : first),
    undefined,
  );
}

/** Why the streams that reach a write are not all created in view. */
export function foreignStreams({ hasUnknownStream, sites, write }: Use): string | undefined {
  if (!hasUnknownStream && sites.every(({ creation }) => creation)) return undefined;
  const isExposedField = sites.length > 0 && write.streamNode && isPrivateMember(unwrap(write.streamNode));
  return `the stream may come from code out of view${isExposedField ? ', which a private field does not keep out as a #private one does' : ''}`;
}

export function escapeOfSite(flow: Flow, site: StreamSite): string | undefined {
  const escape = flow.escapeOf(site);
  if (!escape) return undefined;
  const { at } = escape;
  return at === at.getSourceFile()
    ? `code out of view can get at the stream through the exports of ${fileOf(at)}`
    : `the stream gets out of view at ${placeOf(at)}`;
}

export function modeUseOfSite(site: StreamSite): string | undefined {
  const at = firstUse(site, 'reads-mode', 'sets-mode');
  return at && `its mode is read or set at ${placeOf(at)}`;
}

/** Whether the streams of `site` are created with `bit`: always, never, or undefined where that is not certain. */
export function createdWith(flow: Flow, site: StreamSite, bit: number): boolean | undefined {
  const answers = new Set(
    flow.valuesIn(site.creation?.options).map((value) => {
      const options = numberOf(value);
      return options === undefined ? undefined : (options & bit) !== 0;
    }),
  );
  return answers.size === 1 ? [...answers][0] : undefined;
}
