import type { ts } from 'ts-morph';

import { remember } from '../../collections.js';
import type { Cell, Graph } from './graph.js';
import {
  type Code,
  type Escape,
  type Instance,
  originOf,
  OUTSIDE,
  type Unknown,
  type Value,
} from './values.js';

/** Hands values to code out of view, which may then do with them all that the language allows. */
export class Escapes {
  readonly #graph: Graph;
  readonly #everyProperty: (instance: Instance) => Cell;
  /** At most two for each thing: the first to code that is truly out of view, and the first to unparsed files. */
  readonly #recorded = new Map<object, Escape[]>();

  constructor(graph: Graph, everyProperty: (instance: Instance) => Cell) {
    this.#graph = graph;
    this.#everyProperty = everyProperty;
  }

  of(thing: object): readonly Escape[] {
    return this.#recorded.get(thing) ?? [];
  }

  /** Returns whether this is news. */
  record(thing: object, escape: Escape): boolean {
    const known = remember(this.#recorded, thing, () => []);
    const isNews = !known.some(({ to }) => !to.unparsed === !escape.to.unparsed);
    if (isNews) known.push(escape);
    return isNews;
  }

  cell(cell: Cell, at: ts.Node, to: Unknown = OUTSIDE): void {
    if (this.record(cell, { to, at })) this.#graph.each(cell, (value) => this.value(value, at, to));
  }

  value(value: Value, at: ts.Node, to: Unknown = OUTSIDE): void {
    const thing = value.kind === 'instance' || value.kind === 'modelled' ? value : originOf(value);
    if (!thing || !this.record(thing, { to, at })) return;
    if (value.kind === 'modelled') value.escape?.({ to, at });
    if (value.kind !== 'instance') return;
    this.cell(this.#everyProperty(value), at, to);
    this.cell(value.parents, at, to);
    if (!value.isReadOnly) this.#graph.add(value.anyProperty, to);
    for (const { accessors } of value.properties.values())
      for (const code of accessors) this.#code(code, at, to);
    if (value.code) this.#code(value.code, at, to);
  }

  #code(code: Code, at: ts.Node, to: Unknown): void {
    this.record(code, { to, at });
    for (const input of [...code.parameters, code.rest, code.self]) this.#graph.add(input, to);
    this.cell(code.result, at, to);
  }
}
