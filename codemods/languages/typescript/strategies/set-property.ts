import { ts } from '../syntax/ts.js';

import { remember } from '../../../model/collections.js';
import type { Facts } from '../facts/facts.js';
import { appendsOf } from '../facts/options.js';
import { Ownership } from '../facts/ownership.js';
import { hasModeMember, moduleOffers } from '../facts/runtime-exports.js';
import { type Slot } from '../facts/slots.js';
import type { Write } from '../flow/streams.js';
import type { RuntimeModule } from '../modules/resolver.js';
import { MODE } from '../names.js';
import { booleanText, choiceText } from '../rewrite/conditions.js';
import type { Draft } from '../rewrite/draft.js';
import { nodeOf, separatorAt } from '../rewrite/statements.js';
import { joinTwinBranches } from '../rewrite/twin-branches.js';
import { declaredMembers } from '../syntax/classes.js';
import { contains, enclosingStatement, isWrapper, statementsOf, unwrap } from '../syntax/nodes.js';
import { fileOf, isTypeScript } from '../syntax/parse.js';
import { type Binding, bindingOf, isReference, Scopes } from '../syntax/scopes.js';
import { isObstacle, type Obstacle, obstacleAt } from '../uses/obstacles.js';
import type { Use } from '../uses/uses.js';
import { commonReading } from './common-condition.js';
import { appendsAfter } from './constant-condition.js';
import { addMode } from './create-mode.js';
import { followFlag } from './following-flag.js';
import {
  isPoint,
  type ModePlan,
  ownedStream,
  type OwnedStream,
  placeOfSetting,
  type Setting,
} from './owned-stream.js';
import { followPhases } from './phases.js';
import { foreignStreams, listPlaces, type Rewrite } from './rewrite.js';
import { Setup } from './setup.js';

const SET_PROPERTY = 'zx_object_set_property';
const PROPERTY = 'ZX_PROP_STREAM_MODE_APPEND';

interface SlotPlan extends ModePlan {
  readonly writes: ReadonlySet<Write>;
  readonly places: readonly ts.Node[];
}

/** Whether the stream's slot and the condition can be spelt at `place`, and mean there what they do at the write. */
function meansSameAt(place: ts.Node, slot: Slot, { condition, names = [] }: ModePlan): boolean {
  const from = ts.isBlock(place) && statementsOf(place.parent) === undefined ? place : place.parent;
  // A new constructor calls its parameters `args`.
  const isVisible = (name: string, binding?: Binding): boolean =>
    Scopes.of(place).lookUp(name, from) === binding && !(ts.isClassLike(from) && name === 'args');
  const declarer = (name: string, at: ts.Node): ts.Node | undefined =>
    ts.findAncestor(at, (each) => ts.isClassLike(each) && declaredMembers(each).has(name));
  const isForeign = (node: ts.Node): boolean =>
    ts.isPrivateIdentifier(node)
      ? declarer(node.text, node) !== declarer(node.text, place)
      : ts.isIdentifier(node)
        ? isReference(node) && !bindingOf(node) && !isVisible(node.text)
        : isWrapper(node) && !ts.isParenthesizedExpression(node) && !isTypeScript(place);
  const aliases = [...(condition?.spelling?.aliases.values() ?? [])].map((alias) => alias.from);
  return (
    (!slot.name.startsWith('#') || declarer(slot.name, place) === slot.owner.node) &&
    [slot.binding, ...names.map(bindingOf)].every(
      (binding) => !binding || isVisible(binding.name, binding),
    ) &&
    ![condition?.test, condition?.equals, ...aliases].some((part) => part && contains(part, isForeign))
  );
}

/**
 * Sets the mode where the choice to append is made, which for a flag that is fixed by then is the stream's creation.
 * One plan serves all the writes on a slot, or none.
 */
export class SetProperty {
  readonly #facts: Facts;
  readonly #migratable: ReadonlyMap<Write, Use>;
  readonly #ownership: Ownership;
  readonly #ownerNames = new Map<ts.Node, string>();
  readonly #plans = new Map<Slot, SlotPlan | Obstacle>();
  /** The slot whose plan has taken each write. Two plans for one stream would each set its mode. */
  readonly #taken = new Map<Write, Slot>();

  constructor(facts: Facts, migratable: ReadonlyMap<Write, Use>) {
    this.#facts = facts;
    this.#migratable = migratable;
    this.#ownership = new Ownership(facts);
  }

  attempt(use: Use): Rewrite | Obstacle {
    const { write, sites, handles, node } = use;
    const hasSetter =
      this.#setterOf(use) ?? use.modules.every((module) => hasModeMember(this.#facts.flow, module));
    const early =
      foreignStreams(this.#facts, use) ??
      obstacleAt(
        handles.find(({ limitedAt }) => limitedAt)?.limitedAt,
        'the handle may lose its property rights',
      ) ??
      obstacleAt(hasSetter ? undefined : node, 'its module has no way to set the mode');
    if (early) return early;
    const candidates = [
      this.#taken.get(write),
      write.streamNode && this.#facts.slots.referenceAt(write.streamNode)?.slot,
      sites[0] && sites.length === 1 ? this.#facts.slots.receiving(sites[0]) : undefined,
    ];
    let obstacle: Obstacle | undefined;
    for (const slot of candidates.filter((candidate) => candidate !== undefined)) {
      const plan = remember(this.#plans, slot, () => this.#plan(slot));
      if (isObstacle(plan)) obstacle ??= plan;
      else if (plan.writes.has(write)) return this.#rewrite(use, slot, plan);
    }
    return (
      obstacle ?? {
        why: 'the stream is not kept in a variable or member of its own',
        at: write.streamNode ?? node,
      }
    );
  }

  #plan(slot: Slot): SlotPlan | Obstacle {
    const facts = this.#facts;
    const { form, node } = slot.owner;
    const setup = form === 'literal' ? undefined : Setup.of(facts.flow, node);
    const stream = ownedStream(facts, this.#ownership, slot, setup);
    if (isObstacle(stream)) return stream;
    const appending = stream.writes.filter((write) => appendsOf(write.options()) !== 'never');
    const obstacle = appending.map((write) => this.#obstacleOf(write, stream)).find(Boolean);
    if (obstacle) return obstacle;
    const plan = this.#modePlan(stream, appending);
    if (isObstacle(plan)) return plan;
    const places = plan.settings.map(placeOfSetting);
    const hidden = places.find((place) => !meansSameAt(place, slot, plan));
    if (hidden)
      return { why: 'the stream or its flag cannot be named where the mode would be set', at: hidden };
    const locked = places.find((place) => !facts.isEditable(fileOf(place)));
    if (locked) return { why: 'this run may not edit the place at which the mode would be set', at: locked };
    const isOwnRuntime = appending.some((write) =>
      this.#migratable.get(write)?.modules.some(({ isUsersOwn }) => isUsersOwn),
    );
    if (isOwnRuntime && plan.settings.some(({ mayBeClosed }) => mayBeClosed))
      return {
        why: 'the flag may change after the stream is closed',
        at: stream.closes[0] ?? slot.owner.node,
      };
    for (const write of appending) this.#taken.set(write, slot);
    return { ...plan, places, writes: new Set(appending) };
  }

  #obstacleOf(write: Write, { slot, fills, sites }: OwnedStream): Obstacle | undefined {
    const use = this.#migratable.get(write);
    if (!use || this.#taken.has(write)) return { why: 'another write has to stay as it is', at: write.call };
    const isOnSlot =
      write.streamNode !== undefined && this.#facts.slots.referenceAt(write.streamNode)?.slot === slot;
    // Elsewhere, the write must get no stream but those that have passed through the slot.
    const isCovered = (site: ts.Node): boolean =>
      sites.includes(site) &&
      (isOnSlot || fills.some(({ source }) => ts.isExpression(source) && unwrap(source) === site));
    if (use.unknownAt || !use.sites.every(isCovered) || use.handles.some(({ limitedAt }) => limitedAt))
      return { why: 'a write may be on another stream', at: write.call };
    return this.#facts.purity.of(use.node)
      ? undefined
      : { why: 'options that may change, throw or have an effect are read', at: use.node };
  }

  #modePlan(stream: OwnedStream, appending: readonly Write[]): ModePlan | Obstacle {
    const facts = this.#facts;
    const plain = stream.writes.filter((write) => !appending.includes(write));
    const isUnconditional = appending.every((write) => appendsOf(write.options()) === 'always');
    const phased = isUnconditional ? followPhases(facts, stream, plain) : undefined;
    if (phased && (!isObstacle(phased) || plain.length === 0)) return phased;
    const reading = commonReading(facts, stream);
    return isObstacle(reading) ? (phased ?? reading) : followFlag(facts, stream, reading);
  }

  #rewrite(use: Use, slot: Slot, plan: SlotPlan): Rewrite {
    const { places, settings, condition } = plan;
    const isAtCreation = settings.length > 0 && !settings.some(({ at }) => isPoint(at));
    const where = places.length > 0 ? ` (${listPlaces(places)})` : '';
    const summary = isAtCreation
      ? `Create the stream with ${MODE}${condition ? ' if its flag is set' : ''}${where} and pass 0.`
      : condition
        ? `Set the stream's mode wherever its flag is set${where} and pass 0.`
        : settings.some(({ turnsOff }) => turnsOff)
          ? `Keep append mode on until the last plain writes${where} and pass 0.`
          : `Turn append mode on at the point after which every write appends${where} and pass 0.`;
    return {
      strategy: isAtCreation ? 'create-mode' : 'set-property',
      places,
      summary,
      apply: (draft) => {
        draft.passZero(use.node);
        if (condition && use.appends === 'always') joinTwinBranches(draft, use.node);
        if (!draft.isFirstTime(plan)) return;
        for (const setting of settings.map((each) => this.#withNamedOwner(draft, use, each))) {
          const { at } = setting;
          if (isPoint(at))
            draft.insertStatement(at, this.#statement(draft, use, slot, plan, setting, nodeOf(at)));
          else addMode(draft, at, condition, setting);
        }
      },
    };
  }

  /** Puts an owner that is looked up in a constant, which is named as at the write if that name is free. */
  #withNamedOwner(draft: Draft, { write }: Use, setting: Setting): Setting {
    const { unnamed } = setting;
    if (!unnamed) return setting;
    if (!draft.isFirstTime(unnamed)) return { ...setting, base: this.#ownerNames.get(unnamed) };
    const { source, runtimeNames } = draft.fileAt(unnamed);
    const statement = enclosingStatement(unnamed);
    const atWrite = write.streamNode && this.#facts.slots.referenceAt(write.streamNode)?.base;
    const wanted = atWrite && ts.isIdentifier(atWrite) ? atWrite.text : 'owner';
    const scope = ts.isBlock(statement.parent) ? statement.parent : source;
    const isFree =
      !Scopes.of(unnamed).lookUp(wanted, unnamed) &&
      !contains(scope, (node) => ts.isIdentifier(node) && node.text === wanted) &&
      draft.isFirstTime(scope);
    const base = isFree ? wanted : runtimeNames.freshName(wanted);
    this.#ownerNames.set(unnamed, base);
    draft.wrap(unnamed, `const ${base} = `, separatorAt(source, statement.getStart()) + base);
    return { ...setting, base };
  }

  /** The module whose function sets the mode, for a write that is itself a function of that module. */
  #setterOf({ write }: Use): RuntimeModule | undefined {
    const [module] = write.modules;
    return module && [SET_PROPERTY, PROPERTY].every((name) => moduleOffers(this.#facts.flow, module, name))
      ? module
      : undefined;
  }

  /** The mode is set in the form that the write is in: by a function, or by a member. */
  #statement(
    draft: Draft,
    use: Use,
    slot: Slot,
    { condition }: ModePlan,
    setting: Setting,
    at: ts.Node,
  ): string {
    const { base, mayBeMissing, mayBeClosed } = setting;
    const stream = setting.stream ?? (slot.binding ? slot.name : `${base}.${slot.name}`);
    const guard = mayBeClosed
      ? `if (${stream}${mayBeMissing ? '?' : ''}.isValid) `
      : mayBeMissing
        ? `if (${stream}) `
        : '';
    const module = this.#setterOf(use);
    const settled = condition ? appendsAfter(this.#facts, condition, at) : !setting.turnsOff;
    const open = settled === undefined ? condition : undefined;
    if (!module)
      return `${guard}${stream}.appendMode = ${open ? booleanText(draft, open, setting) : settled}`;
    const [setter, property] = [SET_PROPERTY, PROPERTY].map((name) => draft.runtimeName(name, at, module));
    return `${guard}${setter}(${stream}, ${property}, ${open ? choiceText(draft, open, setting, '1') : Number(settled)})`;
  }
}
