import { ts } from 'ts-morph';

import { remember } from '../../../model/collections.js';
import type { Cell } from './graph.js';
import { modelObject } from './object-functions.js';
import { Handle } from './stream-values.js';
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
export function modelGlobals(world: World): ReadonlyMap<string, Value> {
  const { graph, heap, calls, containers, operators } = world;
  const first = (call: Call): Cell => calls.argument(call, 0);
  const operator = (kind: ts.SyntaxKind): Modelled =>
    calls.unary((cell, call) => operators.unary(kind, { cell, node: call.argumentNodes[0] ?? call.node }));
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
  // Its traps may treat a stream's mode differently from its writes.
  const newProxy = callable((call) => {
    calls.invokeUnknown(OUTSIDE, call);
    graph.each(first(call), (target) => {
      if (!(target instanceof Handle)) return;
      target.site.uses.push({ kind: 'patches', at: call.node });
      graph.add(call.result, target);
    });
  });
  const symbols = new Map<ts.Node, Value>();
  const container = (role: 'map' | 'set'): Modelled =>
    callable((call) => (call.isNew ? containers.construct(role, call) : calls.invokeUnknown(OUTSIDE, call)));

  return new Map<string, Value>([
    ['undefined', UNDEFINED],
    ['Boolean', operator(ts.SyntaxKind.ExclamationToken)],
    ['Number', operator(ts.SyntaxKind.PlusToken)],
    ['Proxy', newProxy],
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
    ['Object', modelObject(world)],
    ['Array', withMembers({ isArray: calls.unary(() => graph.cell(...BOOLEANS)), from: arrayFrom })],
    [
      'Promise',
      {
        ...newPromise,
        ...withMembers({
          resolve: calls.unary((value, { node }) => containers.holding(value, node, 'promise')),
          all: calls.unary((list, { node, argumentNodes: [literal] }) => {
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
