import { ts } from 'ts-morph';

import {
  contains,
  fieldOfThis,
  type FunctionNode,
  hasModifier,
  isFunction,
  isOperation,
  parametersOf,
  surelyAssigns,
  unwrap,
  visit,
} from '../syntax/nodes.js';
import { isFixed } from '../syntax/scopes.js';
import { keyOf } from './expressions.js';
import type { FileAnalysis } from './file-analysis.js';
import { Cell } from './graph.js';
import { bind, withDefault } from './patterns.js';
import { type Code, type Instance, OUTSIDE, UNDEFINED } from './values.js';

export function createCode(file: FileAnalysis, node: Code['node'], self = new Cell()): Code {
  const { graph, heap, containers } = file.world;
  const returned = new Cell();
  let result = returned;
  if (isFunction(node) && node.asteriskToken) {
    heap.escapes.cell(returned, node);
    result = graph.cell(OUTSIDE);
  } else if (hasModifier(node, ts.SyntaxKind.AsyncKeyword)) {
    result = containers.holding(returned, node, 'promise');
  }
  const positional = isFunction(node)
    ? parametersOf(node).filter((parameter) => !parameter.dotDotDotToken)
    : [];
  const parameters = positional.map(() => new Cell());
  const code: Code = {
    node,
    parameters,
    rest: new Cell(),
    allArguments: new Cell(),
    self,
    returned,
    echoed: new Set(),
    result,
    calls: [],
  };
  file.world.code.set(node, code);
  // Code that nothing in view calls is there for someone else.
  graph.asLastResort(() => {
    if (code.calls.length > 0) return;
    for (const input of [...parameters, code.rest]) if (input.values.length === 0) graph.add(input, OUTSIDE);
    if (self.values.length === 0 && self.inputs.length === 0) graph.add(self, OUTSIDE);
  });
  return code;
}

function endsAbruptly(statement: ts.Statement | undefined): boolean {
  if (!statement) return false;
  if (ts.isBlock(statement)) return statement.statements.some(endsAbruptly);
  if (ts.isIfStatement(statement))
    return endsAbruptly(statement.thenStatement) && endsAbruptly(statement.elseStatement);
  if (ts.isTryStatement(statement))
    return (
      endsAbruptly(statement.tryBlock) && endsAbruptly(statement.catchClause?.block ?? statement.tryBlock)
    );
  if (ts.isSwitchStatement(statement)) {
    const { clauses } = statement.caseBlock;
    return (
      clauses.some(ts.isDefaultClause) &&
      !contains(statement, ts.isBreakStatement) &&
      (clauses.at(-1)?.statements.some(endsAbruptly) ?? false)
    );
  }
  return ts.isReturnStatement(statement) || ts.isThrowStatement(statement);
}

function lastOperand(node: ts.Expression): ts.Expression {
  const inner = unwrap(node);
  return isOperation(inner, ts.SyntaxKind.CommaToken) ? lastOperand(inner.right) : inner;
}

export function analyseReturn(file: FileAnalysis, code: Code, expression: ts.Expression | undefined): void {
  const { graph } = file.world;
  const value = expression ? file.evaluate(expression) : graph.cell(UNDEFINED);
  const binding = expression && file.scopes.bindingOf(lastOperand(expression));
  const parameters = isFunction(code.node) ? parametersOf(code.node) : [];
  const index = parameters.findIndex(
    (each) => each === binding?.declaration && !each.initializer && !each.dotDotDotToken,
  );
  const mayBeChanged =
    !binding || !isFixed(binding) || ['arguments', 'eval'].some((name) => file.scopes.globals.has(name));
  if (index < 0 || mayBeChanged || code.result !== code.returned) graph.flow(value, code.returned);
  else code.echoed.add(index);
}

export function analyseBody(file: FileAnalysis, node: FunctionNode, code: Code): void {
  const { graph, containers } = file.world;
  parametersOf(node).forEach((parameter, index) => {
    const argument = code.parameters[index] ?? containers.holding(code.rest, parameter);
    bind(file, parameter.name, withDefault(file, argument, parameter.initializer), parameter);
  });
  if (!node.body) return;
  if (!ts.isBlock(node.body)) return analyseReturn(file, code, node.body);
  file.analyse(node.body);
  // A declared return type is the compiler's word that the end is not reached without a value.
  const isPromised =
    node.type !== undefined && !/\b(?:void|undefined|any|unknown)\b/.test(node.type.getText());
  if (!isPromised && !endsAbruptly(node.body)) graph.add(code.returned, UNDEFINED);
}

/** The fields that a constructor always sets. */
export function fieldsSetBy(constructor: FunctionNode | undefined): Set<string> {
  const fields = new Set<string>();
  const body = constructor?.body;
  if (!body || !ts.isBlock(body)) return fields;
  const mentioned = new Set<string | undefined>();
  visit(body, (node) => !isFunction(node) && void mentioned.add(fieldOfThis(node)));
  for (const name of mentioned) {
    if (name !== undefined && surelyAssigns(body, (target) => fieldOfThis(target) === name)) fields.add(name);
  }
  return fields;
}

/** The object that a function is. */
export function functionObject(file: FileAnalysis, code: Code, bases?: Cell): Instance {
  const { graph, heap } = file.world;
  const object = heap.create(code.node);
  object.code = code;
  heap.inherit(object, bases ?? graph.cell(heap.functionPrototype ?? OUTSIDE));
  return object;
}

/** Gives a constructor its `prototype`, and returns that. */
export function definePrototype(
  file: FileAnalysis,
  constructor: Instance,
  fields: Iterable<string>,
): Instance {
  const { graph, heap } = file.world;
  const prototype = heap.create(constructor.node);
  prototype.isReadOnly = true;
  prototype.constructorOf = constructor;
  heap.define(constructor, 'prototype', graph.cell(prototype), constructor.node);
  for (const name of fields) heap.property(prototype, name).presence = 'certain';
  return prototype;
}

export function defineFunction(
  file: FileAnalysis,
  node: ts.FunctionDeclaration | ts.FunctionExpression | ts.ArrowFunction,
): Instance {
  const code = createCode(file, node);
  const object = functionObject(file, code);
  if (!ts.isArrowFunction(node)) definePrototype(file, object, fieldsSetBy(node));
  if (ts.isFunctionExpression(node) && node.name) file.write(node.name, file.world.graph.cell(object));
  analyseBody(file, node, code);
  return object;
}

/** Puts a method or an accessor on `owner`. `self` is what it surely may be called on. */
export function defineMember(
  file: FileAnalysis,
  owner: Instance,
  node: ts.MethodDeclaration | ts.AccessorDeclaration,
  self: Cell,
  superMembers: Cell,
): void {
  const { graph, heap } = file.world;
  const code = createCode(file, node, graph.union(self));
  const key = keyOf(file, node.name);
  file.members.set(node, { self: code.self, superMembers });
  if (ts.isMethodDeclaration(node)) {
    heap.define(owner, key, graph.cell(functionObject(file, code)), node);
  } else {
    heap.define(owner, key, ts.isGetAccessor(node) ? code.result : new Cell(), node);
    if (typeof key === 'string') heap.property(owner, key).accessors.push(code);
    else heap.escapes.value(functionObject(file, code), node);
    if (typeof key !== 'string') heap.escapes.value(owner, node);
  }
  analyseBody(file, node, code);
}
