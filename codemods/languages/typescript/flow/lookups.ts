import { ts } from 'ts-morph';

import { addTo, allOf, remember } from '../../../model/collections.js';
import { isTypeScriptFile, OPTION } from '../names.js';
import { wrapped } from '../syntax/nodes.js';
import { fileOf } from '../syntax/parse.js';
import { isPrivateMember } from '../syntax/privacy.js';
import type { Cell, Graph } from './graph.js';
import type { Heap } from './heap.js';
import { OptionName } from './option.js';
import {
  ABSENT,
  BOOLEANS,
  callable,
  type Instance,
  INTRUDER,
  isNullish,
  isUnknown,
  type Modelled,
  OUTSIDE,
  type Property,
  UNDEFINED,
  type Unknown,
  type Value,
} from './values.js';

interface Lookup {
  readonly receiver: Value;
  readonly name: string | undefined;
  readonly at: ts.Node;
  readonly result: Cell;
  readonly visited: Set<Value>;
}

/** Who `code` must be, to have to do with the member that `at` accesses. */
export const reachedAt = (at: ts.Node, code: Unknown): Unknown =>
  code === OUTSIDE && isPrivateMember(at) ? INTRUDER : code;

const supplies = (source: Value, { name = '', at }: Lookup): boolean =>
  source.kind === 'instance'
    ? (source.properties.get(name)?.presence ?? 'possible') !== 'possible'
    : source.kind === 'modelled' && Boolean(source.get?.(name, at)?.length);

/** Whether the compiler lets `at` use only the keys of this literal, since no annotation widens its type. */
function hasCheckedKeys({ node }: Instance, at: ts.Node): boolean {
  if (!ts.isObjectLiteralExpression(node) || !ts.isElementAccessExpression(at)) return false;
  const { parent } = wrapped(node);
  const isWidened = ts.isAssertionExpression(node.parent) && !ts.isConstTypeReference(node.parent.type);
  return ts.isVariableDeclaration(parent) && !parent.type && !isWidened && isTypeScriptFile(fileOf(at));
}

/** What reading a property may give. */
export class Lookups {
  readonly #graph: Graph;
  readonly #heap: Heap;
  readonly #hasOwnProperty: Modelled;
  readonly #unknownProperties = new Map<ts.SourceFile, Map<string, Cell>>();

  constructor(graph: Graph, heap: Heap) {
    this.#graph = graph;
    this.#heap = heap;
    this.#hasOwnProperty = callable(({ self, result }) => {
      if (self) heap.markEnumerated(self);
      for (const value of BOOLEANS) graph.add(result, value);
    });
  }

  start(receiver: Value, name: string | undefined, at: ts.Node, result: Cell): void {
    this.#in(receiver, { receiver, name, at, result, visited: new Set() }, true);
  }

  #in(holder: Value, lookup: Lookup, mayBeMissing: boolean): void {
    if (lookup.visited.has(holder) || isNullish(holder)) return;
    lookup.visited.add(holder);
    if (holder.kind === 'instance') this.#inInstance(holder, lookup, mayBeMissing);
    else if (holder.kind === 'modelled') this.#inModel(holder, lookup);
    else this.#inUnknown(holder.kind === 'unknown' ? holder : OUTSIDE, lookup);
  }

  #inInstance(holder: Instance, lookup: Lookup, mayBeMissing: boolean): void {
    const graph = this.#graph;
    const { name, at, result } = lookup;
    if (name === 'constructor' && holder.constructorOf) return graph.add(result, holder.constructorOf);
    graph.each(holder.mixins, (mixin) => this.#in(mixin, lookup, false));
    const property = name === undefined ? undefined : this.#heap.property(holder, name);
    if (property) this.#read(property, lookup);
    else graph.flow(this.#heap.contents(holder), result);
    if (property?.presence === 'hiding') return;
    if (!property && holder.role === 'array')
      return ts.isElementAccessExpression(at) ? graph.add(result, UNDEFINED) : undefined;

    const isMissing = mayBeMissing && holder.role !== 'module' && property?.presence !== 'certain';
    this.#inParents(holder, lookup, isMissing);
    graph.each(holder.patchers, (patcher) =>
      graph.asLastResort(() => this.#isDefinedInView(lookup) || this.#in(patcher, lookup, false)),
    );
    // A CommonJS export that is not assigned as the module loads may be read before it is.
    if (holder.role === 'module' && property?.presence === 'possible')
      graph.asLastResort(() => property.stores.length > 0 && graph.add(result, ABSENT));
    if (holder.hasParents || property?.presence === 'certain') return;
    if (name === 'hasOwnProperty') graph.add(result, this.#hasOwnProperty);
    else if (name !== undefined && name in Object.prototype && name !== 'toString') this.#giveUp(lookup);
    else if (isMissing) graph.add(result, !property && hasCheckedKeys(holder, at) ? ABSENT : UNDEFINED);
  }

  #read(property: Property, lookup: Lookup): void {
    const graph = this.#graph;
    const { owner, name, accessors } = property;
    const { receiver, at, result } = lookup;
    property.loads.add(at);
    addTo(this.#heap.loadsAt, at, property);
    if (owner !== receiver) for (const { self } of accessors) graph.add(self, receiver);
    graph.flow(property.cell, result);
    // An array's items are never its methods.
    if (owner.role === 'array' && name in Array.prototype) return;
    result.inputs.push(owner.anyProperty);
    graph.each(owner.anyProperty, (value) =>
      graph.add(result, isUnknown(value) ? this.#suppliedBy(value, lookup) : value),
    );
  }

  #inParents(holder: Instance, lookup: Lookup, isMissing: boolean): void {
    const graph = this.#graph;
    const { spreads, role } = holder;
    const { result } = lookup;
    if (isMissing && spreads) {
      const hasName = ({ values }: Cell): boolean => allOf(values, (source) => supplies(source, lookup));
      graph.asLastResort(() => spreads.some(hasName) || graph.add(result, UNDEFINED));
    }
    graph.each(holder.parents, (parent) => {
      // Two `export *` never supply one name, so an unknown module matters only if no known one has it.
      if (role === 'module' && parent.kind === 'unknown')
        graph.asLastResort(() => result.values.length === 0 && this.#in(parent, lookup, false));
      else this.#in(parent, lookup, isMissing && !spreads);
    });
  }

  #isDefinedInView({ visited, name = '', at }: Lookup): boolean {
    return [...visited].some((holder) =>
      holder.kind === 'instance'
        ? Boolean(holder.properties.get(name)?.stores.length)
        : holder.kind === 'modelled' && holder.get?.(name, at) !== undefined,
    );
  }

  #inModel(holder: Modelled, lookup: Lookup): void {
    const { name, at, result } = lookup;
    const get = (model?: Modelled): readonly Value[] | undefined =>
      name === undefined ? undefined : model?.get?.(name, at);
    const { functionPrototype } = this.#heap;
    // A static member that is assigned after its class or function is not one that functions inherit.
    const isOwn = holder === functionPrototype && name !== undefined && !(name in Function.prototype);
    const values = isOwn ? [ABSENT] : (get(holder) ?? (holder.call && get(functionPrototype)));
    if (!values) return this.#giveUp(lookup);
    for (const value of values) this.#graph.add(result, value);
  }

  #inUnknown(holder: Unknown, lookup: Lookup): void {
    const { name, at, result } = lookup;
    // Loads of one name share a cell, so that they are seen to be possibly the same object.
    const inFile = remember(this.#unknownProperties, at.getSourceFile(), () => new Map());
    result.inputs.push(remember(inFile, name ?? '', () => this.#graph.cell(OUTSIDE)));
    this.#graph.add(result, this.#suppliedBy(holder, lookup));
  }

  #suppliedBy(code: Unknown, { name, at }: Lookup): Value {
    if (name === OPTION || name === 'zx_stream_writev')
      code.unparsed?.forEach((file) => this.#heap.neededFiles.add(file));
    return name === OPTION && !code.unparsed ? OptionName.UNRESOLVED : reachedAt(at, code);
  }

  #giveUp({ receiver, at, result }: Lookup): void {
    this.#heap.escapes.value(receiver, at);
    this.#graph.add(result, OUTSIDE);
  }
}
