import type { ts } from 'ts-morph';

import { remember } from '../../../model/collections.js';
import {
  BOOLEANS,
  type Constant,
  isNullish,
  isUndefined,
  type Literal,
  OUTSIDE,
  PRIMITIVE,
  type Primitive,
  UNDEFINED,
  type Value,
} from './values.js';

/** Past this many, a cell's constants are widened to `PRIMITIVE`, so that arithmetic in a loop ends. */
const MAX_CONSTANTS = 32;
/** A cell with more values than this is crowded. */
const CROWD = 4;
/** Many objects that each reach many places cost their product. After this many additions, crowded cells are widened. */
const CROWD_BUDGET = 250_000;

/** A constant that says nothing about whether a write appends. */
const isDispensable = (value: Value): boolean =>
  value.kind === 'constant' && !value.origin && !isNullish(value) && value.value !== 0 && value.value !== 1;

/** The values that one expression, variable or property may ever hold. It only grows. */
export class Cell {
  readonly values: Value[] = [];
  readonly inputs: Cell[] = [];
  readonly listeners: ((value: Value) => void)[] = [];
  /** How many of `values` the listeners have heard of. */
  announced = 0;
  members?: Set<Value>;
  constants = 0;
  holdsUnparsed = false;
}

/** Constraints between cells, solved to their least fixed point. */
export class Graph {
  /** Lets an object escape, so that `OUTSIDE` stands for it. Returns false for a value that must be kept. */
  widen: (value: Value) => boolean = () => false;
  #crowding = 0;
  /** By urgency: a queue runs only while those before it are empty. */
  readonly #queues: Record<'tasks' | 'lastResorts' | 'final', (() => void)[]> = {
    tasks: [],
    lastResorts: [],
    final: [],
  };
  readonly #constants = new Map<ts.Node | undefined, Map<Literal, Constant>>();
  readonly #primitives = new Map<ts.Node, Primitive>();

  constant(value: Literal, origin?: ts.Node): Constant {
    const shared = origin ? undefined : [UNDEFINED, ...BOOLEANS].find((known) => known.value === value);
    const table = remember(this.#constants, origin, () => new Map());
    return shared ?? remember(table, value, () => ({ kind: 'constant', value, origin }));
  }

  primitive(origin: ts.Node | undefined): Primitive {
    return origin ? remember(this.#primitives, origin, () => ({ kind: 'primitive', origin })) : PRIMITIVE;
  }

  cell(...values: readonly Value[]): Cell {
    const cell = new Cell();
    for (const value of values) this.add(cell, value);
    return cell;
  }

  add(cell: Cell, value: Value): void {
    if (cell.members ? cell.members.has(value) : cell.values.includes(value)) return;
    if (
      value.kind === 'constant' &&
      !value.origin &&
      ++cell.constants > MAX_CONSTANTS &&
      !isUndefined(value)
    ) {
      return this.add(cell, PRIMITIVE);
    }
    if (cell.values.length >= CROWD && ++this.#crowding > CROWD_BUDGET) {
      if (isDispensable(value)) return this.add(cell, PRIMITIVE);
      if (this.widen(value)) return this.add(cell, OUTSIDE);
    }
    if (value.kind === 'unknown' && value.unparsed) {
      // One is enough to show that the cell's answer is not final.
      if (cell.holdsUnparsed) return;
      cell.holdsUnparsed = true;
    }
    cell.values.push(value);
    if (cell.values.length > 8) (cell.members ??= new Set(cell.values)).add(value);
    if (cell.values.length === cell.announced + 1) this.later(() => this.#announce(cell));
  }

  /** Calls `listen` once for each value that `cell` has or will get. */
  each(cell: Cell, listen: (value: Value) => void): void {
    cell.listeners.push(listen);
    const missed = cell.announced;
    if (missed > 0) this.later(() => cell.values.slice(0, missed).forEach((value) => listen(value)));
  }

  flow(from: Cell, to: Cell): void {
    to.inputs.push(from);
    this.each(from, (value) => this.add(to, value));
  }

  union(...cells: readonly Cell[]): Cell {
    const result = new Cell();
    for (const cell of cells) this.flow(cell, result);
    return result;
  }

  /** A cell with what `convert` makes of each value; undefined drops it. */
  map(cell: Cell, convert: (value: Value) => Value | undefined): Cell {
    const result = new Cell();
    result.inputs.push(cell);
    this.each(cell, (value) => {
      const converted = convert(value);
      if (converted) this.add(result, converted);
    });
    return result;
  }

  filter(cell: Cell, keeps: (value: Value) => boolean): Cell {
    return this.map(cell, (value) => (keeps(value) ? value : undefined));
  }

  withoutUndefined(cell: Cell): Cell {
    return this.filter(cell, (value) => !isUndefined(value));
  }

  /** Work is queued rather than nested, so that a long chain of flows costs no stack. */
  later(task: () => void): void {
    this.#queues.tasks.push(task);
  }

  /** Runs `task` once nothing else is left to learn. */
  asLastResort(task: () => void): void {
    this.#queues.lastResorts.push(task);
  }

  /** Runs `task` once the last resorts have nothing left to add either. */
  finally(task: () => void): void {
    this.#queues.final.push(task);
  }

  solve(): void {
    const next = (): (() => void)[] | undefined =>
      Object.values(this.#queues).find(({ length }) => length > 0);
    for (let queue = next(); queue; queue = next()) for (const task of queue.splice(0)) task();
  }

  #announce(cell: Cell): void {
    const fresh = cell.values.slice(cell.announced);
    cell.announced = cell.values.length;
    for (const listen of cell.listeners.slice()) for (const value of fresh) listen(value);
  }
}
