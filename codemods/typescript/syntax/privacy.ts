import { ts } from 'ts-morph';

import { remember } from '../../collections.js';
import { constructorOf, fieldOfThis, hasModifier, thisOwner } from './nodes.js';

const known = new WeakMap<ts.Node, ReadonlySet<string>>();

/** Whether the class that `node` is or constructs marks `name` as `private`. A decorator may undo that. */
export function declaresPrivate(node: ts.Node, name: string | undefined): boolean {
  const owner = ts.isConstructorDeclaration(node) ? node.parent : node;
  if (name === undefined || !ts.isClassLike(owner)) return false;
  const isPrivate = (member: ts.Node): boolean =>
    hasModifier(member, ts.SyntaxKind.PrivateKeyword) && !hasModifier(member, ts.SyntaxKind.Decorator);
  return remember(known, owner, () => {
    const members = [...owner.members, ...(constructorOf(owner)?.parameters ?? [])].filter(isPrivate);
    return new Set(members.flatMap((member) => member.name?.getText() ?? []));
  }).has(name);
}

/** Whether `node` declares a `private` member, or is `this.name` for one. */
export function isPrivateMember(node: ts.Node): boolean {
  const name = fieldOfThis(node);
  if (name === undefined) return hasModifier(node, ts.SyntaxKind.PrivateKeyword);
  const member = thisOwner(node);
  return ts.isClassElement(member) && declaresPrivate(member.parent, name);
}
