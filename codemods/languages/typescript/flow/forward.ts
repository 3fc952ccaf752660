// Where a value may go, found by asking what each place that holds it is used for.
import { Stream } from '../../../../runtime/transition.js';
import { ts } from '../syntax/ts.js';

import { isComponentFile } from '../names.js';
import { selfReferences } from '../syntax/classes.js';
import {
  callOf,
  type FunctionNode,
  isAccess,
  isFunction,
  nameIn,
  parametersOf,
  returnedBy,
  unwrap,
  wrapped,
} from '../syntax/nodes.js';
import { wordsInMarkup } from '../syntax/occurrences.js';
import { fileOf } from '../syntax/parse.js';
import { bindingOf, isNamespaceVariable } from '../syntax/scopes.js';
import {
  definitionsOf,
  isByNameAlone,
  isRelated,
  ownerTrail,
  readsOf,
  storesTo,
  withCopies,
} from './accesses.js';
import { EFFECTS } from './built-ins.js';
import {
  calleesOf,
  callersOf,
  codeOf,
  echoedIndex,
  isCallNode,
  readsArguments,
  superCalleesIn,
} from './calls.js';
import { constructsUsing } from './constructs.js';
import { doubtfulImportsOf } from './doubtful-imports.js';
import { exposureOfMember } from './exposure.js';
import { emptyTrail, type Escape, type Flow, type Member, memberOf, type Trail } from './flow.js';
import { keyOf, namesOf } from './keys.js';
import { threadEffects } from './threads.js';
import { type Starts, startsOf, startsOfModule } from './trail-starts.js';
import { isContainer, isHandle, isThing, isUnknown, type Thing, thing, type Unknown } from './values.js';
import { exposureOfVariable, reaching } from './variables.js';
import {
  type Call,
  COPY,
  isNode,
  ITEMS,
  type Place,
  type Read,
  type Role,
  type Store,
  WHOLE,
} from './wiring.js';

/** The steps that may go into following an object whose members can also be found by their names. */
const OWNER_STEPS = 8_000;
/** With fewer steps than this to spare, failing to follow an owner says nothing about it. */
const FAIR_STEPS = 1_000;

/** The steps that may go into following a stream on from a read that only shares its member's name. */
const NAMESAKE_STEPS = 1_000;

class Follower {
  readonly trail = emptyTrail();
  /** Set for a stream: the reads that may give it, going by their name alone, which wait until the rest is done. */
  namesakes?: Read[];
  readonly #flow: Flow;
  readonly #subject: Thing | undefined;
  readonly #queue: Place[] = [];
  #next = 0;

  constructor(flow: Flow, subject: Thing | undefined) {
    this.#flow = flow;
    this.#subject = subject;
  }

  start({ places, escapes = [], doubts = [] }: Starts): void {
    for (const place of places) this.#reach(place);
    for (const escape of escapes) this.escape(escape);
    for (const doubt of doubts) this.trail.doubts.add(doubt);
  }

  /** Moves the places that pass `isUrgent` to the front, before any is followed. */
  prefer(isUrgent: (place: Place) => boolean): void {
    const urgent = new Set(this.#queue.filter(isUrgent));
    this.#queue.sort((a, b) => Number(urgent.has(b)) - Number(urgent.has(a)));
  }

  /** Follows the value on from each place that it has reached. `run` may give up on a place, and says whether to go on. */
  run(run: (step: () => void) => boolean): void {
    for (let place = this.#queue[this.#next]; place; place = this.#queue[this.#next]) {
      this.#next++;
      const from = place;
      if (!run(() => this.#step(from))) this.#next = this.#queue.length;
    }
  }

  escape(escape: Escape): void {
    const isKnown = ({ to, names, isGuess, module }: Escape): boolean =>
      to === escape.to && names === escape.names && isGuess === escape.isGuess && module === escape.module;
    if (!this.trail.escapes.some(isKnown)) this.trail.escapes.push(escape);
  }

  #reach(place: Place): void {
    if (this.trail.places.size < this.trail.places.add(place).size) this.#queue.push(place);
  }

  #step(place: Place): void {
    const flow = this.#flow;
    flow.solver.spend(1);
    const roles = isNode(place)
      ? constructsUsing(place).flatMap((each) => flow.wiringOf(each).roles.get(place) ?? [])
      : place.roles;
    for (const role of roles) this.#play(place, role);
  }

  #play(place: Place, role: Role): void {
    const { trail } = this;
    switch (role.is) {
      case 'passed':
        if (role.to.kind === 'either' && this.#subject && role.to.keeps?.(this.#subject) === false) return;
        return this.#reach(role.to);
      case 'assigned':
        return this.#assign(role.to);
      case 'read-from': {
        const { key } = role.read;
        const { form, node } = this.#subject ?? {};
        const isEsModule = node && ts.isSourceFile(node) && this.#flow.wiringOf(node).definitions.size > 0;
        // A map stands for its own entries, and a CommonJS export for its own `default`.
        const isSelf = (key === ITEMS && form === 'map') || (key === 'default' && !isEsModule);
        if (isSelf) this.#reach(role.read);
        return void trail.reads.push(role.read);
      }
      case 'stored-in':
        return void trail.stores.push(role.store);
      case 'stored':
        return this.#store(role.store);
      case 'called':
        return void trail.calls.push(role.call);
      case 'receiver':
        return this.#callOn(role.call);
      case 'argument':
        return this.#pass(role.call, role.index);
      case 'returned':
        return this.#return(place as ts.Expression, role.code as FunctionNode);
      case 'this-of':
        return selfReferences(role.code).forEach((each) => this.#reach(each));
      case 'tested':
      case 'inspected':
        return void trail.tests.push({ place, at: role.at, isInspection: role.is === 'inspected' });
      case 'lost':
        return this.escape(role);
    }
  }

  #assign(target: ts.Node): void {
    if (isAccess(target))
      return this.#flow.wiringOf(target).stores.forEach((store) => this.#reach(store.value));
    const binding = bindingOf(target);
    if (!binding && ts.isIdentifier(target) && target.text === 'exports')
      return this.#enter(memberOf(thing('module', target.getSourceFile()), WHOLE));
    const exposure = binding ? exposureOfVariable(binding) : { at: target, to: 'package' as const };
    if (exposure) this.escape(exposure);
    if (!binding) return;
    // `x ||= y` and `x |= y` read their target too.
    const updates = binding.assignments.filter(
      ({ parent }) =>
        ts.isBinaryExpression(parent) && parent.operatorToken.kind !== ts.SyntaxKind.EqualsToken,
    );
    const { name } = binding.declaration as ts.NamedDeclaration;
    for (const read of [...binding.reads, ...updates, ...(name ? [name] : [])]) {
      const isReached = binding.assignments.length === 0 || reaching(binding, read).targets.includes(target);
      if (isReached) this.#reach(read);
    }
  }

  #handTo({ from, module, path }: Unknown, at: ts.Node): void {
    const isReflective = module === '' && /^(?:Reflect|Object|eval|Function)\b/.test(path);
    // In a library, the platform may pass it on to a listener that a user has added.
    const isPassedOn = from === 'platform' && this.#flow.codebase.isInLibrary(fileOf(at));
    this.escape({ at, to: isReflective ? 'anyone' : from, module });
    if (isPassedOn) this.escape({ at, to: 'users' });
  }

  /** In `set(file, 'append', true)` the callee is told which member to use. */
  #handOver(callee: Unknown, { args, at }: Call, index: number): void {
    this.#handTo(callee, at);
    const next = args[index + 1];
    if (this.#subject && next && isNode(next) && ts.isStringLiteralLike(next))
      this.escape({ at, to: 'anyone', names: new Set([next.text]) });
  }

  #store(store: Store): void {
    const flow = this.#flow;
    if (store.key === COPY) this.trail.copies.push(store);
    if (store.key === COPY && ts.isClassLike(store.at))
      return superCalleesIn(store.at).forEach((each) => this.#reach(each));
    for (const holder of flow.valuesOf(store.holder)) {
      if (holder.kind === 'unknown') this.#handTo(holder, store.at);
      else if (holder.kind === 'stream' || holder.kind === 'runtime' || holder.kind === 'built-in')
        this.escape({ at: store.at, to: 'package' });
      else if (isThing(holder) && store.key !== COPY)
        for (const name of namesOf(flow, store.key)) this.#enter(memberOf(holder, name), store);
    }
  }

  /** Goes on wherever `member` is read. An accessor is not a value that is read, but code that reads and stores run. */
  #enter(first: Member, store?: Store): void {
    const flow = this.#flow;
    const isAccessor = store && ts.isAccessor(store.at) && this.#subject?.node === store.at;
    if (this.trail.members.has(first)) return;
    for (const member of withCopies(flow, first)) {
      this.trail.members.add(member);
      const { read: escape, assigned } = exposureOfMember(flow, member);
      if (escape) this.escape(escape);
      if (isAccessor) this.#runAccessor(store.at, member, assigned);
      else
        for (const read of readsOf(flow, member))
          if (this.namesakes && isByNameAlone(flow, member, read)) this.namesakes.push(read);
          else this.#reach(read);
      for (const { at } of definitionsOf(flow, member)) {
        if (ts.isSetAccessor(at) && !isAccessor && at.parameters[0]) this.#reach(at.parameters[0]);
        const variable = ts.isVariableDeclaration(at) ? bindingOf(at.name) : undefined;
        if (variable && isNamespaceVariable(variable)) variable.reads.forEach((read) => this.#reach(read));
      }
      if (member.name.startsWith('#')) continue;
      const { doubts, members } = ownerTrail(flow, member);
      for (const doubt of doubts) this.trail.doubts.add(doubt);
      const isExport =
        (member.owner.form === 'module' && !ts.isEnumDeclaration(member.owner.node)) ||
        [...members].some(({ name }) => name === WHOLE);
      if (isExport) this.#importDoubtfully(member);
    }
  }

  #importDoubtfully({ name }: Member): void {
    const flow = this.#flow;
    for (const place of doubtfulImportsOf(flow, name)) {
      this.trail.doubts.add(isNode(place) ? place : place.at);
      this.#reach(place);
    }
    for (const source of flow.parse(flow.codebase.texts.filesWith(name).filter(isComponentFile))) {
      const names = wordsInMarkup(source);
      const isOwn = flow.occurrences(name).some((word) => word.getSourceFile() === source);
      if (
        names?.has(name) &&
        !isOwn &&
        new RegExp(String.raw`["{(]\s*${name.replaceAll('$', '\\$')}\s*[.()"},]`).test(
          flow.codebase.texts.of(fileOf(source)),
        )
      )
        this.escape({ at: source, to: 'anyone', names });
    }
  }

  #runAccessor(code: ts.Node, member: Member, assigned: Escape | undefined): void {
    const flow = this.#flow;
    const call = (at: ts.Node, self: Place, args: Place[], roles: Role[]): Call => ({
      kind: 'call',
      callee: code,
      args,
      self,
      form: 'made',
      at,
      roles,
    });
    const calls = ts.isGetAccessor(code)
      ? readsOf(flow, member).map((read) => call(read.at, read.holder, [], [{ is: 'passed', to: read }]))
      : storesTo(flow, member).map(({ at, holder, value, key }) =>
          call(at, holder, [key === COPY ? flow.wiringOf(at).read(value, member.name) : value], []),
        );
    this.trail.calls.push(...calls);
    if (assigned) this.escape(assigned);
  }

  #pass(call: Call, index: number): void {
    const flow = this.#flow;
    const callees = calleesOf(flow, call);
    if (call.form === 'written' && isCallNode(call.at) && threadEffects(flow, call.at, callees).length > 0)
      return;
    for (const callee of callees.flatMap((each) => codeOf(flow, each))) {
      if (typeof callee.kind === 'number') this.#enterCode(callee, call, index);
      else if (callee.kind === 'unknown') this.#handOver(callee, call, index);
      else if (callee.kind === 'thing') {
        if (callee.form === 'list') this.#enter(memberOf(callee, ITEMS));
      } else if (callee.kind === 'runtime' || (callee.kind === 'built-in' && !EFFECTS.has(callee.name)))
        this.trail.handovers.push({ call, index, callee });
      else if (callee.kind === 'built-in' && call.form !== 'written' && callee.name !== 'Boolean')
        this.escape({ at: call.at, to: 'platform' });
    }
  }

  #enterCode(code: FunctionNode, call: Call, index: number): void {
    if (readsArguments(code)) this.escape({ at: code, to: 'anyone' });
    const isRest = index >= call.args.length;
    parametersOf(code).forEach((parameter, own) => {
      if (parameter.dotDotDotToken) {
        if (isRest || own <= index) this.#enter(memberOf(thing('list', parameter), ITEMS));
      } else if (isRest ? own >= index : own === index) {
        this.#reach(parameter);
        if (returnedBy(code).some((returned) => echoedIndex(code, returned) === own)) this.#reach(call);
      }
    });
  }

  #return(returned: ts.Expression, code: FunctionNode): void {
    const echoed = parametersOf(code)[echoedIndex(code, returned)];
    const cameAsArgument = echoed && this.trail.places.has(echoed) && this.#queue[0] !== echoed;
    const { calls, escape } = callersOf(this.#flow, code);
    if (!cameAsArgument) for (const call of calls) this.#reach(call);
    if (escape && !cameAsArgument) this.escape(escape);
  }

  /** The value is `this` in whatever the call runs. A class's own methods have it from the start. */
  #callOn(call: Call): void {
    const [flow, subject] = [this.#flow, this.#subject];
    const access =
      call.form === 'written' && isNode(call.callee) ? unwrap(call.callee as ts.Expression) : undefined;
    if (access && (!subject || subject.form === 'module' || nameIn(access)?.startsWith('#'))) return;
    const callees =
      access && subject
        ? namesOf(flow, keyOf(access)).flatMap((name) => flow.load([subject], name, access))
        : calleesOf(flow, call);
    const isOwnMethod = ({ parent }: ts.Node): boolean =>
      ts.isClassLike(parent) &&
      subject !== undefined &&
      (isRelated(flow, subject, thing('instance', parent)) ||
        isRelated(flow, subject, thing('class', parent)));
    for (const callee of callees) {
      if (isThing(callee) && isFunction(callee.node) && !isOwnMethod(callee.node))
        for (const self of selfReferences(callee.node)) this.#reach(self);
      else if (callee.kind === 'built-in' && !access && !EFFECTS.has(callee.name))
        this.trail.handovers.push({ call, index: -1, callee });
      else if (callee.kind === 'built-in' && !access && !callee.name.startsWith('object.'))
        this.escape({ at: call.at, to: 'platform' });
      // Only its name led to this list or map, so the call has no wiring that says what comes out.
      else if (
        callee.kind === 'built-in' &&
        subject &&
        isContainer(subject) &&
        calleesOf(flow, call).some(isUnknown)
      )
        this.escape({ at: call.at, to: 'platform' });
      else if (callee.kind === 'unknown' && subject && access && !isContainer(subject))
        this.escape({
          at: call.at,
          to: callee.from === 'anyone' || callee.from === 'unfollowed' ? callee.from : 'platform',
          isGuess: subject.form === 'object' || undefined,
        });
      else if (callee.kind === 'unknown') this.escape({ at: call.at, to: callee.from });
    }
  }
}

/** The escape of an owner that is followed no further, so that its members are looked for by name. */
export function tooFar({ codebase }: Flow, { node }: Thing): Escape {
  return { at: node, to: codebase.isInLibrary(fileOf(node)) ? 'users' : 'platform', isGuess: true };
}

/** As in `this[key] = x`, `{ ...this }` and `Object.assign(this, x)`, which no search for a member's name can find. */
function touchesUnnamedMembers(place: Place): boolean {
  const user = isNode(place) ? wrapped(place).parent : undefined;
  if (!user || ts.isElementAccessExpression(user)) return user !== undefined && !callOf(user);
  return (
    ts.isSpreadAssignment(user) ||
    (ts.isCallExpression(user) && /^(?:Object|Reflect)\./.test(user.expression.getText()))
  );
}

/** Follows an owner for a bounded way. What is found before it travels too far stays found. */
function followOwner(flow: Flow, owner: Thing, follower: Follower): void {
  const { solver } = flow;
  const steps = solver.allowance(OWNER_STEPS);
  const end = solver.spent + steps;
  const attempt = (work: () => void): boolean => {
    if (solver.attempt((end - solver.spent) / 2, () => (work(), true))) return true;
    if (steps < FAIR_STEPS) solver.abandon();
    follower.escape(tooFar(flow, owner));
    return end - solver.spent > FAIR_STEPS / 10;
  };
  for (const starts of startsOf(flow, owner)) attempt(() => follower.start(starts()));
  follower.prefer(touchesUnnamedMembers);
  follower.run(attempt);
}

/** One that travels far is given up. If it gets to a write, streams.ts finds it from there. */
function followNamesake(flow: Flow, read: Read, follower: Follower): void {
  const { solver } = flow;
  const { parent } = wrapped(read.at);
  const next = ts.isPropertyAccessExpression(parent) ? parent.name.text : undefined;
  if (next !== undefined && !(next in Stream.prototype)) return;
  const end = solver.spent + NAMESAKE_STEPS;
  follower.start({ places: [read] });
  follower.run((step) => solver.attempt(end - solver.spent, () => (step(), true)) ?? end - solver.spent > 0);
}

export function traceForward(flow: Flow, start: Place | Thing | Member): Trail {
  const subject = start.kind === 'thing' ? start : start.kind === 'member' ? start.owner : undefined;
  const follower = new Follower(flow, subject);
  if (start.kind === 'thing' && (start.form === 'instance' || start.form === 'object')) {
    followOwner(flow, start, follower);
    return follower.trail;
  }
  if (start.kind === 'member')
    follower.start(startsOfModule(flow, start.owner.node as ts.SourceFile, start.name));
  else if (start.kind === 'thing') for (const starts of startsOf(flow, start)) follower.start(starts());
  else follower.start({ places: [start] });
  const namesakes: Read[] = [];
  if (start.kind !== 'member' && start.kind !== 'thing' && flow.valuesOf(start).some(isHandle))
    follower.namesakes = namesakes;
  follower.run((step) => (step(), true));
  for (const read of namesakes) followNamesake(flow, read, follower);
  return follower.trail;
}
