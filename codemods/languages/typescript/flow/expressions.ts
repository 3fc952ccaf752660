import { ts } from 'ts-morph';

import { OPTION } from '../names.js';
import {
  type Access,
  enclosingFunction,
  isAccess,
  isAssignment,
  isIncrement,
  isWrapper,
  thisOwner,
  unwrap,
} from '../syntax/nodes.js';
import { defineClass } from './classes.js';
import type { FileAnalysis } from './file-analysis.js';
import { defineFunction } from './functions.js';
import { Cell } from './graph.js';
import type { Key } from './heap.js';
import { defineArray, defineObject } from './literals.js';
import { assign } from './patterns.js';
import { BOOLEANS, type Call, OUTSIDE, PRIMITIVE, UNDEFINED } from './values.js';

const Kind = ts.SyntaxKind;

/** The object and key that an access names. */
export function placeAccessed(file: FileAnalysis, node: Access): { receivers: Cell; key: Key } {
  const receivers = file.evaluate(node.expression);
  if (ts.isElementAccessExpression(node)) return { receivers, key: keyOf(file, node.argumentExpression) };
  const key = node.name.text;
  if (!ts.isPrivateIdentifier(node.name)) return { receivers, key };
  const declares = (owner: ts.Node): boolean =>
    ts.isClassLike(owner) &&
    owner.members.some(({ name }) => name && ts.isPrivateIdentifier(name) && name.text === key);
  const privates = file.classes.get(ts.findAncestor(node, declares) ?? node)?.privates;
  return { receivers: file.world.graph.cell(privates ?? OUTSIDE), key };
}

/** The key that a name or a computed key stands for. */
export function keyOf(file: FileAnalysis, name: ts.PropertyName | ts.Expression): Key {
  if (ts.isComputedPropertyName(name)) return keyOf(file, name.expression);
  const isName =
    (name.parent as ts.NamedDeclaration).name === name ||
    (name.parent as ts.BindingElement).propertyName === name;
  const isLiteral = ts.isStringLiteralLike(name) || ts.isNumericLiteral(name);
  return isLiteral || (isName && ts.isMemberName(name)) ? name.text : file.observe(name);
}

function selfAt(file: FileAnalysis, node: ts.Node): Cell {
  const owner = thisOwner(node);
  if (ts.isSourceFile(owner)) return file.world.graph.cell(file.record.namespace);
  return file.members.get(owner)?.self ?? file.world.code.get(owner)?.self ?? file.world.graph.cell(OUTSIDE);
}

function callOf(file: FileAnalysis, node: ts.CallExpression | ts.NewExpression): Call {
  const { graph, containers } = file.world;
  const all = node.arguments ?? [];
  const firstSpread = all.findIndex(ts.isSpreadElement);
  const argumentNodes = firstSpread < 0 ? [...all] : all.slice(0, firstSpread);
  const args = argumentNodes.map((argument) => file.evaluate(argument));
  const later = all
    .slice(args.length)
    .map((argument) =>
      ts.isSpreadElement(argument)
        ? containers.items(file.evaluate(argument.expression), argument)
        : file.evaluate(argument),
    );
  const spread = firstSpread < 0 ? undefined : later.reduce((a, b) => graph.union(a, b));
  return {
    node,
    args,
    argumentNodes,
    spread,
    isDirect: true,
    isNew: ts.isNewExpression(node),
    result: new Cell(),
  };
}

function evaluateCall(file: FileAnalysis, node: ts.CallExpression): Cell {
  const { graph, heap, calls, containers } = file.world;
  const callee = unwrap(node.expression);
  if (isAccess(callee)) {
    const { receivers, key } = placeAccessed(file, callee);
    const call = callOf(file, node);
    const isSuper = callee.expression.kind === Kind.SuperKeyword;
    if (ts.isMetaProperty(callee.expression) && typeof key === 'string' && key.startsWith('glob')) {
      file.linker.exposePackage(file.source, node, node.arguments[0]);
    }
    const [name] = node.arguments;
    // `module.require`, `jest.requireActual` and their like load a module in ways that are not followed.
    if (
      typeof key === 'string' &&
      /^(?:import|require)(?:[A-Z]|$)/.test(key) &&
      name &&
      ts.isStringLiteralLike(name)
    ) {
      heap.escapes.cell(file.linker.importAll(name.text, node), node);
    }
    if (isSuper || (ts.isPropertyAccessExpression(callee) && ts.isPrivateIdentifier(callee.name))) {
      const self = isSuper ? selfAt(file, node) : file.world.expressions.get(callee.expression);
      calls.invoke(heap.load(receivers, key, callee), { ...call, self });
    } else {
      calls.invokeMethod(receivers, key, callee, call);
    }
    calls.ifUnanswered(
      call,
      () => {
        heap.escapes.cell(receivers, node);
        calls.invokeMethod(graph.cell(OUTSIDE), key, callee, call);
      },
      // An optional write whose receiver is never there yet is still a write.
      (value) => key !== 'writev' || value !== UNDEFINED,
    );
    return call.result;
  }
  if (callee.kind === Kind.ImportKeyword) {
    const names = calls.argument(callOf(file, node), 0);
    return containers.holding(file.linker.importDynamically(names, node), node, 'promise');
  }
  if (ts.isIdentifier(callee) && callee.text === 'eval') file.exposeScope(node);
  const isSuper = callee.kind === Kind.SuperKeyword;
  const callees = isSuper ? file.classes.get(thisOwner(node).parent)?.bases : file.evaluate(node.expression);
  const call = callOf(file, node);
  calls.invoke(callees ?? graph.cell(OUTSIDE), isSuper ? { ...call, self: selfAt(file, node) } : call);
  calls.ifUnanswered(call, () => calls.invoke(graph.cell(OUTSIDE), call));
  return call.result;
}

/** Reads a target, then stores what `change` makes of its value. The target's own parts are evaluated once. */
function update(file: FileAnalysis, target: ts.Expression, change: (old: Cell) => Cell): Cell {
  const { heap } = file.world;
  const inner = unwrap(target);
  if (!isAccess(inner)) {
    const value = change(file.evaluate(target));
    assign(file, inner, value);
    return value;
  }
  const { receivers, key } = placeAccessed(file, inner);
  const value = change(heap.load(receivers, key, inner));
  heap.store(receivers, key, value, inner);
  return value;
}

function convertToText(file: FileAnalysis, values: Cell, node: ts.Node): void {
  const { graph, calls } = file.world;
  graph.each(values, (value) => {
    if (value.kind !== 'instance' || value.role !== 'plain') return;
    const call = { node, args: [], argumentNodes: [], isDirect: false, result: new Cell() };
    for (const method of ['toString', '@@toPrimitive'])
      calls.invokeMethod(graph.cell(value), method, node, call);
  });
}

function evaluateBinary(file: FileAnalysis, node: ts.BinaryExpression): Cell {
  const { operators, heap } = file.world;
  const operator = node.operatorToken.kind;
  if (operator === Kind.EqualsToken) {
    const value = file.evaluate(node.right);
    assign(file, node.left, value);
    return value;
  }
  const combine = (left: Cell): Cell => {
    const right = file.evaluate(node.right);
    if (operator === Kind.PlusToken) convertToText(file, file.world.graph.union(left, right), node);
    if (operator === Kind.InKeyword) heap.markEnumerated(right);
    // A test for the option would silently change its answer at change 3.
    const isFeatureTest =
      operator === Kind.InKeyword && ts.isStringLiteralLike(node.left) && node.left.text === OPTION;
    if (isFeatureTest) file.mention(heap.load(right, OPTION, node), node);
    return operators.binary(
      operator,
      { node: unwrap(node.left), cell: left },
      { node: unwrap(node.right), cell: right },
    );
  };
  const { left } = node;
  return isAssignment(node) ? update(file, left, combine) : combine(file.evaluate(left));
}

function evaluateIdentifier(file: FileAnalysis, node: ts.Identifier): Cell {
  const { heap, graph, code } = file.world;
  const owner = node.text === 'arguments' ? code.get(thisOwner(node)) : undefined;
  if (!owner) return file.read(node);
  heap.escapes.cell(owner.allArguments, node);
  for (const parameter of owner.parameters) graph.add(parameter, OUTSIDE);
  return graph.cell(OUTSIDE);
}

/** Syntax that is not modelled: every expression in it escapes. */
function escapeParts(file: FileAnalysis, node: ts.Node): void {
  ts.forEachChild(node, (child) => {
    if (ts.isTypeNode(child)) return;
    const isExpression = ts.isIdentifier(child)
      ? file.scopes.bindingOf(child) !== undefined || ts.isJsxExpression(node)
      : ts.isExpression(child);
    if (isExpression) file.escape(child as ts.Expression);
    else escapeParts(file, child);
  });
}

export function evaluateExpression(file: FileAnalysis, node: ts.Expression): Cell {
  const { graph, heap, calls, containers, operators } = file.world;
  if (ts.isIdentifier(node)) return evaluateIdentifier(file, node);
  if (ts.isCallExpression(node)) return evaluateCall(file, node);
  if (ts.isBinaryExpression(node)) return evaluateBinary(file, node);
  if (ts.isNumericLiteral(node)) return graph.cell(graph.constant(Number(node.text)));
  if (ts.isStringLiteralLike(node)) return graph.cell(graph.constant(node.text));
  if (ts.isObjectLiteralExpression(node)) return graph.cell(defineObject(file, node));
  if (ts.isArrayLiteralExpression(node)) return graph.cell(defineArray(file, node));
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node))
    return graph.cell(defineFunction(file, node));
  if (ts.isClassExpression(node)) return graph.cell(defineClass(file, node));

  if (isWrapper(node) || ts.isExpressionWithTypeArguments(node)) return file.evaluate(node.expression);
  if (ts.isAwaitExpression(node)) return containers.awaited(file.evaluate(node.expression), node);
  if (isAccess(node)) {
    const { receivers, key } = placeAccessed(file, node);
    return file.mention(heap.load(receivers, key, node), node);
  }
  if (ts.isNewExpression(node)) {
    const constructors = file.evaluate(node.expression);
    const call = callOf(file, node);
    calls.invoke(constructors, call);
    calls.ifUnanswered(call, () => calls.invoke(graph.cell(OUTSIDE), call));
    return call.result;
  }
  if (ts.isConditionalExpression(node)) {
    file.observe(node.condition);
    return graph.union(file.evaluate(node.whenTrue), file.evaluate(node.whenFalse));
  }
  if (isIncrement(node)) {
    return update(file, node.operand, (cell) => (operators.observe({ node, cell }), graph.cell(PRIMITIVE)));
  }
  if (ts.isPrefixUnaryExpression(node)) {
    return operators.unary(node.operator, { node: unwrap(node.operand), cell: file.evaluate(node.operand) });
  }
  if (ts.isTemplateExpression(node)) {
    for (const span of node.templateSpans) convertToText(file, file.observe(span.expression), span);
    return graph.cell(PRIMITIVE);
  }
  if (ts.isTypeOfExpression(node) || ts.isVoidExpression(node)) {
    file.observe(node.expression);
    return graph.cell(ts.isVoidExpression(node) ? UNDEFINED : PRIMITIVE);
  }
  if (ts.isDeleteExpression(node)) {
    assign(file, node.expression, graph.cell(UNDEFINED));
    return graph.cell(...BOOLEANS);
  }
  switch (node.kind) {
    case Kind.TrueKeyword:
    case Kind.FalseKeyword:
      return graph.cell(graph.constant(node.kind === Kind.TrueKeyword));
    case Kind.NullKeyword:
      return graph.cell(graph.constant(null));
    case Kind.ThisKeyword:
      return selfAt(file, node);
    case Kind.SuperKeyword:
      return file.members.get(thisOwner(node))?.superMembers ?? graph.cell(OUTSIDE);
    default:
      if (ts.isMetaProperty(node) && node.keywordToken === Kind.NewKeyword && enclosingFunction(node)) {
        heap.escapes.cell(heap.load(selfAt(file, node), 'constructor', node), node);
      }
      if (ts.isTaggedTemplateExpression(node)) {
        // The parts of a tagged template are handed to the tag, and so is the tag's receiver.
        const tag = unwrap(node.tag);
        file.escape(isAccess(tag) ? tag.expression : tag);
        escapeParts(file, node.template);
      } else {
        escapeParts(file, node);
      }
      return graph.cell(OUTSIDE);
  }
}
