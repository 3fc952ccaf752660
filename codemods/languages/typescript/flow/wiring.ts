// How one piece of syntax passes values on, described once and read in both directions: backward to ask what a place
// may hold, and forward to ask where a value may go. `a.b = f(c)` is a call of `f`, and a store of its result in `a`.
import type { ts } from '../syntax/ts.js';

import { addTo } from '../../../model/collections.js';
import { type Stranger, type Thing, thing, type Value, type Values } from './values.js';

/** Keys that no program can spell. A list keeps what it holds under `ITEMS`, and a map under `KEYS` and `VALUES`. */
export const ANY = '[any]';
export const ITEMS = '[items]';
export const KEYS = '[keys]';
export const VALUES = '[values]';
/** A store under this key lends the holder every member of the value, as a spread or a prototype does. */
export const COPY = '[copy]';
/** What replaces a CommonJS module's exports. */
export const WHOLE = '[whole]';

/** A member's name, or the expression that computes it. */
export type Key = string | ts.Expression;

export interface Read {
  readonly kind: 'read';
  readonly holder: Place;
  readonly key: Key;
  readonly at: ts.Node;
  readonly roles: Role[];
}

export interface Store {
  readonly holder: Place;
  readonly key: Key;
  readonly value: Place;
  readonly at: ts.Node;
}

export interface Call {
  readonly kind: 'call';
  readonly callee: Place;
  readonly args: readonly Place[];
  /** The arguments from the first spread on. */
  readonly rest?: Place;
  readonly self?: Place;
  /** `written` is a call as the source has it, `made` one that a built-in makes, and `bound` only fixes `this`. */
  readonly form: 'written' | 'made' | 'bound';
  readonly isNew?: boolean;
  readonly at: ts.Node;
  readonly roles: Role[];
}

/** Where a value can be: an expression, or a step in between that has no syntax of its own. */
export type Place =
  | ts.Node
  | Read
  | Call
  | { readonly kind: 'fixed'; readonly values: Values; readonly roles: Role[] }
  | {
      readonly kind: 'either';
      readonly of: readonly Place[];
      readonly keeps?: (value: Value) => boolean;
      readonly roles: Role[];
    }
  | { readonly kind: 'loaded'; readonly specifier: ts.Expression; readonly roles: Role[] }
  | { readonly kind: 'assigned'; readonly target: ts.Node; readonly roles: Role[] };

/** What happens to the value in a place. */
export type Role =
  | { readonly is: 'passed'; readonly to: Place }
  | { readonly is: 'assigned'; readonly to: ts.Node }
  | { readonly is: 'read-from'; readonly read: Read }
  | { readonly is: 'stored-in' | 'stored'; readonly store: Store }
  | { readonly is: 'called' | 'receiver'; readonly call: Call }
  | { readonly is: 'argument'; readonly call: Call; readonly index: number }
  | { readonly is: 'returned' | 'this-of'; readonly code: ts.Node }
  /** Inspecting looks at an object's keys and contents, where testing looks only at the value itself. */
  | { readonly is: 'tested' | 'inspected'; readonly at: ts.Node }
  | { readonly is: 'lost'; readonly at: ts.Node; readonly to: Stranger };

export const isNode = (place: Place): place is ts.Node => typeof place.kind === 'number';

// There is a wiring for each construct, and most of its lists stay empty or get one item, for which `push` makes room for 17.
const NONE: readonly never[] = [];
const withItem = <T>(list: readonly T[], item: T): readonly T[] =>
  list === NONE ? [item] : ((list as T[]).push(item), list);
const NO_DEFINITIONS: ReadonlyMap<string, Store[]> = new Map();

/** A map that takes a fraction of the memory while it has one key or none, as most here do. */
class ByNode<T> {
  #key?: ts.Node;
  #value?: T;
  #others?: Map<ts.Node, T>;

  get(key: ts.Node): T | undefined {
    return key === this.#key ? this.#value : this.#others?.get(key);
  }

  set(key: ts.Node, value: T): void {
    if (key === (this.#key ??= key)) this.#value = value;
    else (this.#others ??= new Map()).set(key, value);
  }
}

export class Wiring {
  readonly node: ts.Node;
  reads: readonly Read[] = NONE;
  stores: readonly Store[] = NONE;
  calls: readonly Call[] = NONE;
  /** The members that an object has from the start, by name. Computed names and copies are under `ANY`. */
  definitions: ReadonlyMap<string, Store[]> = NO_DEFINITIONS;
  /** What the construct gives to its own node, and to each name or member that it assigns. */
  readonly inputs = new ByNode<Place[]>();
  readonly roles = new ByNode<Role[]>();
  /** The call that the construct is, and the objects that it makes or names without an expression. */
  written?: Call;
  made: readonly Place[] = NONE;

  constructor(node: ts.Node) {
    this.node = node;
  }

  add(place: Place | undefined, role: Role): void {
    if (place && isNode(place)) addTo(this.roles, place, role);
    else place?.roles.push(role);
  }

  /** The construct evaluates to what is in `place`. */
  give(place: Place): void {
    addTo(this.inputs, this.node, place);
    this.add(place, { is: 'passed', to: this.node });
  }

  assign(target: ts.Node, place: Place): void {
    addTo(this.inputs, target, place);
    this.add(place, { is: 'assigned', to: target });
  }

  fixed(...values: Value[]): Place {
    return { kind: 'fixed', values, roles: [] };
  }

  make(form: Thing['form'], node = this.node): Place {
    const place = this.fixed(thing(form, node));
    this.made = withItem(this.made, place);
    return place;
  }

  /** Any of `places`, less the values that `keeps` refuses. */
  either(places: readonly (Place | undefined)[], keeps?: (value: Value) => boolean): Place {
    const of = places.filter((place) => place !== undefined);
    const to: Place = { kind: 'either', of, keeps, roles: [] };
    for (const place of of) this.add(place, { is: 'passed', to });
    return to;
  }

  read(holder: Place, key: Key, at = this.node): Read {
    const read: Read = { kind: 'read', holder, key, at, roles: [] };
    this.add(holder, { is: 'read-from', read });
    this.reads = withItem(this.reads, read);
    return read;
  }

  store(holder: Place, key: Key, value: Place, at = this.node): void {
    const store: Store = { holder, key, value, at };
    this.add(holder, { is: 'stored-in', store });
    this.add(value, { is: 'stored', store });
    this.stores = withItem(this.stores, store);
  }

  define(owner: Thing, key: Key, value: Place, at: ts.Node): void {
    const store: Store = { holder: this.fixed(owner), key, value, at };
    this.add(value, { is: 'stored', store });
    if (this.definitions === NO_DEFINITIONS) this.definitions = new Map();
    addTo(
      this.definitions as Map<string, Store[]>,
      typeof key === 'string' && key !== COPY ? key : ANY,
      store,
    );
  }

  call(
    callee: Place,
    args: readonly Place[],
    more: Partial<Pick<Call, 'rest' | 'self' | 'form' | 'isNew'>> = {},
  ): Call {
    const call: Call = { kind: 'call', callee, args, form: 'made', ...more, at: this.node, roles: [] };
    this.add(callee, { is: 'called', call });
    this.add(call.self, { is: 'receiver', call });
    [...args, call.rest].forEach((argument, index) => this.add(argument, { is: 'argument', call, index }));
    this.calls = withItem(this.calls, call);
    return call;
  }

  test(...places: (Place | undefined)[]): void {
    for (const place of places) this.add(place, { is: 'tested', at: this.node });
  }

  inspect(...places: (Place | undefined)[]): void {
    for (const place of places) this.add(place, { is: 'inspected', at: this.node });
  }

  lose(place: Place | undefined, to: Stranger): void {
    this.add(place, { is: 'lost', at: this.node, to });
  }
}
