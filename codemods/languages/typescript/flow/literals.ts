import { ts } from 'ts-morph';

import { keyOf } from './expressions.js';
import type { FileAnalysis } from './file-analysis.js';
import { defineMember } from './functions.js';
import type { Cell } from './graph.js';
import { type Instance, OUTSIDE, UNDEFINED } from './values.js';

export function defineObject(file: FileAnalysis, node: ts.ObjectLiteralExpression): Instance {
  const { graph, heap } = file.world;
  const object = heap.create(node);
  for (const member of node.properties) {
    if (ts.isSpreadAssignment(member)) {
      heap.spread(object, file.evaluate(member.expression));
    } else if (ts.isPropertyAssignment(member)) {
      const [key, value] = [keyOf(file, member.name), file.evaluate(member.initializer)];
      if (key === '__proto__') heap.inherit(object, value);
      else heap.define(object, key, value, member);
    } else if (ts.isShorthandPropertyAssignment(member)) {
      heap.define(object, member.name.text, file.evaluate(member.name), member);
    } else {
      defineMember(file, object, member, graph.cell(object), graph.cell(OUTSIDE));
    }
  }
  return object;
}

export function defineArray(file: FileAnalysis, node: ts.ArrayLiteralExpression): Instance {
  const { graph, heap, containers } = file.world;
  const array = containers.at(node, 'array');
  // Only the places of a short tuple are told apart.
  let isPlaceKnown = node.elements.length <= 16;
  node.elements.forEach((element, index) => {
    if (ts.isSpreadElement(element)) {
      isPlaceKnown = false;
      return graph.flow(containers.items(file.evaluate(element.expression), element), array.anyProperty);
    }
    const value = ts.isOmittedExpression(element) ? graph.cell(UNDEFINED) : file.evaluate(element);
    heap.define(array, isPlaceKnown ? String(index) : undefined, value, element);
  });
  return array;
}

export function defineEnum(file: FileAnalysis, node: ts.EnumDeclaration): Instance {
  const { graph, heap, operators } = file.world;
  const members = heap.create(node, 'module');
  const number = (value: number): Cell => graph.cell(graph.constant(value));
  let previous: Cell | undefined;
  for (const member of node.members) {
    const plain =
      previous &&
      graph.map(previous, (value) => (value.kind === 'constant' ? graph.constant(value.value) : value));
    const next = (): Cell =>
      plain
        ? operators.binary(ts.SyntaxKind.PlusToken, { node, cell: plain }, { node, cell: number(1) })
        : number(0);
    previous = member.initializer ? file.evaluate(member.initializer) : next();
    heap.define(members, keyOf(file, member.name), previous, member);
    if (ts.isIdentifier(member.name)) file.write(member.name, previous);
  }
  return members;
}
