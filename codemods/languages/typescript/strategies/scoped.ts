import type { ts } from 'ts-morph';

import { remember } from '../../../model/collections.js';
import type { Facts } from '../facts/facts.js';
import { hasModeMember, HELPER, moduleOffers } from '../facts/offers.js';
import type { Cell } from '../flow/graph.js';
import type { StreamSite } from '../flow/stream-values.js';
import type { RuntimeModule } from '../modules/resolver.js';
import { callHelper } from '../rewrite/helper-call.js';
import { fileOf, placeOf } from '../syntax/parse.js';
import type { Manual, Use } from '../uses.js';
import { firstUse, type Rewrite } from './rewrite.js';

/** Turns the mode on for one write. It needs nothing proved, only that no harm to it is in sight. */
export class Scoped {
  readonly #facts: Facts;
  readonly #shares = new Map<StreamSite, ts.Node | undefined>();
  #sharedUnknowns?: Map<Cell, ts.Node>;
  #lostHazards?: Map<string, Manual>;

  constructor(facts: Facts) {
    this.#facts = facts;
  }

  attempt(use: Use): Rewrite | Manual {
    return (
      this.#hazardOf(use) ??
      lackOfMode(this.#facts, use) ?? {
        strategy: 'scoped',
        places: [],
        summary:
          'Write through writevAppending, which turns append mode on for this write alone. ' +
          'It assumes that the handle has both property rights, and that no other thread uses the stream.',
        apply: (draft) => callHelper(draft, use),
      }
    );
  }

  #hazardOf({ handles, sites, hasUnknownStream, write }: Use): Manual | undefined {
    const { flow } = this.#facts;
    const shared = sites
      .map((site) => remember(this.#shares, site, () => firstUse(site, 'shares')))
      .find(Boolean);
    if (shared) return sharedAt(shared);
    const limited = handles.find(({ limitedAt }) => limitedAt)?.limitedAt;
    if (limited) return limitedAt(limited);
    // Files that are not parsed yet may share the stream.
    for (const site of sites) flow.escapeOf(site);
    const receiver = write.streamNode && flow.world.expressions.get(write.streamNode);
    if (!hasUnknownStream || !receiver) return undefined;

    this.#sharedUnknowns ??= new Map(
      [...flow.streams.unknownShares].flatMap(([at, cell]) =>
        [...flow.unknownSourcesOf(cell)].map((source) => [source, at] as const),
      ),
    );
    const sources = this.#sharedUnknowns.size > 0 ? [...flow.unknownSourcesOf(receiver)] : [];
    const alias = sources.map((source) => this.#sharedUnknowns?.get(source)).find(Boolean);
    return alias ? sharedAt(alias) : (this.#lostHazards ??= this.#findLostHazards()).get(fileOf(write.call));
  }

  /** A shared or limited handle that got out of view may be any unknown stream in or next to the file where that happened. */
  #findLostHazards(): Map<string, Manual> {
    const { flow } = this.#facts;
    const hazards = new Map<string, Manual>();
    for (const handle of flow.streams.handles()) {
      const shared = firstUse(handle.site, 'shares');
      const hazard = (shared && sharedAt(shared)) ?? (handle.limitedAt && limitedAt(handle.limitedAt));
      const escape = hazard && flow.escapeOf(handle);
      if (!hazard || !escape) continue;
      const { imports } = flow.sources.reach;
      const file = fileOf(escape.at);
      for (const near of [
        file,
        ...imports.importsOf(file),
        ...imports.importersOf(file).map((importer) => importer.file),
      ])
        hazards.set(near, hazard);
    }
    return hazards;
  }
}

/** The helper needs the mode from the user's module, in the form that the write is in. */
function lackOfMode({ flow }: Facts, { write, modules }: Use): Manual | undefined {
  const functions = ['zx_object_get_property', 'zx_object_set_property', 'ZX_PROP_STREAM_MODE_APPEND'];
  const isMember = write.form === 'member';
  const hasMode = (module: RuntimeModule): boolean =>
    moduleOffers(flow, module, HELPER) ||
    (isMember ? hasModeMember(flow, module) : functions.every((name) => moduleOffers(flow, module, name)));
  const lacking = (isMember ? modules : [...write.modules]).find(
    (module) => module.isUsersOwn && !hasMode(module),
  );
  return (
    lacking && {
      reason: 'verification-failed',
      seen: `${lacking.specifier} must first offer ${isMember ? 'appendMode' : functions.join(', ')}.`,
    }
  );
}

const sharedAt = (node: ts.Node): Manual => ({
  reason: 'shared-with-thread',
  seen: `The stream is shared with a thread (${placeOf(node)}), whose writes would see the mode change.`,
});

const limitedAt = (node: ts.Node): Manual => ({
  reason: 'missing-rights',
  seen: `The handle may lack the rights to get and set its mode (${placeOf(node)}).`,
});
