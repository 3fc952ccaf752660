// What happens to a stream: its writes, and all else to which its mode matters.
import { ts } from '../syntax/ts.js';

import { ZX_PROP_STREAM_MODE_APPEND } from '../../../../runtime/index.js';
import { addTo, closure, remember } from '../../../model/collections.js';
import type { RuntimeModule } from '../modules/resolver.js';
import { filesWith } from '../search/clues.js';
import { hasSignOfRuntime } from '../search/signs.js';
import { callOf, isAccess, unwrap, wrapped } from '../syntax/nodes.js';
import { occurrencesIn } from '../syntax/occurrences.js';
import { bindingOf } from '../syntax/scopes.js';
import { ownerTrail } from './accesses.js';
import { accessesNamed } from './by-name.js';
import type { Escape, Flow, Member } from './flow.js';
import { namesOf } from './keys.js';
import { calleesAt, readAtNode } from './lookups.js';
import { isCreation, MEMBER_FORMS, operationOf } from './runtime.js';
import {
  isContainer,
  isHandle,
  isImported,
  isThing,
  isUnknown,
  NOTHING,
  UNDEFINED,
  type Value,
  type Values,
} from './values.js';
import { ANY, type Call, COPY, isNode, type Place, type Read, type Store } from './wiring.js';

/** A call that may be a stream's `writev`. */
export interface Write {
  readonly call: ts.Node;
  /** `indirect` is any call whose receiver and arguments are not all written out in their places. */
  readonly form: 'member' | 'function' | 'indirect';
  readonly streams: () => Values;
  readonly options: () => Values;
  readonly streamNode?: ts.Expression;
  readonly optionsNode?: ts.Expression;
  /** Where `zx_stream_writev` came from. */
  readonly modules: readonly RuntimeModule[];
}

export type EventKind = 'reads-mode' | 'sets-mode' | 'shares' | 'closes';

/** All that may be done to some streams. */
export interface StreamLife {
  readonly writes: Set<Write>;
  readonly events: { readonly kind: EventKind; readonly at: ts.Node }[];
  readonly escapes: Escape[];
  readonly members: Set<Member>;
  /** The imports that only might lead to them. */
  readonly doubts: Set<ts.Node>;
}

export interface Creation {
  readonly options: ts.Expression | undefined;
  readonly modules: readonly RuntimeModule[];
}

/** Operations that the mode does not affect, and that keep no hold of the stream. */
export const NEUTRAL_OPERATIONS = ['readv', 'readvAt', 'writevAt', 'seek', 'rights', 'isValid'];
const PASSING_OPERATIONS = ['duplicate', 'replace', 'share', 'attach', 'then'];
const MODE_OPERATIONS = ['writev', 'appendMode', 'getInfo', 'getProperty', 'setProperty', 'writevAppending'];
const STRAY_STEPS = 2000;

const newLife = (): StreamLife => ({
  writes: new Set(),
  events: [],
  escapes: [],
  members: new Set(),
  doubts: new Set(),
});
const expressionIn = (place: Place | undefined): ts.Expression | undefined =>
  place && isNode(place) && ts.isExpression(place) ? place : undefined;

/** A call or an access to which the mode matters, with what it does to a life. */
interface Contact {
  readonly stream: Place;
  readonly at: ts.Node;
  readonly addTo: (life: StreamLife) => void;
}

/** Whether an access on an object of unknown origin is feared to be on a stream. `isRelated`: its file uses the runtime. */
function looksLikeStream(access: ts.Node, isRelated: boolean): boolean {
  const text = access.parent.getText();
  if (!isRelated) return /writev(?:\?\.)?\(\s*(?:0|\w*(?:opt|flag))/i.test(text);
  // Many other objects have a `getProperty`, which takes a name.
  return (
    !/\.[gs]etProperty$/.test(access.getText()) ||
    /Property\(\s*\d/.test(text) ||
    access.getSourceFile().text.includes('ZX_PROP')
  );
}

function keysOf(stream: Value): (ts.Node | string)[] {
  if (!isUnknown(stream)) return isHandle(stream) ? [stream.site] : [];
  return isImported(stream) ? [] : stream.isAnyMember ? [ANY] : stream.path.split('.');
}

export class Streams {
  readonly #flow: Flow;
  readonly #writes = new Map<ts.Node, Write>();
  readonly #lives = new Map<ts.Node, StreamLife>();
  #contacts?: Map<ts.Node | string, Contact[]>;

  constructor(flow: Flow) {
    this.#flow = flow;
  }

  /** Absent for a stream that was made elsewhere. */
  creationAt(site: ts.Node): Creation | undefined {
    const makers = calleesAt(this.#flow, site).filter(isCreation);
    if (makers.length === 0) return undefined;
    return {
      options: expressionIn(this.#flow.wiringOf(site).written?.args[0]),
      modules: makers.flatMap(({ module }) => module ?? []),
    };
  }

  /** `call` as a write. `holder` is what its `writev` was read from, where that is not part of the call. */
  writeOf(call: Call, holder = call.self): Write {
    const flow = this.#flow;
    return remember(this.#writes, call.at, () => {
      const functions = flow
        .valuesOf(call.callee)
        .filter((callee) => callee.kind === 'runtime' && operationOf(callee) === 'writev');
      const first = functions.length > 0 ? 1 : 0;
      const [stream, options] = [first ? (call.args[0] ?? call.rest) : holder, call.args[first] ?? call.rest];
      const [streamNode, optionsNode] = [expressionIn(stream), expressionIn(call.args[first])];
      const callee = expressionIn(call.callee);
      const isOwnMethod =
        callee &&
        isAccess(unwrap(callee)) &&
        call.self === stream &&
        streamNode?.kind !== ts.SyntaxKind.SuperKeyword;
      const isDirect = call.form === 'written' && streamNode && optionsNode && (first === 1 || isOwnMethod);
      return {
        call: call.at,
        form: isDirect ? (first ? 'function' : 'member') : 'indirect',
        streamNode: isDirect ? streamNode : undefined,
        optionsNode,
        streams: () => (stream ? flow.valuesOf(stream) : NOTHING),
        options: () => (options ? flow.valuesOf(options) : [UNDEFINED]),
        modules: functions.flatMap((each) => (each.kind === 'runtime' && each.module) || []),
      };
    });
  }

  /** The writes made by calling what `read` gives, wherever that is taken. */
  writesThrough(read: Read): Write[] {
    const calls = this.#flow.trailOf(read).calls.filter(({ form }) => form !== 'bound');
    return calls.map((call) => this.writeOf(call, read.holder));
  }

  /** The operation and its call, where `reference` is nothing but the stream of one of the runtime's calls. */
  operationOn(reference: ts.Node): { name: string; call: ts.CallExpression; write?: Write } | undefined {
    const operand = wrapped(reference);
    const isMember = isAccess(operand.parent) && operand.parent.expression === operand;
    const call = isMember ? callOf(operand.parent) : operand.parent;
    if (!call || !ts.isCallExpression(call) || (!isMember && call.arguments[0] !== operand)) return undefined;
    const callees = calleesAt(this.#flow, call);
    const [name, ...others] = new Set(
      callees.map((callee) => (callee.kind === 'built-in') === isMember && operationOf(callee)),
    );
    const { written } = this.#flow.wiringOf(call);
    if (!name || others.length > 0 || !written) return undefined;
    return { name, call, write: name === 'writev' ? this.writeOf(written) : undefined };
  }

  /** The life of the streams that come into view at `site`. */
  lifeOfSite(site: ts.Node): StreamLife {
    return remember(this.#lives, site, () => {
      const life = this.lifeOf([site], [site]);
      if (
        !this.creationAt(site) &&
        calleesAt(this.#flow, site).some((callee) => operationOf(callee) === 'attach')
      )
        life.events.push({ kind: 'shares', at: site });
      return life;
    });
  }

  /** What is done to the streams in `starts` from there on. They were made at `sites`. */
  lifeOf(starts: readonly Place[], sites: readonly ts.Node[]): StreamLife {
    const life = newLife();
    const [queue, reached] = [new Set(starts), new Set<Place>()];
    for (const start of queue) this.#follow(start, life, queue, reached);
    // A computed key or `Object.values` is not followed forward, but found from the calls that it leads to.
    const holdersOf = (member: Member): Iterable<Member> =>
      isContainer(member.owner) ? ownerTrail(this.#flow, member).members : [];
    const visible = [...closure(life.members, holdersOf)].filter(
      ({ owner, name }) => !name.startsWith('#') && owner.form !== 'module',
    );
    // To print an object prints the streams in it, with their modes.
    for (const { at, isInspection } of visible.flatMap((member) => ownerTrail(this.#flow, member).tests))
      if (isInspection && /^(?:console\.|(?:util\.)?(?:inspect|format)\()/.test(at.getText()))
        life.events.push({ kind: 'reads-mode', at });
    const members = visible.filter(({ owner }) => !isContainer(owner));
    if (members.length === 0) return life;
    const lost = members.filter((member) => ownerTrail(this.#flow, member).escapes.length > 0);
    const own = sites.every((site) => queue.has(site)) ? reached : this.#placesOf(sites);
    for (const key of new Set([...sites, ...lost.flatMap(({ name }) => [name, ANY])]))
      for (const contact of this.#contactsBySite().get(key) ?? [])
        if (!own.has(contact.stream)) contact.addTo(life);
    return life;
  }

  #placesOf(sites: readonly ts.Node[]): Set<Place> {
    const [queue, reached] = [new Set<Place>(sites), new Set<Place>()];
    for (const start of queue) this.#follow(start, newLife(), queue, reached);
    return reached;
  }

  #follow(start: Place, life: StreamLife, queue: Set<Place>, reached: Set<Place>): void {
    const trail = this.#flow.trailOf(start);
    life.escapes.push(...trail.escapes, ...trail.copies.map(({ at }): Escape => ({ at, to: 'anyone' })));
    for (const place of trail.places) {
      reached.add(place);
      const declaration = isNode(place) ? bindingOf(place)?.declaration : undefined;
      if (
        declaration &&
        ts.isVariableDeclaration(declaration) &&
        declaration.parent.flags & ts.NodeFlags.Using
      )
        life.events.push({ kind: 'closes', at: declaration.parent.parent.parent });
    }
    for (const member of trail.members) life.members.add(member);
    for (const doubt of trail.doubts) life.doubts.add(doubt);
    for (const { at, isInspection } of trail.tests)
      if (isInspection) life.events.push({ kind: 'reads-mode', at });
    for (const store of trail.stores) this.#store(store, life);
    for (const read of trail.reads) this.#read(read, life, queue);
    for (const { call, index, callee } of trail.handovers) {
      const name = operationOf(callee);
      const isSubject = callee.kind === 'runtime' ? index === 0 : index === -1;
      if (name && isSubject) this.#operate(name, call, callee.kind === 'runtime' ? 1 : 0, life, queue);
      else life.escapes.push({ at: call.at, to: 'package' });
    }
  }

  #store({ key, at }: Store, life: StreamLife): void {
    const names = namesOf(this.#flow, key);
    if (names.some((name) => name === 'appendMode' || name === ANY || name === COPY))
      life.events.push({ kind: 'sets-mode', at });
  }

  #read(read: Read, life: StreamLife, queue?: Set<Place>): void {
    const flow = this.#flow;
    for (const name of namesOf(flow, read.key).filter((each) => !NEUTRAL_OPERATIONS.includes(each))) {
      if (name === 'appendMode') life.events.push({ kind: 'reads-mode', at: read.at });
      else if (name === '@@dispose') life.events.push({ kind: 'closes', at: read.at });
      else if (
        name === 'then' ||
        name === 'catch' ||
        name === 'finally' ||
        (name.startsWith('[') && name !== ANY) ||
        name === 'default'
      )
        continue;
      else if ([...MEMBER_FORMS.values(), 'share'].includes(name)) {
        const { calls, escapes } = flow.trailOf(read);
        life.escapes.push(...escapes);
        for (const call of calls.filter(({ form }) => form !== 'bound'))
          this.#operate(name, call, 0, life, queue, read.holder);
      } else if (name === ANY || callOf(read.at)) {
        // Where only a name led here, this is some other object: `response.stream.pipe(…)`.
        const isStream = flow.solver.attempt(STRAY_STEPS, () => flow.valuesOf(read.holder).some(isHandle));
        if (
          (isStream ?? name === ANY) &&
          !flow.solver.attempt(STRAY_STEPS, () => this.#isForAnother(read, name))
        )
          life.escapes.push({ at: read.at, to: 'anyone' });
      }
    }
  }

  /** A registry gives streams and services alike, and `get('audit').note()` is for the one that has that method. */
  #isForAnother({ holder, at }: Read, name: string): boolean {
    const flow = this.#flow;
    const hasMethod = (value: Value): boolean => isThing(value) && flow.load([value], name, at).some(isThing);
    if (name === ANY || !flow.valuesOf(holder).some(hasMethod)) return false;
    const { stores } = accessesNamed(flow, { name, use: 'store' });
    return stores.every((store) => flow.valuesOf(store.holder).every(isThing));
  }

  #operate(
    name: string,
    call: Call,
    first: number,
    life: StreamLife,
    queue?: Set<Place>,
    holder?: Place,
  ): void {
    const flow = this.#flow;
    const note = (kind: EventKind): void => void life.events.push({ kind, at: call.at });
    const property = call.args[first] ?? call.rest;
    const mayBeMode = (): boolean =>
      !property ||
      flow
        .valuesOf(property)
        .some((value) => value.kind !== 'constant' || value.value === ZX_PROP_STREAM_MODE_APPEND);
    if (PASSING_OPERATIONS.includes(name)) queue?.add(call);
    if (name === 'writev') life.writes.add(this.writeOf(call, holder));
    else if (name === 'close' || name === 'replace') note('closes');
    else if (name === 'share' || name === 'attach') note('shares');
    else if (name === 'writevAppending' || (name === 'setProperty' && mayBeMode())) note('sets-mode');
    else if (name === 'getProperty' && mayBeMode()) note('reads-mode');
    else if (name === 'getInfo') {
      const { reads, escapes, tests, copies } = flow.trailOf(call);
      const showsMode =
        reads.some(({ key }) => key !== 'seek' && key !== 'contentSize') ||
        tests.some(({ isInspection }) => isInspection);
      if (showsMode || escapes.length + copies.length > 0) note('reads-mode');
    }
  }

  /** Every call in the project to which a mode matters, by the sites of its streams, or else the members that they were read through. */
  #contactsBySite(): ReadonlyMap<ts.Node | string, Contact[]> {
    if (this.#contacts) return this.#contacts;
    const flow = this.#flow;
    this.#contacts = new Map();
    const words = [
      ...MODE_OPERATIONS,
      ...[...MEMBER_FORMS].filter(([, name]) => MODE_OPERATIONS.includes(name)).map(([word]) => word),
    ];
    for (const source of flow.parse(filesWith(flow.codebase.project, 'mayTouchMode'))) {
      const isRelated = hasSignOfRuntime(source.text);
      for (const contact of [...new Set(words)]
        .flatMap((word) => occurrencesIn(source, word))
        .flatMap((word) => this.#contactsAt(word))) {
        const streams = flow.solver.attempt(STRAY_STEPS, () => flow.valuesOf(contact.stream));
        const isFeared = looksLikeStream(contact.at, isRelated);
        for (const key of streams?.flatMap(keysOf) ?? [ANY])
          if (key !== ANY || isFeared) addTo(this.#contacts, key, contact);
      }
    }
    return this.#contacts;
  }

  #contactsAt(word: ts.MemberName | ts.StringLiteralLike): Contact[] {
    const flow = this.#flow;
    const name = MEMBER_FORMS.get(word.text);
    const access = isAccess(word.parent) && word.parent.expression !== word ? word.parent : undefined;
    const node = name && callOf(access ?? word);
    const call = node ? flow.wiringOf(node).written : undefined;
    if (name)
      return call?.args[0]
        ? [{ stream: call.args[0], at: call.at, addTo: (life) => this.#operate(name, call, 1, life) }]
        : [];
    const [read, store] = access ? [readAtNode(flow, access), flow.wiringOf(access).stores[0]] : [];
    const touch = (life: StreamLife): void =>
      read ? this.#read(read, life) : store && this.#store(store, life);
    return access ? [{ stream: access.expression, at: access, addTo: touch }] : [];
  }
}
