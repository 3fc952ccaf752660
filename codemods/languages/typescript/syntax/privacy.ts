import { ts } from 'ts-morph';

import { remember } from '../../../model/collections.js';
import { constructorOf, fieldOfThis, hasModifier, thisOwner } from './nodes.js';
import { bindingOf } from './scopes.js';

const known = new WeakMap<ts.Node, ReadonlySet<string>>();

/** Whether the class that `node` is or constructs marks `name` as `private`. A decorator may undo that. */
export function declaresPrivate(node: ts.Node, name: string): boolean {
  const owner = ts.isConstructorDeclaration(node) ? node.parent : node;
  if (!ts.isClassLike(owner)) return false;
  const isPrivate = (member: ts.Node): boolean =>
    hasModifier(member, ts.SyntaxKind.PrivateKeyword) && !hasModifier(member, ts.SyntaxKind.Decorator);
  return remember(known, owner, () => {
    const members = [...owner.members, ...(constructorOf(owner)?.parameters ?? [])].filter(isPrivate);
    return new Set(members.flatMap((member) => member.name?.getText() ?? []));
  }).has(name);
}

/** Whether `node` is `this.name`, or `Class.name`, for a `private` member. */
export function isPrivateMember(node: ts.Node): boolean {
  if (!ts.isPropertyAccessExpression(node)) return false;
  const owner =
    fieldOfThis(node) === undefined ? bindingOf(node.expression)?.declaration : thisOwner(node).parent;
  return owner !== undefined && declaresPrivate(owner, node.name.text);
}
