import { ts } from 'ts-morph';

import { addTo, remember } from '../../../model/collections.js';
import { Escapes } from './escapes.js';
import { Cell, type Graph } from './graph.js';
import { Lookups, reachedAt } from './lookups.js';
import { type Instance, isNullish, type Modelled, type Property, UNDEFINED, type Value } from './values.js';

/** A property's name, a cell that holds its name, or undefined for any name. */
export type Key = string | Cell | undefined;

/** The objects in view and their properties. */
export class Heap {
  readonly escapes: Escapes;
  /** The properties that each node reads, and that each node writes. */
  readonly loadsAt = new Map<ts.Node, Property[]>();
  readonly storesAt = new Map<ts.Node, Property[]>();
  /** Files that must be parsed whatever is asked later, since they may supply the option or a write. */
  readonly neededFiles = new Set<string>();
  /** Stands behind every function, for `call`, `apply` and `bind`. */
  functionPrototype?: Modelled;
  readonly #graph: Graph;
  readonly #lookups: Lookups;

  constructor(graph: Graph) {
    this.#graph = graph;
    this.escapes = new Escapes(graph);
    this.#lookups = new Lookups(graph, this);
  }

  create(node: ts.Node, role: Instance['role'] = 'plain'): Instance {
    return {
      kind: 'instance',
      node,
      role,
      properties: new Map(),
      anyProperty: new Cell(),
      mixins: new Cell(),
      patchers: new Cell(),
      parents: new Cell(),
      hasParents: false,
      isReadOnly: role === 'module' || role === 'promise',
      isEnumerated: false,
    };
  }

  inherit(instance: Instance, parents: Cell): void {
    instance.hasParents = true;
    this.#graph.flow(parents, instance.parents);
  }

  /** Copies `source` into a literal that is being made. */
  spread(object: Instance, source: Cell): void {
    this.inherit(
      object,
      this.#graph.filter(source, ({ kind }) => kind !== 'constant' && kind !== 'primitive'),
    );
    (object.spreads ??= []).push(source);
    this.markEnumerated(source);
    for (const earlier of object.properties.values())
      if (earlier.presence === 'hiding') earlier.presence = 'certain';
  }

  property(owner: Instance, name: string): Property {
    return remember(owner.properties, name, () => {
      const cell = new Cell();
      if (owner.everyProperty) this.#graph.flow(cell, owner.everyProperty);
      const property: Property = {
        owner,
        name,
        cell,
        stores: [],
        loads: new Set(),
        accessors: [],
        presence: 'possible',
      };
      for (const escape of this.escapes.of(owner)) this.escapes.property(property, escape);
      return property;
    });
  }

  /** Gives `owner` a property that it has from the start. */
  define(owner: Instance, key: Key, value: Cell, at: ts.Node): void {
    if (typeof key === 'string') this.property(owner, key).presence = 'hiding';
    this.eachName(key, (name) => {
      if (name !== undefined && typeof key !== 'string') this.property(owner, name).presence = 'certain';
      this.#put(owner, name, value, at);
    });
  }

  /** Records that `owner` surely has `name`, whichever store gives it its value. */
  markPresent(owner: Instance, name: string): void {
    const property = this.property(owner, name);
    if (property.presence === 'possible') property.presence = 'certain';
  }

  eachName(key: Key, listen: (name: string | undefined) => void): void {
    if (!(key instanceof Cell)) return listen(key);
    this.#graph.each(key, (value) => listen(value.kind === 'constant' ? String(value.value) : undefined));
  }

  load(receivers: Cell, key: Key, at: ts.Node): Cell {
    const result = new Cell();
    this.#graph.each(receivers, (receiver) => {
      this.eachName(key, (name) => this.loadFrom(receiver, name, at, result));
    });
    return result;
  }

  loadFrom(receiver: Value, name: string | undefined, at: ts.Node, result: Cell): void {
    // Anything but an optional chain throws on a missing receiver, and so gives no value.
    if (isNullish(receiver) && ts.isOptionalChain(at)) this.#graph.add(result, UNDEFINED);
    this.#lookups.start(receiver, name, at, result);
  }

  /** Everything that `instance` holds itself, under any key. */
  contents(instance: Instance): Cell {
    instance.isEnumerated = true;
    if (!instance.everyProperty) {
      const properties = [...instance.properties.values()];
      instance.everyProperty = this.#graph.union(instance.anyProperty);
      for (const { cell } of properties) this.#graph.flow(cell, instance.everyProperty);
    }
    return instance.everyProperty;
  }

  markEnumerated(cell: Cell): void {
    this.#graph.each(cell, (value) => {
      if (value.kind !== 'instance' || value.isEnumerated) return;
      value.isEnumerated = true;
      this.markEnumerated(value.parents);
    });
  }

  store(receivers: Cell, key: Key, value: Cell, at: ts.Node): void {
    this.#graph.each(receivers, (receiver) => {
      this.eachName(key, (name) => {
        if (receiver.kind === 'instance') {
          this.#put(receiver, name, value, at);
          this.#runSetters(receiver, name, value, at, new Set());
          if (name === '__proto__') this.inherit(receiver, value);
        } else if (receiver.kind === 'unknown') {
          this.escapes.cell(value, at, reachedAt(at, receiver));
        } else if (receiver.kind === 'modelled') {
          if (name === undefined || !receiver.set?.(name, at)) this.escapes.value(receiver, at);
          this.escapes.cell(value, at);
        }
      });
    });
  }

  #put(owner: Instance, name: string | undefined, value: Cell, at: ts.Node): void {
    if (name === undefined) return this.#graph.flow(value, owner.anyProperty);
    const property = this.property(owner, name);
    property.stores.push(at);
    addTo(this.storesAt, at, property);
    this.#graph.flow(value, property.cell);
  }

  #runSetters(holder: Value, name: string | undefined, value: Cell, at: ts.Node, visited: Set<Value>): void {
    if (visited.has(holder)) return;
    visited.add(holder);
    if (holder.kind === 'unknown') this.escapes.cell(value, at, reachedAt(at, holder));
    if (holder.kind !== 'instance') return;
    for (const property of name === undefined ? holder.properties.values() : [holder.properties.get(name)]) {
      if (!property?.accessors.length) continue;
      property.loads.add(at);
      addTo(this.storesAt, at, property);
      for (const { parameters } of property.accessors)
        if (parameters[0]) this.#graph.flow(value, parameters[0]);
    }
    this.#graph.each(holder.parents, (parent) => this.#runSetters(parent, name, value, at, visited));
  }
}
