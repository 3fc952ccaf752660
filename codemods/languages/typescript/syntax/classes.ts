// What the syntax of a class, or of a constructor function, says about its members.
import { ts } from './ts.js';

import { addTo, remember } from '../../../model/collections.js';
import {
  constructorOf,
  fieldOfThis,
  hasModifier,
  isFunction,
  isStatic,
  nameIn,
  surelyAssigns,
  thisOwner,
  visit,
} from './nodes.js';
import { bindingOf, fixedInitializer } from './scopes.js';

const declarations = new WeakMap<ts.Node, Map<string | undefined, ts.Node[]>>();

/** The members and parameter properties that a class declares, by name. Computed names are under `undefined`. */
export function declaredMembers(node: ts.ClassLikeDeclaration): ReadonlyMap<string | undefined, ts.Node[]> {
  return remember(declarations, node, () => {
    const table = new Map<string | undefined, ts.Node[]>();
    const properties = constructorOf(node)?.parameters.filter(isParameterProperty) ?? [];
    for (const member of [...node.members, ...properties])
      if (member.name) addTo(table, nameIn(member), member);
    return table;
  });
}

const isParameterProperty = (node: ts.Node): node is ts.ParameterDeclaration =>
  ts.isParameter(node) && ts.isParameterPropertyDeclaration(node, node.parent);

/** The class that declares `member`, which may be a parameter property. */
export const classOf = (member: ts.Node): ts.Node =>
  ts.isParameter(member) ? member.parent.parent : member.parent;

/** `File.prototype`, or a constant that holds it. */
export const isPrototype = (node: ts.Node): boolean =>
  (fixedInitializer(bindingOf(node)) ?? node).getText().endsWith('.prototype');

export const isDecorated = (node: ts.Node): boolean => hasModifier(node, ts.SyntaxKind.Decorator);

/** Whether the users of a published package are taken to keep away from a member. */
export function isPrivate(name: string, definitions: readonly ts.Node[]): boolean {
  const isMarked = (node: ts.Node): boolean =>
    hasModifier(node, ts.SyntaxKind.PrivateKeyword) ||
    /\/\*\*(?:(?!\*\/)[^])*@private\b/.test(node.getSourceFile().text.slice(node.pos, node.getStart()));
  return /^[#_]/.test(name) || definitions.some(isMarked);
}

/** Whether every object that `maker` constructs has been given the field `name` by the time it returns. */
export function constructorSets(maker: ts.Node, name: string): boolean {
  const code = ts.isClassLike(maker) ? constructorOf(maker) : maker;
  const body = code && isFunction(code) ? code.body : undefined;
  return (
    body !== undefined && ts.isBlock(body) && surelyAssigns(body, (target) => fieldOfThis(target) === name)
  );
}

const selves = new WeakMap<ts.SourceFile, Map<ts.Node, ts.Node[]>>();

/** Each `this` and `super` whose meaning `owner` gives, which is a function, a class member or a file. */
export function selfReferences(owner: ts.Node): readonly ts.Node[] {
  const source = owner.getSourceFile();
  const table = remember(selves, source, () => {
    const found = new Map<ts.Node, ts.Node[]>();
    visit(source, (node) => {
      const isSelf = node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword;
      if (isSelf) addTo(found, thisOwner(node), node);
    });
    return found;
  });
  return table.get(owner) ?? [];
}

/** The `this` and `super` in a class that mean an instance, or else those that mean the class. */
export function selfReferencesIn(node: ts.ClassLikeDeclaration, ofClass: boolean): ts.Node[] {
  return node.members.filter((member) => isStatic(member) === ofClass).flatMap(selfReferences);
}

/** The class of whose instances `this` is one at `node`, or else the plain function that gives `this` its meaning. */
export function makerOfThis(node: ts.Node): ts.Node | undefined {
  const owner = thisOwner(node);
  if (ts.isFunctionDeclaration(owner) || ts.isFunctionExpression(owner)) return owner;
  return ts.isClassElement(owner) && !isStatic(owner) && ts.isClassLike(owner.parent)
    ? owner.parent
    : undefined;
}

export const isSuperCall = (node: ts.Node): node is ts.CallExpression =>
  ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.SuperKeyword;
