import { ts } from 'ts-morph';

import { baseClassOf, constructorOf, hasModifier, isFunction, isStatic } from '../syntax/nodes.js';
import { keyOf } from './expressions.js';
import type { FileAnalysis } from './file-analysis.js';
import {
  analyseBody,
  createCode,
  defineMember,
  definePrototype,
  fieldsSetBy,
  functionObject,
} from './functions.js';
import { Cell } from './graph.js';
import { ABSENT, type Instance, UNDEFINED } from './values.js';

function decoratorsOf(node: ts.Node): readonly ts.Decorator[] {
  const own = ts.canHaveDecorators(node) ? (ts.getDecorators(node) ?? []) : [];
  const parts = ts.isClassLike(node) ? node.members : isFunction(node) ? node.parameters : [];
  return [...own, ...parts.flatMap(decoratorsOf)];
}

export function defineClass(file: FileAnalysis, node: ts.ClassLikeDeclaration): Instance {
  const { graph, heap, calls } = file.world;
  const constructor = constructorOf(node);
  const self = new Cell();
  // A class that is only ever extended has no instances of its own; one that nothing in view makes may have.
  graph.asLastResort(
    () => self.values.some(({ kind }) => kind === 'instance') || calls.instanceOf(object, code),
  );
  const code = createCode(file, constructor ?? node, self);
  const base = baseClassOf(node);
  const bases = base ? file.evaluate(base) : new Cell();
  const object = functionObject(file, code, base && bases);
  const setFields = fieldsSetBy(constructor);
  const prototype = definePrototype(file, object, setFields);

  const privates = heap.create(node);
  const statics = graph.cell(object);

  const inherited = heap.load(bases, 'prototype', node);
  file.classes.set(node, { privates, bases });
  if (base) {
    heap.inherit(prototype, inherited);
    if (!constructor) code.base = bases;
    graph.each(bases, (value) => {
      // What a base class does with `this`, it does with this class's instances too.
      if (value.kind === 'instance' && value.code) graph.flow(code.self, value.code.self);
      else heap.escapes.cell(code.self, base, value.kind === 'unknown' ? value : undefined);
    });
  }
  if (ts.isClassExpression(node) && node.name) file.write(node.name, statics);

  const defineField = (name: ts.PropertyName, value: Cell, at: ts.Node): void => {
    const key = keyOf(file, name);
    if (ts.isPrivateIdentifier(name)) return heap.define(privates, key, value, at);
    if (isStatic(at)) return heap.define(object, key, value, at);
    heap.eachName(key, (each) => each !== undefined && heap.markPresent(prototype, each));
    heap.store(code.self, key, value, at);
  };

  for (const member of node.members) {
    const receivers = isStatic(member) ? statics : self;
    const superMembers = isStatic(member) ? bases : inherited;
    file.members.set(member, { self: receivers, superMembers });
    if (ts.isPropertyDeclaration(member)) {
      if (
        hasModifier(member, ts.SyntaxKind.DeclareKeyword) ||
        hasModifier(member, ts.SyntaxKind.AbstractKeyword)
      )
        continue;
      const unset = member.exclamationToken ? ABSENT : UNDEFINED;
      const value = member.initializer
        ? file.evaluate(member.initializer)
        : graph.cell(...(setFields.has(member.name.getText()) ? [] : [unset]));
      defineField(member.name, value, member);
    } else if (ts.isClassStaticBlockDeclaration(member)) {
      file.analyse(member.body);
    } else if ((ts.isMethodDeclaration(member) || ts.isAccessor(member)) && member.body) {
      const owner = ts.isPrivateIdentifier(member.name) ? privates : isStatic(member) ? object : prototype;
      defineMember(file, owner, member, receivers, superMembers);
    }
  }
  if (constructor) analyseBody(file, constructor, code);
  for (const parameter of constructor?.parameters ?? []) {
    if (ts.isParameterPropertyDeclaration(parameter, parameter.parent))
      defineField(parameter.name, file.lookUp(parameter.name), parameter);
  }

  // A decorator may replace or reach anything in the class.
  for (const decorator of decoratorsOf(node)) {
    file.escape(decorator.expression);
    const isOnPrivate =
      ts.isClassElement(decorator.parent) &&
      decorator.parent.name &&
      ts.isPrivateIdentifier(decorator.parent.name);
    for (const value of [object, calls.instanceOf(object, code), ...(isOnPrivate ? [privates] : [])])
      heap.escapes.value(value, decorator);
  }
  return object;
}
