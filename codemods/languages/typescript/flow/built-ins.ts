// What the platform's functions do with the values that they are given. One that is not here is code out of view.
import { ts } from '../syntax/ts.js';

import { unwrap } from '../syntax/nodes.js';
import { methodsIn, wireOwnThis } from './declarations.js';
import { keyOf } from './keys.js';
import {
  BOOLEANS,
  builtIn,
  constant,
  isDefined,
  isThing,
  PRIMITIVE,
  UNDEFINED,
  unknown,
  type Value,
} from './values.js';
import { ANY, COPY, isNode, ITEMS, KEYS, type Place, VALUES, type Wiring } from './wiring.js';

/** One call of a built-in. An argument that is left out is a place that holds `undefined`. */
export interface Invocation {
  readonly wiring: Wiring;
  readonly self: Place;
  readonly args: readonly Place[];
  readonly first: Place;
  readonly second: Place;
  /** Any of the arguments. */
  readonly all: Place;
}

/** Wires the call, and gives its result. With none, that is some primitive. */
export type Effect = (call: Invocation) => Place | void;

const items = ({ wiring, self }: Invocation, of = self): Place => wiring.read(of, ITEMS);
const orUndefined = ({ wiring }: Invocation, place: Place): Place =>
  wiring.either([place, wiring.fixed(UNDEFINED)]);
const some = ({ wiring }: Invocation): Place => wiring.fixed(PRIMITIVE);
const data = ({ wiring }: Invocation): Place =>
  wiring.fixed(unknown(wiring.node, 'platform', { module: '', path: 'data' }));
const truth: Effect = ({ wiring, all }) => (wiring.test(all), wiring.fixed(...BOOLEANS));
const looks: Effect = ({ wiring, all }) => wiring.inspect(all);
const passes: Effect = ({ first }) => first;
const literalIn = (place: Place): ts.Node | undefined =>
  isNode(place) && ts.isExpression(place) ? unwrap(place) : undefined;

function holding(
  { wiring }: Invocation,
  form: 'list' | 'map' | 'object',
  contents: Record<string, Place>,
): Place {
  const made = wiring.make(form);
  for (const [key, value] of Object.entries(contents)) wiring.store(made, key, value);
  return made;
}

const listOf = (call: Invocation, value: Place): Place => holding(call, 'list', { [ITEMS]: value });
const pairsOf = (call: Invocation, value: Place): Place =>
  listOf(call, holding(call, 'map', { [KEYS]: some(call), [VALUES]: value }));
/** Forgets which item is at which index. */
const shuffle = (call: Invocation): void => call.wiring.store(call.self, ITEMS, items(call));
const visit = (call: Invocation, value = items(call), key = some(call)): Place =>
  call.wiring.call(call.first, [value, key, call.self], { self: call.args[1] });
const copy = (call: Invocation): Place => listOf(call, items(call));
const isList = (value: Value): boolean => isThing(value) && value.form === 'list';
const flatten = (call: Invocation, mixed: Place): Place => {
  const { wiring } = call;
  const lists = wiring.either([mixed], (value) => isList(value) || value.kind === 'unknown');
  return listOf(call, wiring.either([wiring.either([mixed], (value) => !isList(value)), items(call, lists)]));
};
const each = (names: string, effect: Effect): Record<string, Effect> =>
  Object.fromEntries(names.split(' ').map((name) => [name, effect]));
const under = (prefix: string, table: Record<string, Effect>): [string, Effect][] =>
  Object.entries(table).map(([name, effect]) => [prefix + name, effect]);

/** Arrays, sets, iterators and generators, and an `AsyncLocalStorage` as a list of its stores. */
const LIST: Record<string, Effect> = {
  ...each(
    'push add enterWith',
    (call) => (call.wiring.store(call.self, ITEMS, call.all), call.wiring.either([call.self, some(call)])),
  ),
  ...each(
    'unshift fill',
    (call) => (shuffle(call), call.wiring.store(call.self, ITEMS, call.all), call.self),
  ),
  ...each('pop shift at getStore', (call) => (shuffle(call), orUndefined(call, items(call)))),
  ...each('includes has delete', truth),
  ...each('indexOf lastIndexOf clear join', ({ wiring, all }) => wiring.test(all)),
  ...each('slice values keys toReversed toArray', copy),
  ...each('forEach findIndex findLastIndex', (call) => call.wiring.test(visit(call))),
  ...each('some every', (call) => truth({ ...call, all: visit(call) })),
  ...each('find findLast', (call) => (call.wiring.test(visit(call)), orUndefined(call, items(call)))),
  ...each('sort toSorted reverse', (call) => {
    if (call.args.length > 0) call.wiring.call(call.first, [items(call), items(call)]);
    return (shuffle(call), call.self);
  }),
  ...each('next return', (call) => (call.wiring.lose(call.all, 'platform'), call.self)),
  splice: (call) => (
    shuffle(call),
    call.wiring.store(call.self, ITEMS, call.wiring.either(call.args.slice(2))),
    copy(call)
  ),
  run: ({ wiring, self, first, second, args }) => (
    wiring.store(self, ITEMS, first),
    wiring.call(second, args.slice(2), { rest: wiring.written?.rest })
  ),
  concat: (call) => flatten(call, call.wiring.either([call.self, call.all])),
  flat: (call) => flatten(call, items(call)),
  flatMap: (call) => flatten(call, visit(call)),
  filter: (call) => (call.wiring.test(visit(call)), copy(call)),
  map: (call) => listOf(call, visit(call)),
  entries: (call) => pairsOf(call, items(call)),
  reduce: (call) => {
    const { wiring, args, self } = call;
    const totals = listOf(call, args[1] ?? items(call));
    wiring.store(
      totals,
      ITEMS,
      wiring.call(call.first, [items(call, totals), items(call), some(call), self]),
    );
    return items(call, totals);
  },
};

const MAP: Record<string, Effect> = {
  ...each('has delete clear', truth),
  get: (call) => (call.wiring.test(call.all), orUndefined(call, call.wiring.read(call.self, VALUES))),
  set: ({ wiring, self, first, second }) => (
    wiring.store(self, KEYS, first),
    wiring.store(self, VALUES, second),
    self
  ),
  keys: (call) => listOf(call, call.wiring.read(call.self, KEYS)),
  values: (call) => listOf(call, call.wiring.read(call.self, VALUES)),
  entries: (call) => listOf(call, call.self),
  forEach: (call) => void visit(call, call.wiring.read(call.self, VALUES), call.wiring.read(call.self, KEYS)),
};

const rejection = ({ wiring }: Invocation): Place => wiring.fixed(unknown(wiring.node, 'platform'));

const PROMISE: Record<string, Effect> = {
  then: (call) => {
    const { wiring, self, first, args } = call;
    const isSkipped = args.length === 0 || /^(?:null|undefined)$/.test(literalIn(first)?.getText() ?? '');
    return wiring.either([
      isSkipped ? self : wiring.call(first, [self]),
      args[1] && wiring.call(args[1], [rejection(call)]),
    ]);
  },
  catch: (call) => call.wiring.either([call.self, call.wiring.call(call.first, [rejection(call)])]),
  finally: ({ wiring, self, first }) => (wiring.call(first, []), self),
};

const FUNCTION: Record<string, Effect> = {
  call: ({ wiring, self, first, args }) =>
    wiring.call(self, args.slice(1), { self: first, rest: wiring.written?.rest }),
  apply: (call) => call.wiring.call(call.self, [], { self: call.first, rest: items(call, call.second) }),
  bind: (call) => {
    const { wiring, self, first, args } = call;
    if (args.length <= 1 && !wiring.written?.rest)
      return (wiring.call(self, [], { self: first, form: 'bound' }), self);
    wiring.lose(
      wiring.call(self, args.slice(1), { self: first, rest: wiring.either([call.all, rejection(call)]) }),
      'package',
    );
    return rejection(call);
  },
};

/** What a descriptor says is not followed. It touches only the member that it is for. */
function describe({ wiring, first }: Invocation, key: ts.Expression | string, descriptor: Place): Place {
  wiring.store(first, key, wiring.fixed(unknown(wiring.node, 'unfollowed')));
  wiring.lose(descriptor, 'unfollowed');
  return first;
}

const prototypeOf = ({ wiring }: Invocation, place: Place): Place => wiring.read(place, 'prototype');

const OBJECT: Record<string, Effect> = {
  ...each('freeze seal preventExtensions', passes),
  ...each('hasOwn is isFrozen', (call) => (looks(call), truth(call))),
  ...each('keys getOwnPropertyNames', (call) => (looks(call), listOf(call, some(call)))),
  assign: ({ wiring, first, args }) => {
    for (const source of [...args.slice(1), ...(wiring.written?.rest ? [wiring.written.rest] : [])]) {
      wiring.store(first, COPY, source);
      wireOwnThis(wiring, first, methodsIn(literalIn(source) ?? wiring.node));
    }
    return first;
  },
  create: (call) => (
    call.wiring.lose(call.args[1], 'unfollowed'),
    holding(call, 'object', { [COPY]: call.first })
  ),
  setPrototypeOf: ({ wiring, first, second }) => (wiring.store(first, COPY, second), first),
  values: (call) => listOf(call, call.wiring.either([call.wiring.read(call.first, ANY)], isDefined)),
  entries: (call) => pairsOf(call, call.wiring.either([call.wiring.read(call.first, ANY)], isDefined)),
  fromEntries: (call) => holding(call, 'object', { [ANY]: call.wiring.read(items(call, call.first), '1') }),
  defineProperty: (call) =>
    describe(call, (literalIn(call.second) as ts.Expression | undefined) ?? ANY, call.args[2] ?? call.all),
  defineProperties: (call) => {
    const table = literalIn(call.second);
    const keys =
      table && ts.isObjectLiteralExpression(table)
        ? table.properties.map((member) => (member.name ? keyOf(member) : ANY))
        : [ANY];
    for (const key of keys) describe(call, key, call.second);
    return call.first;
  },
};

const GLOBAL: Record<string, Effect> = {
  ...each('Boolean Array.isArray', truth),
  ...each('String BigInt parseInt JSON.stringify node:util.inspect node:util.format', looks),
  ...each('console.log console.info console.warn console.error console.debug console.dir', looks),
  ...each(
    'Buffer.from Buffer.alloc Buffer.concat Uint8Array Uint8Array.of TextEncoder',
    (call) => (looks(call), data(call)),
  ),
  ...each('Promise.resolve Promise.all', passes),
  ...each('Promise.race Promise.any', (call) => items(call, call.first)),
  ...each('Set WeakSet', (call) => listOf(call, items(call, call.first))),
  ...each('Map WeakMap', (call) => {
    const entry = items(call, call.first);
    return holding(call, 'map', {
      [KEYS]: call.wiring.read(entry, '0'),
      [VALUES]: call.wiring.read(entry, '1'),
    });
  }),
  ...each('Array Array.of', (call) => listOf(call, call.all)),
  ...each(
    'setTimeout setInterval',
    ({ wiring, first, args }) => (
      wiring.call(first, args.slice(2)),
      wiring.fixed(unknown(wiring.node, 'platform'))
    ),
  ),
  ...each(
    'node:assert node:assert.ok node:assert.default node:assert.equal node:assert.notEqual node:assert.strictEqual node:assert.notStrictEqual',
    ({ wiring, all }) => wiring.test(all),
  ),
  'node:async_hooks.AsyncLocalStorage': (call) => listOf(call, call.wiring.read(call.first, 'defaultValue')),
  'JSON.parse': (call) => (
    call.wiring.lose(call.args[1], 'platform'),
    holding(call, 'object', { [ANY]: data(call) })
  ),
  // The result stands for its own `values`.
  'node:util.parseArgs': (call) =>
    holding(call, 'object', { values: call.wiring.make('object'), [ANY]: some(call) }),
  Number: ({ wiring, all }) => wiring.test(all),
  Symbol: ({ wiring }) =>
    wiring.fixed(constant(`@@${wiring.node.getSourceFile().fileName}:${wiring.node.pos}`)),
  'Array.from': (call) => {
    const isLength = /^\{\s*length\b[^,]*,?\s*\}$/.test(literalIn(call.first)?.getText() ?? '');
    const item = isLength ? call.wiring.fixed(UNDEFINED) : items(call, call.first);
    return listOf(call, call.args[1] ? call.wiring.call(call.second, [item, some(call)]) : item);
  },
  // Its `resolve` is a list, to which each call adds an item.
  Promise: (call) => {
    const resolve = call.wiring.make('list');
    call.wiring.call(call.first, [resolve, rejection(call)]);
    return items(call, resolve);
  },
  'Reflect.apply': (call) =>
    call.wiring.call(call.first, [], { self: call.second, rest: items(call, call.args[2] ?? call.all) }),
  Proxy: ({ wiring, first, all }) => {
    wiring.lose(all, 'anyone');
    return wiring.either([first, wiring.fixed(unknown(wiring.node, 'platform', { path: 'Proxy()' }))]);
  },
  'node:util.inherits': (call) =>
    call.wiring.store(prototypeOf(call, call.first), COPY, prototypeOf(call, call.second)),
  'object.hasOwnProperty': (call) => (call.wiring.inspect(call.self), truth(call)),
  'object.toString': ({ wiring, self }) => wiring.test(self),
  'zircon-stream/node.createReadStream': (call) =>
    // Its options may have it close the stream.
    (
      call.args.length > 1 ? call.wiring.read(call.first, '@@dispose') : call.wiring.test(call.first),
      call.wiring.lose(call.second, 'platform'),
      rejection(call)
    ),
};

/** The few functions of packages that programs commonly give a stream or its owner to. */
const PACKAGES: Record<string, Effect> = {
  ...each('vue.ref vue.shallowRef', (call) => holding(call, 'object', { value: call.first })),
  'react.useMemo': ({ wiring, first, second }) => (wiring.test(second), wiring.call(first, [])),
  'react.useRef': (call) => holding(call, 'object', { current: call.first }),
  ...each('expect vitest.expect @jest/globals.expect', ({ wiring, all }) => {
    const chain = ts.findAncestor(wiring.node, ts.isStatement)?.getText() ?? '';
    if (/\)\s*(?:\.not)?\.toBe(?:Defined|Undefined|Null|Truthy|Falsy|InstanceOf)?\([^()]*\);?$/.test(chain))
      wiring.test(all);
    else wiring.lose(all, 'package');
    return wiring.fixed(unknown(wiring.node, 'package'));
  }),
};

/** A package's function that goes by a name such as `merge` may do what `Object.assign` does, beside all else. */
export function effectOf(callee: Value): Effect | undefined {
  if (callee.kind === 'built-in') return EFFECTS.get(callee.name);
  if (callee.kind !== 'unknown' || callee.from !== 'package') return undefined;
  const name = callee.path === '' ? (callee.module ?? '') : callee.path;
  return /(?:^|[./-]|deep)(?:assign|merge|extend|defaults|mixin)(?:In|With|Deep|Own)*$/i.test(name)
    ? OBJECT['assign']
    : undefined;
}

export const EFFECTS: ReadonlyMap<string, Effect> = new Map([
  ...under('list.', LIST),
  ...under('map.', MAP),
  ...under('promise.', PROMISE),
  ...under('function.', FUNCTION),
  ...under('Object.', OBJECT),
  ...under('', { ...GLOBAL, ...PACKAGES }),
]);

export const builtInNamed = (name: string): Value | undefined =>
  EFFECTS.has(name) ? builtIn(name) : undefined;
