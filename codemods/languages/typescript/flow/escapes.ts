import type { ts } from 'ts-morph';

import { remember } from '../../../model/collections.js';
import { declaresPrivate } from '../syntax/privacy.js';
import type { Cell, Graph } from './graph.js';
import {
  type Code,
  type Escape,
  INTRUDER,
  originOf,
  OUTSIDE,
  type Property,
  type Unknown,
  type Value,
} from './values.js';

/** Hands values to code out of view, which may then do with them all that the language allows. */
export class Escapes {
  readonly #graph: Graph;
  /** For each thing, the first to each kind of code: out of view, an intruder, and unparsed files. */
  readonly #recorded = new Map<object, Escape[]>();

  constructor(graph: Graph) {
    this.#graph = graph;
  }

  of(thing: object): readonly Escape[] {
    return this.#recorded.get(thing) ?? [];
  }

  /** Returns whether this is news. */
  record(thing: object, escape: Escape): boolean {
    const known = remember(this.#recorded, thing, () => []);
    const isNews = !known.some(({ to }) => to === escape.to || (to.unparsed && escape.to.unparsed));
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
    for (const cell of [value.anyProperty, value.parents, value.mixins]) this.cell(cell, at, to);
    this.#graph.add(value.isReadOnly ? value.patchers : value.anyProperty, to);
    for (const property of value.properties.values()) this.property(property, { to, at });
    if (value.code) this.#code(value.code, at, to);
  }

  property({ owner, name, cell, accessors }: Property, escape: Escape): void {
    const to = escape.to === OUTSIDE && declaresPrivate(owner.node, name) ? INTRUDER : escape.to;
    this.cell(cell, escape.at, to);
    for (const code of accessors) this.#code(code, escape.at, to);
  }

  #code(code: Code, at: ts.Node, to: Unknown): void {
    this.record(code, { to, at });
    for (const input of [...code.parameters, code.rest, code.self]) this.#graph.add(input, to);
    this.cell(code.result, at, to);
  }
}
