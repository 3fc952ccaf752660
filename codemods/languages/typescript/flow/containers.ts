import type { ts } from 'ts-morph';

import { remember } from '../../../model/collections.js';
import type { Calls } from './calls.js';
import { Cell, type Graph } from './graph.js';
import type { Heap } from './heap.js';
import {
  ABSENT,
  BOOLEANS,
  type Call,
  callable,
  type Instance,
  type Modelled,
  OUTSIDE,
  PRIMITIVE,
  UNDEFINED,
  type Value,
  withMembers,
} from './values.js';

type Role = 'array' | 'map' | 'set' | 'promise';
/** Gives the result of a method, if it has one. */
type Method = (self: Instance, call: Call) => Cell | void;

/** Arrays, maps, sets and promises, each as one bag of values. A method that is not listed is an escape. */
export class Containers {
  readonly #graph: Graph;
  readonly #heap: Heap;
  readonly #calls: Calls;
  readonly #prototypes: Record<Role, Cell>;
  readonly #made = new Map<ts.Node, Map<string, Instance>>();

  constructor(graph: Graph, heap: Heap, calls: Calls) {
    this.#graph = graph;
    this.#heap = heap;
    this.#calls = calls;
    const array = this.#prototype('array', this.#arrayMethods());
    const isIndex = (name: string): boolean => /^\d+$/.test(name);
    this.#prototypes = {
      array: graph.cell({
        kind: 'modelled',
        get: (name, at) => (isIndex(name) ? [ABSENT] : array.get?.(name, at)),
      }),
      map: graph.cell(this.#prototype('map', this.#mapMethods())),
      set: graph.cell(this.#prototype('set', this.#setMethods())),
      promise: graph.cell(this.#prototype('promise', this.#promiseMethods())),
    };
  }

  /** The container of this role that `node` makes. There is one for each `purpose`, so their number is finite. */
  at(node: ts.Node, role: Role, purpose = ''): Instance {
    return remember(
      remember(this.#made, node, () => new Map()),
      role + purpose,
      () => {
        const container = this.#heap.create(node, role);
        this.#heap.inherit(container, this.#prototypes[role]);
        return container;
      },
    );
  }

  holding(items: Cell, node: ts.Node, role: Role = 'array'): Cell {
    const container = this.at(node, role);
    this.#graph.flow(role === 'promise' ? this.awaited(items, node) : items, this.#bag(container));
    return this.#graph.cell(container);
  }

  pairs(first: Cell, second: Cell, node: ts.Node): Cell {
    const pair = this.at(node, 'array', 'pair');
    [first, second].forEach((cell, index) => this.#heap.define(pair, String(index), cell, node));
    return this.#graph.cell(pair);
  }

  /** What `for…of` yields; with `index`, what array destructuring finds at that place. */
  items(iterables: Cell, at: ts.Node, index?: number): Cell {
    const result = new Cell();
    this.#graph.each(iterables, (value) => {
      if (value.kind === 'instance' && value.role === 'array') {
        this.#heap.loadFrom(value, index?.toString(), at, result);
      } else if (value.kind === 'instance' && value.role === 'set') {
        this.#graph.flow(this.#bag(value), result);
      } else if (value.kind === 'instance' && value.role === 'map') {
        this.#graph.flow(this.pairs(this.#keysOf(value), this.#bag(value), at), result);
      } else if (value.kind === 'constant' || value.kind === 'primitive') {
        if (value.kind === 'primitive' || typeof value.value === 'string') this.#graph.add(result, PRIMITIVE);
      } else {
        this.#heap.escapes.value(value, at);
        this.#graph.add(result, value.kind === 'unknown' ? value : OUTSIDE);
      }
    });
    return result;
  }

  awaited(values: Cell, at: ts.Node): Cell {
    const result = this.#graph.map(values, (value) => {
      if (value.kind !== 'instance') return value;
      if (value.role === 'promise') return void this.#graph.flow(this.#bag(value), result);
      const then = new Cell();
      if (value.role === 'plain') this.#heap.loadFrom(value, 'then', at, then);
      this.#graph.each(then, (method) => {
        if (method.kind !== 'instance') return;
        this.#heap.escapes.value(value, at);
        this.#graph.add(result, OUTSIDE);
      });
      return value;
    });
    return result;
  }

  /** `new Map(entries)` or `new Set(items)`. */
  construct(role: 'map' | 'set', call: Call): void {
    const container = this.at(call.node, role);
    const items = this.items(this.#calls.argument(call, 0), call.node);
    if (role === 'map') this.#graph.flow(this.items(items, call.node, 0), this.#keysOf(container));
    this.#graph.flow(role === 'map' ? this.items(items, call.node, 1) : items, this.#bag(container));
    this.#graph.add(call.result, container);
  }

  /** Only an array's items can be read as properties. Other bags are reached by methods, or by an escape. */
  #bag(container: Instance): Cell {
    return container.role === 'array' ? container.anyProperty : this.#hidden(container, '#items');
  }

  #keysOf(map: Instance): Cell {
    return this.#hidden(map, '#keys');
  }

  #hidden(container: Instance, name: string): Cell {
    const isNew = !container.properties.has(name);
    const { cell } = this.#heap.property(container, name);
    if (isNew) this.#graph.flow(container.anyProperty, cell);
    return cell;
  }

  #prototype(role: Role, methods: Readonly<Record<string, Method>>): Modelled {
    const members: Record<string, Value> = { length: PRIMITIVE, size: PRIMITIVE };
    for (const [name, method] of Object.entries(methods)) {
      members[name] = callable((call) => {
        this.#graph.each(call.self ?? new Cell(), (self) => {
          if (self.kind !== 'instance' || self.role !== role) return this.#calls.invokeUnknown(OUTSIDE, call);
          this.#graph.flow(method(self, call) ?? this.#graph.cell(PRIMITIVE), call.result);
        });
      });
    }
    return withMembers(members);
  }

  #putArguments(call: Call, bag: Cell): void {
    for (const cell of [...call.args, call.spread]) if (cell) this.#graph.flow(cell, bag);
  }

  #orUndefined(cell: Cell): Cell {
    return this.#graph.union(cell, this.#graph.cell(UNDEFINED));
  }

  /** Runs the callback of `forEach` and its kin. */
  #visit(self: Instance, item: Cell, key: Cell, call: Call): Cell {
    if (call.args.length > 1 || call.spread) this.#calls.invokeUnknown(OUTSIDE, call);
    return this.#calls.callBack(call.args[0], [item, key, this.#graph.cell(self)], call);
  }

  #arrayMethods(): Record<string, Method> {
    const graph = this.#graph;
    const items = (self: Instance): Cell => this.#heap.contents(self);
    const visit = (self: Instance, call: Call): Cell =>
      this.#visit(self, items(self), graph.cell(PRIMITIVE), call);
    const shuffle = (self: Instance): void => graph.flow(items(self), self.anyProperty);
    const insert: Method = (self, call) => (shuffle(self), this.#putArguments(call, self.anyProperty));
    const take: Method = (self) => (shuffle(self), this.#orUndefined(items(self)));
    const copy: Method = (self, call) => this.holding(items(self), call.node);
    const test: Method = (self, call) => (visit(self, call), graph.cell(...BOOLEANS));
    return {
      push: (self, call) => this.#putArguments(call, self.anyProperty),
      unshift: insert,
      pop: take,
      shift: take,
      at: (self) => this.#orUndefined(items(self)),
      reverse: (self) => (shuffle(self), graph.cell(self)),
      sort: (self, call) => (
        shuffle(self),
        this.#calls.callBack(call.args[0], [items(self), items(self)], call),
        graph.cell(self)
      ),
      splice: (self, call) => (insert(self, { ...call, args: call.args.slice(2) }), copy(self, call)),
      includes: () => graph.cell(...BOOLEANS),
      indexOf: () => undefined,
      findIndex: (self, call) => void visit(self, call),
      slice: copy,
      concat: (self, call) => {
        const all = graph.union(items(self));
        for (const argument of [...call.args, call.spread ?? new Cell()]) {
          graph.each(argument, (value) =>
            value.kind === 'instance' && value.role === 'array'
              ? graph.flow(items(value), all)
              : graph.add(all, value),
          );
        }
        return this.holding(all, call.node);
      },
      values: copy,
      entries: (self, call) =>
        this.holding(this.pairs(graph.cell(PRIMITIVE), items(self), call.node), call.node),
      forEach: (self, call) => void visit(self, call),
      map: (self, call) => this.holding(visit(self, call), call.node),
      filter: (self, call) => (visit(self, call), copy(self, call)),
      find: (self, call) => (visit(self, call), this.#orUndefined(items(self))),
      reduce: (self, call) => {
        const total = graph.union(call.args[1] ?? items(self));
        graph.flow(
          this.#calls.callBack(
            call.args[0],
            [total, items(self), graph.cell(PRIMITIVE), graph.cell(self)],
            call,
          ),
          total,
        );
        return total;
      },
      some: test,
      every: test,
    };
  }

  #keyedMethods(keys: (self: Instance) => Cell): Record<string, Method> {
    const test: Method = () => this.#graph.cell(...BOOLEANS);
    return {
      has: test,
      delete: test,
      clear: () => undefined,
      keys: (self, call) => this.holding(keys(self), call.node),
      values: (self, call) => this.holding(this.#bag(self), call.node),
      entries: (self, call) => this.holding(this.pairs(keys(self), this.#bag(self), call.node), call.node),
      forEach: (self, call) => void this.#visit(self, this.#bag(self), keys(self), call),
    };
  }

  #mapMethods(): Record<string, Method> {
    return {
      ...this.#keyedMethods((self) => this.#keysOf(self)),
      get: (self) => this.#orUndefined(this.#bag(self)),
      set: (self, call) => {
        this.#graph.flow(this.#calls.argument(call, 0), this.#keysOf(self));
        this.#graph.flow(this.#calls.argument(call, 1), this.#bag(self));
        return this.#graph.cell(self);
      },
    };
  }

  #setMethods(): Record<string, Method> {
    return {
      ...this.#keyedMethods((self) => this.#bag(self)),
      add: (self, call) => (this.#putArguments(call, this.#bag(self)), this.#graph.cell(self)),
    };
  }

  #promiseMethods(): Record<string, Method> {
    // Whatever is thrown has escaped, so a rejection is unknown.
    const settle = (self: Instance, call: Call, onValue?: Cell, onError?: Cell): Cell => {
      const passedOn = new Cell();
      this.#graph.each(onValue ?? this.#graph.cell(UNDEFINED), ({ kind }) => {
        if (kind !== 'instance') this.#graph.flow(this.#bag(self), passedOn);
      });
      const results = [
        this.#calls.callBack(onValue, [this.#bag(self)], call),
        this.#calls.callBack(onError, [this.#graph.cell(OUTSIDE)], call),
        passedOn,
      ];
      if (call.spread) this.#calls.invokeUnknown(OUTSIDE, call);
      return this.holding(this.#graph.union(...results), call.node, 'promise');
    };
    return {
      then: (self, call) => settle(self, call, call.args[0], call.args[1]),
      finally: (self, call) => (this.#calls.callBack(call.args[0], [], call), this.#graph.cell(self)),
      catch: (self, call) => settle(self, call, undefined, call.args[0]),
    };
  }
}
