import type { ts } from '../syntax/ts.js';

import { ZX_RIGHT_WRITE } from '../../../../runtime/index.js';
import { remember } from '../../../model/collections.js';
import type { Facts } from '../facts/facts.js';
import { hasModeMember, moduleOffers } from '../facts/runtime-exports.js';
import { keepsRights } from '../flow/runtime.js';
import { isHandle, isUnknown, type Value } from '../flow/values.js';
import type { Package } from '../modules/packages.js';
import type { RuntimeModule } from '../modules/resolver.js';
import { HELPER } from '../names.js';
import { callHelper } from '../rewrite/helper-call.js';
import { filesWith } from '../search/clues.js';
import { callOf, isAccess } from '../syntax/nodes.js';
import { occurrencesIn } from '../syntax/occurrences.js';
import { fileOf } from '../syntax/parse.js';
import type { Manual } from '../uses/obstacles.js';
import type { Use } from '../uses/uses.js';
import { earliest, eventsIn, type Rewrite } from './rewrite.js';

const STEPS = 2000;

const sharedAt = (at: ts.Node): Manual => ({
  reason: 'shared-with-thread',
  seen: "Another thread's writes would see the mode change.",
  causes: [{ why: 'the stream is shared with a thread', at }],
});

const limitedAt = (at: ts.Node): Manual => ({
  reason: 'missing-rights',
  seen: 'The handle may lack the rights to get and set its mode.',
  causes: [{ why: 'the handle may lose its property rights', at }],
});

/**
 * Turns the mode on for one write. It is refused only where a hazard is seen: another thread, or missing
 * rights.
 */
export class Scoped {
  readonly #facts: Facts;
  readonly #shares = new Map<ts.Node, ts.Node | undefined>();
  #hazards?: Map<Value | Package | undefined, Manual>;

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

  #hazardOf({ handles, sites, unknownAt, write }: Use): Manual | undefined {
    const { flow, streams } = this.#facts;
    const shared = sites
      .map((site) =>
        remember(this.#shares, site, () => earliest(eventsIn(streams.lifeOfSite(site), 'shares'))),
      )
      .find(Boolean);
    if (shared) return sharedAt(shared);
    const limited = handles.find((each) => each.limitedAt)?.limitedAt;
    if (limited) return limitedAt(limited);
    if (!unknownAt) return undefined;
    const hazards = (this.#hazards ??= this.#findHazards());
    return [...write.streams(), flow.codebase.packages.of(fileOf(write.call))]
      .map((key) => hazards.get(key))
      .find(Boolean);
  }

  /**
   * The hazards to streams from out of view: those on which `share()` is called, and each package that lets a
   * shared or limited handle out of view. That handle may come back, say in an event, as any unknown stream
   * of the package.
   */
  #findHazards(): Map<Value | Package | undefined, Manual> {
    const { flow } = this.#facts;
    const { project, packages } = flow.codebase;
    const hazards = new Map<Value | Package | undefined, Manual>();
    const sources = flow.parse([
      ...filesWith(project, 'namesPackage'),
      ...filesWith(project, 'mayTouchMode'),
    ]);
    const words = sources.flatMap((source) =>
      ['share', 'duplicate', 'replace', 'zx_handle_duplicate', 'zx_handle_replace'].flatMap((word) =>
        occurrencesIn(source, word),
      ),
    );
    for (const word of words) {
      const call = callOf(isAccess(word.parent) ? word.parent : word);
      const isShare = word.text === 'share';
      const subject = isShare && isAccess(word.parent) ? word.parent.expression : call;
      if (!call || !subject || call.arguments.length > (isShare ? 0 : word.text.startsWith('zx') ? 2 : 1))
        continue;
      const values = flow.solver.attempt(STEPS, () => flow.valuesOf(subject)) ?? [];
      for (const value of isShare ? values.filter(isUnknown) : []) hazards.set(value, sharedAt(call));
      const mayWrite = (): boolean => keepsRights(flow, call.arguments.at(-1), ZX_RIGHT_WRITE, true);
      const starts = values
        .filter(isHandle)
        .flatMap((each) => (isShare ? [each.site] : each.limitedAt === call && mayWrite() ? [call] : []));
      if (starts.some((start) => flow.trailOf(start).escapes.length > 0))
        hazards.set(packages.of(fileOf(call)), isShare ? sharedAt(call) : limitedAt(call));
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
  const lacking = (isMember ? modules : write.modules).find(
    (module) => module.isUsersOwn && !hasMode(module),
  );
  return (
    lacking && {
      reason: 'verification-failed',
      seen: `${lacking.specifier} must first offer ${isMember ? 'appendMode' : functions.join(', ')}.`,
    }
  );
}
