import type { ts } from 'ts-morph';

import { remember } from '../../../model/collections.js';
import type { Binding } from '../syntax/scopes.js';
import { Calls } from './calls.js';
import { Containers } from './containers.js';
import { Cell, Graph } from './graph.js';
import { Heap } from './heap.js';
import { Operators } from './operators.js';
import type { Code, Property } from './values.js';

/** The state of one analysis: the models of the language, and what they have learnt of each node. */
export class World {
  readonly graph = new Graph();
  readonly heap = new Heap(this.graph);
  readonly calls = new Calls(this.graph, this.heap);
  readonly containers = new Containers(this.graph, this.heap, this.calls);
  readonly operators = new Operators(this.graph);

  readonly expressions = new Map<ts.Node, Cell>();
  readonly code = new Map<ts.Node, Code>();
  /** Each expression that reads the option by name, with all that the name may stand for there. */
  readonly optionMentions = new Map<ts.Node, Cell>();
  /** Each import, re-export and destructuring element, with what passes through it. */
  readonly links = new Map<ts.Node, Cell>();
  /** Each list of imported or destructured names, with the object that they are taken from. */
  readonly nameLists = new Map<ts.Node, Cell>();
  /** The export made by a declaration's own `export` keyword. */
  readonly exportedBindings = new Map<Binding, Property>();
  /** Bindings that `eval` or `with` can reach by name. */
  readonly exposedBindings = new Set<Binding>();
  readonly #bindings = new Map<Binding, Cell>();

  cellOf(binding: Binding): Cell {
    return remember(this.#bindings, binding, () => new Cell());
  }
}
