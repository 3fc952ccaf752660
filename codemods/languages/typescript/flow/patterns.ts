import { ts } from 'ts-morph';

import { type Access, isAccess, isOperation, unwrap } from '../syntax/nodes.js';
import { keyOf, placeAccessed } from './expressions.js';
import type { FileAnalysis } from './file-analysis.js';
import type { Cell } from './graph.js';

export function withDefault(file: FileAnalysis, value: Cell, initializer: ts.Expression | undefined): Cell {
  const { graph } = file.world;
  return initializer ? graph.union(graph.withoutUndefined(value), file.evaluate(initializer)) : value;
}

function restOfObject(file: FileAnalysis, value: Cell, node: ts.Node): Cell {
  const { graph, heap } = file.world;
  const rest = heap.create(node);
  heap.inherit(rest, value);
  heap.markEnumerated(value);
  return graph.cell(rest);
}

function restOfArray(file: FileAnalysis, value: Cell, node: ts.Node): Cell {
  const { containers } = file.world;
  return containers.holding(containers.items(value, node), node);
}

/** Gives `value` to the names of a declaration or a parameter. */
export function bind(file: FileAnalysis, name: ts.BindingName, value: Cell, statement: ts.Node): void {
  if (ts.isIdentifier(name)) return file.declare(name, value, statement);
  const { heap, containers, links, nameLists } = file.world;
  if (ts.isObjectBindingPattern(name)) nameLists.set(name, value);
  name.elements.forEach((element, index) => {
    if (ts.isOmittedExpression(element)) return;
    let part: Cell;
    if (ts.isArrayBindingPattern(name)) {
      part = element.dotDotDotToken
        ? restOfArray(file, value, element)
        : containers.items(value, element, index);
    } else if (element.dotDotDotToken) {
      part = restOfObject(file, value, element);
    } else {
      part = heap.load(value, keyOf(file, element.propertyName ?? (element.name as ts.Identifier)), element);
      links.set(element, part);
    }
    bind(file, element.name, withDefault(file, part, element.initializer), statement);
  });
}

/** `exports.name = …` in a statement of the file itself. */
function isExportedOnLoad(target: Access): boolean {
  const statement = ts.findAncestor(target.parent, (node) => !isOperation(node, ts.SyntaxKind.EqualsToken));
  return (
    statement?.parent === target.getSourceFile() && /^(?:module\.)?exports$/.test(target.expression.getText())
  );
}

/** Gives `value` to the left side of an assignment. */
export function assign(file: FileAnalysis, left: ts.Expression, value: Cell): void {
  const { heap, containers } = file.world;
  const target = unwrap(left);
  if (ts.isIdentifier(target)) {
    file.write(target, value);
  } else if (isAccess(target)) {
    const { receivers, key } = placeAccessed(file, target);
    heap.store(receivers, key, value, target);
    if (typeof key === 'string' && isExportedOnLoad(target)) heap.markPresent(file.record.namespace, key);
  } else if (isOperation(target, ts.SyntaxKind.EqualsToken)) {
    assign(file, target.left, withDefault(file, value, target.right));
  } else if (ts.isArrayLiteralExpression(target)) {
    target.elements.forEach((element, index) => {
      if (ts.isSpreadElement(element)) assign(file, element.expression, restOfArray(file, value, element));
      else if (!ts.isOmittedExpression(element))
        assign(file, element, containers.items(value, element, index));
    });
  } else if (ts.isObjectLiteralExpression(target)) {
    for (const member of target.properties) {
      if (ts.isSpreadAssignment(member)) {
        assign(file, member.expression, restOfObject(file, value, member));
        continue;
      }
      const part = file.mention(heap.load(value, keyOf(file, member.name), member), member);
      if (ts.isPropertyAssignment(member)) assign(file, member.initializer, part);
      if (ts.isShorthandPropertyAssignment(member))
        file.write(member.name, withDefault(file, part, member.objectAssignmentInitializer));
    }
  } else {
    file.escape(target);
    heap.escapes.cell(value, target);
  }
}
