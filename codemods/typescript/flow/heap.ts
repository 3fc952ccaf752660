import { ts } from 'ts-morph';

import { addTo, allOf, remember } from '../../collections.js';
import { OPTION } from '../names.js';
import { Escapes } from './escapes.js';
import { Cell, type Graph } from './graph.js';
import { OptionName } from './option.js';
import {
  type Instance,
  isNullish,
  type Modelled,
  OUTSIDE,
  type Property,
  UNDEFINED,
  type Unknown,
  type Value,
} from './values.js';

/** A property's name, a cell that holds its name, or undefined for any name. */
export type Key = string | Cell | undefined;

interface Lookup {
  readonly receiver: Value;
  readonly name: string | undefined;
  readonly at: ts.Node;
  readonly result: Cell;
  readonly visited: Set<Value>;
}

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
  readonly #unknownProperties = new Map<ts.SourceFile, Map<string, Cell>>();

  constructor(graph: Graph) {
    this.#graph = graph;
    this.escapes = new Escapes(graph, (instance) => this.#everyProperty(instance));
  }

  create(node: ts.Node, role: Instance['role'] = 'plain'): Instance {
    return {
      kind: 'instance',
      node,
      role,
      properties: new Map(),
      anyProperty: new Cell(),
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

  property(owner: Instance, name: string): Property {
    return remember(owner.properties, name, () => {
      const cell = new Cell();
      if (owner.everyProperty) this.#graph.flow(cell, owner.everyProperty);
      return { owner, name, cell, stores: [], loads: new Set(), accessors: [], presence: 'possible' };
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
    this.#lookUp(receiver, { receiver, name, at, result, visited: new Set() }, true);
  }

  /** Everything that `instance` holds itself, under any key. */
  contents(instance: Instance): Cell {
    instance.isEnumerated = true;
    return this.#everyProperty(instance);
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
          this.escapes.cell(value, at, receiver);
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
    if (holder.kind === 'unknown') this.escapes.cell(value, at, holder);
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

  #everyProperty(instance: Instance): Cell {
    if (!instance.everyProperty) {
      const properties = [...instance.properties.values()];
      instance.everyProperty = this.#graph.union(instance.anyProperty);
      for (const { cell } of properties) this.#graph.flow(cell, instance.everyProperty);
    }
    return instance.everyProperty;
  }

  #lookUp(holder: Value, lookup: Lookup, mayBeMissing: boolean): void {
    if (lookup.visited.has(holder) || isNullish(holder)) return;
    lookup.visited.add(holder);
    if (holder.kind === 'instance') this.#lookUpInInstance(holder, lookup, mayBeMissing);
    else if (holder.kind === 'modelled') this.#lookUpInModel(holder, lookup);
    else this.#lookUpInUnknown(holder.kind === 'unknown' ? holder : OUTSIDE, lookup);
  }

  #lookUpInInstance(holder: Instance, lookup: Lookup, mayBeMissing: boolean): void {
    const { name, at, result } = lookup;
    if (name === 'constructor' && holder.constructorOf) return this.#graph.add(result, holder.constructorOf);
    const property = name === undefined ? undefined : this.property(holder, name);
    if (property) {
      property.loads.add(at);
      addTo(this.loadsAt, at, property);
      if (holder !== lookup.receiver)
        for (const { self } of property.accessors) this.#graph.add(self, lookup.receiver);
      this.#graph.flow(property.cell, result);
      // An array's items are never its methods.
      const isArrayMember = holder.role === 'array' && property.name in Array.prototype;
      if (!isArrayMember) this.#graph.flow(holder.anyProperty, result);
      if (property.presence === 'hiding') return;
    } else {
      this.#graph.flow(this.contents(holder), result);
      if (holder.role === 'array')
        return ts.isElementAccessExpression(at) ? this.#graph.add(result, UNDEFINED) : undefined;
    }
    const isMissing = mayBeMissing && holder.role !== 'module' && property?.presence !== 'certain';
    const { spreads } = holder;
    if (isMissing && spreads) {
      const hasName = (source: Value): boolean =>
        source.kind === 'instance' &&
        (source.properties.get(name ?? '')?.presence ?? 'possible') !== 'possible';
      this.#graph.asLastResort(
        () => spreads.some(({ values }) => allOf(values, hasName)) || this.#graph.add(result, UNDEFINED),
      );
    }
    this.#graph.each(holder.parents, (parent) => {
      // Two `export *` never supply one name, so an unknown module matters only if no known one has it.
      if (holder.role === 'module' && parent.kind === 'unknown') {
        this.#graph.asLastResort(() => result.values.length === 0 && this.#lookUp(parent, lookup, false));
      } else {
        this.#lookUp(parent, lookup, isMissing && !spreads);
      }
    });
    if (holder.hasParents || property?.presence === 'certain') return;
    if (name !== undefined && name in Object.prototype && !['hasOwnProperty', 'toString'].includes(name))
      this.#giveUp(lookup);
    else if (isMissing) this.#graph.add(result, UNDEFINED);
  }

  #lookUpInModel(holder: Modelled, lookup: Lookup): void {
    const { name, at, result } = lookup;
    const get = (model?: Modelled): readonly Value[] | undefined =>
      name === undefined ? undefined : model?.get?.(name, at);
    const values = get(holder) ?? (holder.call && get(this.functionPrototype));
    if (!values) return this.#giveUp(lookup);
    for (const value of values) this.#graph.add(result, value);
  }

  #lookUpInUnknown(holder: Unknown, { name, at, result }: Lookup): void {
    if (name === OPTION || name === 'zx_stream_writev')
      holder.unparsed?.forEach((file) => this.neededFiles.add(file));
    if (name === OPTION && !holder.unparsed) return this.#graph.add(result, OptionName.UNRESOLVED);
    // Loads of one name share a cell, so that they are seen to be possibly the same object.
    const inFile = remember(this.#unknownProperties, at.getSourceFile(), () => new Map());
    result.inputs.push(remember(inFile, name ?? '', () => this.#graph.cell(OUTSIDE)));
    this.#graph.add(result, holder);
  }

  #giveUp({ receiver, at, result }: Lookup): void {
    this.escapes.value(receiver, at);
    this.#graph.add(result, OUTSIDE);
  }
}
