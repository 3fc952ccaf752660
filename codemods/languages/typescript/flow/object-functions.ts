import { ts } from 'ts-morph';

import { remember } from '../../../model/collections.js';
import type { Cell } from './graph.js';
import {
  type Call,
  callable,
  type Instance,
  type Modelled,
  OUTSIDE,
  PRIMITIVE,
  type Value,
  withMembers,
} from './values.js';
import type { World } from './world.js';

/** Exports, prototypes and literals, if copying into them can run no setter. */
function takesPlainCopies(value: Value): value is Instance {
  return (
    value.kind === 'instance' &&
    (value.role === 'module' ||
      value.constructorOf !== undefined ||
      (ts.isObjectLiteralExpression(value.node) && !value.node.properties.some(ts.isAccessor)))
  );
}

/** The global `Object`. */
export function modelObject({ graph, heap, calls, containers }: World): Modelled {
  const made = new Map<ts.Node, Instance>();
  const madeAt = ({ node }: Call): Instance => remember(made, node, () => heap.create(node));
  const ownValues = (objects: Cell, { node }: Call): Cell =>
    graph.withoutUndefined(heap.load(objects, undefined, node));
  const assign = callable((call) => {
    const [targets, ...sources] = call.args;
    if (!targets || call.spread) return calls.invokeUnknown(OUTSIDE, call);
    graph.each(targets, (target) => {
      if (!takesPlainCopies(target)) return calls.invokeUnknown(OUTSIDE, call);
      for (const source of sources) {
        heap.markEnumerated(source);
        if (target.node === call.argumentNodes[0]) heap.spread(target, source);
        else graph.flow(source, target.mixins);
      }
      graph.add(call.result, target);
    });
  });

  return withMembers({
    assign,
    create: callable((call) => {
      const isBare = call.args.length === 1 && call.argumentNodes[0]?.kind === ts.SyntaxKind.NullKeyword;
      if (isBare) graph.add(call.result, madeAt(call));
      else calls.invokeUnknown(OUTSIDE, call);
    }),
    freeze: calls.unary((objects, { argumentNodes }) => {
      graph.each(objects, (value) => {
        if (value.kind === 'instance' && value.node === argumentNodes[0]) value.isReadOnly = true;
      });
      return objects;
    }),
    keys: calls.unary((objects, { node }) => {
      heap.markEnumerated(objects);
      return containers.holding(graph.cell(PRIMITIVE), node);
    }),
    values: calls.unary((objects, call) => containers.holding(ownValues(objects, call), call.node)),
    entries: calls.unary((objects, call) =>
      containers.holding(
        containers.pairs(graph.cell(PRIMITIVE), ownValues(objects, call), call.node),
        call.node,
      ),
    ),
    fromEntries: calls.unary((entries, call) => {
      const values = containers.items(containers.items(entries, call.node), call.node, 1);
      graph.flow(values, madeAt(call).anyProperty);
      return graph.cell(madeAt(call));
    }),
  });
}
