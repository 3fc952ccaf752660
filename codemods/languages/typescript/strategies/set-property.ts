import type { ts } from 'ts-morph';

import { remember } from '../../../model/collections.js';
import type { Facts } from '../facts/facts.js';
import { hasModeMember, moduleOffers } from '../facts/offers.js';
import { appendsOf } from '../facts/options.js';
import { Ownership } from '../facts/ownership.js';
import { type Slot, Slots } from '../facts/slots.js';
import type { Write } from '../flow/stream-values.js';
import type { RuntimeModule } from '../modules/resolver.js';
import { booleanText, numberText } from '../rewrite/conditions.js';
import type { Draft } from '../rewrite/draft.js';
import { nodeOf } from '../rewrite/statements.js';

import { unwrap } from '../syntax/nodes.js';
import { fileOf, placeOf } from '../syntax/parse.js';
import type { Use } from '../uses.js';
import { appendsAfter } from './settled.js';
import { followFlag } from './following-flag.js';
import type { ModeChanges } from './mode-changes.js';
import { ownedStream } from './owned-stream.js';
import { type Attempt, foreignStreams, listPlaces } from './rewrite.js';
import { turnOnAfterPlainWrites } from './turning-on.js';

const SETTER = 'zx_object_set_property';
const PROPERTY = 'ZX_PROP_STREAM_MODE_APPEND';

interface SlotPlan extends ModeChanges {
  readonly writes: ReadonlySet<Write>;
}

/** Sets the mode where the choice to append is made. One plan serves all the writes on a slot, or none. */
export class SetProperty {
  readonly #facts: Facts;
  readonly #migratable: ReadonlyMap<Write, Use>;
  readonly #slots: Slots;
  readonly #ownership: Ownership;
  readonly #plans = new Map<Slot, SlotPlan | string>();

  constructor(facts: Facts, migratable: ReadonlyMap<Write, Use>) {
    this.#facts = facts;
    this.#migratable = migratable;
    this.#slots = new Slots(facts.flow);
    this.#ownership = new Ownership(facts.flow);
  }

  attempt(use: Use): Attempt {
    const foreign = foreignStreams(use);
    if (foreign) return foreign;
    if (!this.#setterOf(use) && !use.modules.every((module) => hasModeMember(this.#facts.flow, module)))
      return 'its module has no way to set the mode';
    const { streamNode } = use.write;
    const [site, ...otherSites] = use.sites;
    const candidates = [
      streamNode && this.#slots.of(unwrap(streamNode)),
      site && otherSites.length === 0 ? this.#slots.receiving(site.node) : undefined,
    ];
    let obstacle: string | undefined;
    for (const slot of candidates.filter((candidate) => candidate !== undefined)) {
      const plan = remember(this.#plans, slot, () => this.#plan(slot, use));
      if (typeof plan === 'string') obstacle ??= plan;
      else if (plan.writes.has(use.write)) return this.#rewrite(use, slot, plan);
    }
    return obstacle ?? 'the stream is not kept in a variable or field that only its owner can change';
  }

  #plan(slot: Slot, use: Use): SlotPlan | string {
    const { flow, purity, isEditable } = this.#facts;
    if (!isEditable(fileOf(slot.owner))) return `this run may not edit ${fileOf(slot.owner)}`;
    const stream = ownedStream(this.#facts, this.#ownership, slot, use);
    if (typeof stream === 'string') return stream;
    const plain = stream.writes.filter((write) => appendsOf(flow.valuesIn(write.options)) === 'never');
    const appending = stream.writes.filter((write) => appendsOf(flow.valuesIn(write.options)) !== 'never');
    for (const write of appending) {
      const other = this.#migratable.get(write);
      const place = placeOf(write.call);
      if (!other) return `the write at ${place} has to stay as it is`;
      if (other.hasUnknownStream || other.sites.some((site) => !use.sites.includes(site)))
        return `the write at ${place} may be on another stream`;
      if (!purity.of(other.node)) return `working out the options at ${place} may have an effect of its own`;
    }
    const isUnconditional = appending.every((write) => this.#migratable.get(write)?.appends === 'always');
    if (!isUnconditional && plain.length > 0) return 'the stream gets both kinds of write';
    const changes = isUnconditional
      ? turnOnAfterPlainWrites(flow, this.#slots, stream, plain, appending)
      : followFlag(this.#facts, this.#slots, stream);
    return typeof changes === 'string' ? changes : { ...changes, writes: new Set(appending) };
  }

  #rewrite(use: Use, slot: Slot, plan: ModeChanges): Attempt {
    const places = plan.points.map(nodeOf);
    const where = places.length > 0 ? ` (${listPlaces(places)})` : '';
    return {
      strategy: 'set-property',
      places,
      summary: plan.condition
        ? `Set the stream's mode wherever its flag is set${where} and pass 0. One thing differs: changing the flag after the stream was closed now throws.`
        : `Turn append mode on at the point after which every write appends${where} and pass 0.`,
      apply: (draft) => {
        draft.replace(use.node, '0');
        if (!draft.isFirstTime(plan)) return;
        for (const point of plan.points)
          draft.insertStatement(point, this.#statement(draft, use, slot, plan, nodeOf(point)));
      },
    };
  }

  /** The module whose function sets the mode, for a write that is itself a function of that module. */
  #setterOf({ write }: Use): RuntimeModule | undefined {
    const [module] = write.modules;
    return module && [SETTER, PROPERTY].every((name) => moduleOffers(this.#facts.flow, module, name))
      ? module
      : undefined;
  }

  /** The mode is set in the form that the write is in: by a function, or by a member. */
  #statement(draft: Draft, use: Use, slot: Slot, { condition }: ModeChanges, at: ts.Node): string {
    const facts = this.#facts;
    const module = this.#setterOf(use);
    const settled = condition ? appendsAfter(facts, this.#slots, condition, at) : true;
    if (!module) {
      return `${slot.text}.appendMode = ${condition && settled === undefined ? booleanText(draft, condition) : settled}`;
    }
    const [setter, property] = [SETTER, PROPERTY].map((name) => draft.runtimeName(name, at, module));
    return `${setter}(${slot.text}, ${property}, ${condition && settled === undefined ? numberText(draft, condition) : Number(settled)})`;
  }
}
