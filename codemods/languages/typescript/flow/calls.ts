import { ts } from 'ts-morph';

import { remember } from '../../../model/collections.js';
import { Cell, type Graph } from './graph.js';
import type { Heap, Key } from './heap.js';
import {
  type Call,
  callable,
  type Code,
  type Instance,
  isNullish,
  type Modelled,
  OUTSIDE,
  PRIMITIVE,
  UNDEFINED,
  type Unknown,
  type Value,
  withMembers,
} from './values.js';

/** Sees a method call on an unknown receiver; returns true if it has modelled the call in full. */
type UnknownMethodHook = (receiver: Unknown, name: string | undefined, call: Call) => boolean;

/** Connects calls to whatever they may call. */
export class Calls {
  readonly calleesAt = new Map<ts.Node, Set<Value>>();
  onUnknownMethod?: UnknownMethodHook;
  readonly #graph: Graph;
  readonly #heap: Heap;
  readonly #connected = new Map<Call, Set<Value>>();
  readonly #redirected = new Map<ts.Node, Map<unknown, { callees: Cell; call: Call }>>();
  readonly #bound = new Map<ts.Node, { targets: Cell; value: Value }>();

  constructor(graph: Graph, heap: Heap) {
    this.#graph = graph;
    this.#heap = heap;
    heap.functionPrototype = withMembers({
      name: PRIMITIVE,
      length: PRIMITIVE,
      call: callable((call) => {
        const [self, ...args] = call.args;
        const argumentNodes = call.argumentNodes.slice(1);
        const onward = { ...call, self: self ?? call.spread, args, argumentNodes, isDirect: false };
        this.#redirect('call', call.self ?? new Cell(), onward);
      }),
      bind: callable((call) => this.#bind(call)),
    });
  }

  /** The value of an argument, which is undefined where the call has too few. */
  argument(call: Call, index: number): Cell {
    return call.args[index] ?? this.#graph.union(this.#graph.cell(UNDEFINED), call.spread ?? new Cell());
  }

  /** A built-in that is modelled only where it is given at most one argument. */
  unary(result: (argument: Cell, call: Call) => Cell): Modelled {
    return callable((call) => {
      if (call.args.length > 1 || call.spread) this.invokeUnknown(OUTSIDE, call);
      else this.#graph.flow(result(this.argument(call, 0), call), call.result);
    });
  }

  invoke(callees: Cell, call: Call): void {
    this.#graph.each(callees, (callee) => this.#connect(callee, call));
  }

  /** Each receiver is paired with its own methods only. */
  invokeMethod(receivers: Cell, key: Key, access: ts.Node, call: Call): void {
    this.#graph.each(receivers, (receiver) => {
      if (isNullish(receiver)) return this.#heap.loadFrom(receiver, undefined, access, call.result);
      this.#heap.eachName(key, (name) => {
        if (name === 'writev' && (receiver.kind === 'constant' || receiver.kind === 'primitive')) return;
        if (receiver.kind === 'unknown' && this.onUnknownMethod?.(receiver, name, call)) return;
        const methods = new Cell();
        this.#heap.loadFrom(receiver, name, access, methods);
        const self = this.#graph.cell(receiver);
        if (receiver.kind !== 'instance' || receiver.role !== 'module')
          return this.invoke(methods, { ...call, self });
        // A function from elsewhere that a module passes on has no interest in that module as `this`.
        this.#graph.each(methods, (method) =>
          this.#connect(method, method.kind === 'instance' ? { ...call, self } : call),
        );
      });
    });
  }

  /** A call with no callee and no result must be one that the model has missed, so `retry` takes it as unknown. */
  ifUnanswered(
    { node, result }: Call,
    retry: () => void,
    isAnswer: (value: Value) => boolean = () => true,
  ): void {
    this.#graph.finally(() => !result.values.some(isAnswer) && !this.calleesAt.has(node) && retry());
  }

  /** Calls `callees` on behalf of the built-in that `from` invokes, and gives their result. */
  callBack(callees: Cell | undefined, args: readonly Cell[], from: Call): Cell {
    const result = new Cell();
    if (callees) this.invoke(callees, { node: from.node, args, argumentNodes: [], isDirect: false, result });
    return result;
  }

  invokeUnknown(callee: Unknown, call: Call): void {
    for (const cell of [...call.args, call.spread, call.self]) {
      if (cell) this.#heap.escapes.cell(cell, call.node, callee);
    }
    this.#graph.add(call.result, callee);
  }

  /** The one object that stands for all that `new` makes of a class or function. */
  instanceOf(constructor: Instance, code: Code): Instance {
    if (!code.instance) {
      code.instance = this.#heap.create(code.node);
      this.#heap.inherit(code.instance, this.#heap.property(constructor, 'prototype').cell);
      this.#graph.add(code.self, code.instance);
    }
    return code.instance;
  }

  #connect(callee: Value, call: Call): void {
    const connected = remember(this.#connected, call, () => new Set());
    if (isNullish(callee) && ts.isOptionalChain(call.node)) this.#graph.add(call.result, UNDEFINED);
    if (connected.has(callee) || isNullish(callee)) return;
    connected.add(callee);
    remember(this.calleesAt, call.node, () => new Set()).add(callee);
    if (callee.kind === 'instance' && callee.code) this.#enter(callee, callee.code, call);
    else if (callee.kind === 'unknown') this.invokeUnknown(callee, call);
    else if (callee.kind === 'modelled' && callee.call) callee.call(call);
    else if (callee.kind === 'modelled') this.invokeUnknown(OUTSIDE, call);
  }

  #enter(callee: Instance, code: Code, call: Call): void {
    const graph = this.#graph;
    code.calls.push(call);
    code.parameters.forEach((parameter, index) => graph.flow(this.argument(call, index), parameter));
    const all = call.spread ? [...call.args, call.spread] : call.args;
    all.forEach((argument, index) => {
      graph.flow(argument, code.allArguments);
      if (index >= code.parameters.length || argument === call.spread) graph.flow(argument, code.rest);
    });
    if (call.self && !ts.isArrowFunction(code.node)) graph.flow(call.self, code.self);
    for (const index of code.echoed) graph.flow(this.argument(call, index), call.result);
    if (call.isNew) {
      graph.add(call.result, this.instanceOf(callee, code));
      graph.flow(
        graph.filter(code.result, ({ kind }) => kind !== 'constant'),
        call.result,
      );
    } else {
      graph.flow(code.result, call.result);
    }
    if (code.base) this.#redirect(code, code.base, { ...call, isNew: false, self: code.self });
  }

  /** Passes a call on to `callees`, once for each place and go-between, so that cycles of them end. */
  #redirect(goBetween: unknown, callees: Cell, onward: Call): void {
    const known = remember(this.#redirected, onward.node, () => new Map());
    const first = remember(known, goBetween, () => ({ callees: new Cell(), call: onward }));
    if (first.call === onward) this.invoke(first.callees, onward);
    this.#graph.flow(callees, first.callees);
    if (sameCells(first.call.args, onward.args)) return;
    // A second route through one place, with other arguments, is not modelled.
    this.#heap.escapes.cell(callees, onward.node);
    this.invokeUnknown(OUTSIDE, onward);
  }

  /** Only `this` is modelled; a function with bound arguments escapes with them. */
  #bind(call: Call): void {
    const [self, ...bound] = call.args;
    if (!self || !call.self || bound.length > 0 || call.spread) return this.invokeUnknown(OUTSIDE, call);
    const { targets, value } = remember(this.#bound, call.node, () => {
      const targets = new Cell();
      return { targets, value: this.#boundFunction(targets, self, call.node) };
    });
    this.#graph.flow(call.self, targets);
    this.#graph.add(call.result, value);
  }

  #boundFunction(targets: Cell, self: Cell, node: ts.Node): Value {
    return {
      kind: 'modelled',
      call: (call) => this.#redirect(targets, targets, { ...call, self, isDirect: false }),
      escape: ({ to, at }) => {
        this.#graph.each(targets, (target) => {
          if (target.kind === 'instance' && target.code) this.#heap.escapes.record(target.code, { to, at });
        });
        const [spread, result] = [this.#graph.cell(to), new Cell()];
        this.invoke(targets, { node, args: [], argumentNodes: [], spread, isDirect: false, self, result });
        this.#heap.escapes.cell(result, at, to);
      },
    };
  }
}

const sameCells = (a: readonly Cell[], b: readonly Cell[]): boolean =>
  a.length === b.length && a.every((cell, index) => cell === b[index]);
