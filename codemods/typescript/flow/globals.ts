import { ts } from 'ts-morph';

import { remember } from '../../collections.js';
import type { Cell } from './graph.js';
import type { World } from './world.js';
import {
  BOOLEANS,
  type Call,
  callable,
  type Modelled,
  OUTSIDE,
  PRIMITIVE,
  UNDEFINED,
  type Value,
  withMembers,
} from './values.js';

/** The few globals whose behaviour is modelled. Every other one is unknown code. */
export function modelGlobals({
  graph,
  heap,
  calls,
  containers,
  operators,
}: World): ReadonlyMap<string, Value> {
  const first = (call: Call): Cell => calls.argument(call, 0);
  /** A function that is modelled only where it is given at most one argument. */
  const unary = (result: (argument: Cell, call: Call) => Cell): Modelled =>
    callable((call) => {
      if (call.args.length > 1 || call.spread) calls.invokeUnknown(OUTSIDE, call);
      else graph.flow(result(first(call), call), call.result);
    });
  const operator = (kind: ts.SyntaxKind): Modelled =>
    unary((cell, call) => operators.unary(kind, { cell, node: call.argumentNodes[0] ?? call.node }));
  const ownValues = (objects: Cell, { node }: Call): Cell =>
    graph.filter(heap.load(objects, undefined, node), (value) => value !== UNDEFINED);
  /** Makes bytes. Its arguments escape, but it is known not to call back into the program. */
  const makesBytes = callable((call) => calls.invokeUnknown(OUTSIDE, call));
  const encoder = withMembers({ encode: makesBytes });
  const arrayFrom = callable((call) => {
    if (call.args.length > 2 || call.spread) return calls.invokeUnknown(OUTSIDE, call);
    const isJustLength = call.argumentNodes
      .slice(0, 1)
      .some(
        (list) =>
          ts.isObjectLiteralExpression(list) &&
          list.properties.every(({ name }) => name?.getText() === 'length'),
      );
    const items = isJustLength ? graph.cell(UNDEFINED) : containers.items(first(call), call.node);
    const mapped = call.args[1] ? calls.callBack(call.args[1], [items, graph.cell(PRIMITIVE)], call) : items;
    graph.flow(containers.holding(mapped, call.node), call.result);
  });
  const resolvers = new Map<ts.Node, Cell>();
  const newPromise = callable((call) => {
    const resolve = remember(resolvers, call.node, () => {
      const settled = graph.cell();
      graph.flow(containers.holding(settled, call.node, 'promise'), call.result);
      return graph.cell({
        ...callable((inner) => graph.flow(first(inner), settled)),
        escape: ({ to }) => graph.add(settled, to),
      });
    });
    calls.callBack(call.args[0], [resolve, graph.cell(OUTSIDE)], call);
  });
  const symbols = new Map<ts.Node, Value>();
  const container = (role: 'map' | 'set'): Modelled =>
    callable((call) => (call.isNew ? containers.construct(role, call) : calls.invokeUnknown(OUTSIDE, call)));

  return new Map<string, Value>([
    ['undefined', UNDEFINED],
    ['Boolean', operator(ts.SyntaxKind.ExclamationToken)],
    ['Number', operator(ts.SyntaxKind.PlusToken)],
    ['Map', container('map')],
    ['WeakMap', container('map')],
    ['Set', container('set')],
    ['TextEncoder', callable((call) => graph.add(call.result, encoder))],
    ['Buffer', withMembers({ from: makesBytes, alloc: makesBytes, concat: makesBytes })],
    ['Uint8Array', { ...withMembers({ of: makesBytes }), ...makesBytes }],
    [
      'Symbol',
      {
        ...callable(({ node, result }) =>
          graph.add(
            result,
            remember(symbols, node, () => graph.constant(`@@${symbols.size}`)),
          ),
        ),
        get: (name) => (name === 'for' ? undefined : [graph.constant(`@@${name}`)]),
      },
    ],
    [
      'Object',
      withMembers({
        freeze: unary((objects, { argumentNodes }) => {
          graph.each(objects, (value) => {
            if (value.kind === 'instance' && value.node === argumentNodes[0]) value.isReadOnly = true;
          });
          return objects;
        }),
        keys: unary(
          (objects, { node }) => (
            heap.markEnumerated(objects),
            containers.holding(graph.cell(PRIMITIVE), node)
          ),
        ),
        values: unary((objects, call) => containers.holding(ownValues(objects, call), call.node)),
        entries: unary((objects, call) =>
          containers.holding(
            containers.pairs(graph.cell(PRIMITIVE), ownValues(objects, call), call.node),
            call.node,
          ),
        ),
      }),
    ],
    ['Array', withMembers({ isArray: unary(() => graph.cell(...BOOLEANS)), from: arrayFrom })],
    [
      'Promise',
      {
        ...newPromise,
        ...withMembers({
          resolve: unary((value, { node }) => containers.holding(value, node, 'promise')),
          all: unary((list, { node, argumentNodes: [literal] }) => {
            const results = containers.at(node, 'array');
            const isTuple =
              literal && ts.isArrayLiteralExpression(literal) && !literal.elements.some(ts.isSpreadElement);
            for (const index of isTuple ? literal.elements.keys() : [undefined]) {
              heap.define(
                results,
                index?.toString(),
                containers.awaited(containers.items(list, node, index), node),
                node,
              );
            }
            return containers.holding(graph.cell(results), node, 'promise');
          }),
        }),
      },
    ],
  ]);
}
