// What code out of view may do with a member.
import { Transform } from 'node:stream';
import { isDecorated, isPrivate } from '../syntax/classes.js';
import { isModuleExports } from '../syntax/loads.js';
import { hasModifier, isFunction, isOperation, unwrap, wrapped } from '../syntax/nodes.js';
import { ts } from '../syntax/ts.js';
import { definitionsOf, ownerTrail, readsOf, storesTo } from './accesses.js';
import { methodsIn } from './declarations.js';
import { type Escape, type Flow, type Member, memberOf } from './flow.js';
import { templateUsing } from './markup.js';
import { isContainer, type Thing } from './values.js';
import { ANY, COPY, isNode, type Store, WHOLE } from './wiring.js';

const Kind = ts.SyntaxKind;

/** Methods that the language calls by itself. */
const PROTOCOL = /^(?:@@\w+$|(?:then|toString|valueOf|toJSON|handleEvent|next)$)/;

/** The escapes by which code out of view may read a member, or call it, and by which it may assign it. */
export interface Exposure {
  readonly read?: Escape;
  readonly assigned?: Escape;
}

const givenBy = ({ value, at }: Store): ts.Node | undefined => {
  const { parent } = wrapped(at);
  return isNode(value) ? value : isOperation(parent, Kind.EqualsToken) ? unwrap(parent.right) : undefined;
};

/** Exports and frozen literals, whose members nobody else replaces. */
function isReadOnly({ form, node }: Thing): boolean {
  if (form !== 'object') return form === 'module';
  const { parent } = wrapped(node);
  if (isOperation(parent, Kind.EqualsToken))
    return isModuleExports(parent.left) || /\.prototype$/.test(parent.left.getText());
  return ts.isCallExpression(parent) && parent.expression.getText() === 'Object.freeze';
}

/**
 * The rules of "What is out of view" in docs/migrating.md. Plain data is handed over with all that it holds. An owner,
 * which is an instance or a literal with methods, is not: a package only calls its methods, and the platform only
 * those that it knows. A member that nothing in view reads must be there for them, though.
 */
export function exposureOfMember(flow: Flow, member: Member): Exposure {
  const { owner, name } = member;
  const definitions = definitionsOf(flow, member).filter(({ key }) => key !== COPY);
  const nodes = definitions.map(({ at }) => at);
  const decorated = nodes.find(
    (node) => !ts.isParameter(node) && ts.isClassElement(node) && isDecorated(node),
  );
  if (decorated)
    return { read: { at: decorated, to: 'package' }, assigned: { at: decorated, to: 'package' } };
  if (name.startsWith('#')) return {};
  if (PROTOCOL.test(name) && nodes[0] && owner.form !== 'list')
    return { read: { at: nodes[0], to: 'package' } };
  const { escapes, places } = ownerTrail(flow, member);
  if (escapes.length === 0) return {};

  const isHidden = isPrivate(name, nodes) && owner.form !== 'module' && !isContainer(owner);
  const template =
    isHidden || isContainer(owner) || owner.form === 'module' || name.startsWith('[')
      ? undefined
      : templateUsing(flow, member);
  const isMethod = (): boolean =>
    [...definitions, ...storesTo(flow, member)].map(givenBy).some((node) => node && isFunction(node));
  const isClone = ts.isCallExpression(owner.node) && /^Object\.create\((?!null)/.test(owner.node.getText());
  const isUnread = (): boolean =>
    !(isClone && isHidden) && readsOf(flow, member).length === 0 && flow.solver.isLastResort();
  const isOwner = (): boolean =>
    owner.form === 'instance' ||
    owner.form === 'class' ||
    owner.form === 'function' ||
    isClone ||
    (ts.isObjectLiteralExpression(owner.node) &&
      (methodsIn(owner.node).length > 0 ||
        definitionsOf(flow, memberOf(owner, ANY)).some(({ value }) => isNode(value) && isFunction(value))) &&
      (isMethod() || readsOf(flow, member).some(({ holder }) => places.has(holder))));
  const hasFullAccess = ({ to, names, isGuess }: Escape): boolean => {
    if (name === ANY || name === WHOLE || isContainer(owner)) return true;
    if (to === 'anyone') return names?.has(name) ?? true;
    if (to === 'unfollowed') return !isHidden || owner.form !== 'instance';
    return to === 'users' ? !isHidden : !isGuess && !isOwner();
  };
  const mayCall = ({ to }: Escape): boolean =>
    nodes.some(
      (node) => hasModifier(node, Kind.OverrideKeyword) && to !== 'users' && !ts.isFunctionLike(node),
    ) ||
    (isMethod() && ((to === 'package' && !isHidden) || (to !== 'users' && name in Transform.prototype))) ||
    (!nodes.some((node) => hasModifier(node, Kind.PrivateKeyword)) && isUnread());
  const byTemplate: Escape | undefined = template && { at: template, to: 'anyone', names: new Set([name]) };
  const full = escapes.find(hasFullAccess) ?? (byTemplate && !isMethod() ? byTemplate : undefined);
  const isFixed =
    isReadOnly(owner) ||
    (full?.to === 'users' && nodes.some((node) => hasModifier(node, Kind.ReadonlyKeyword)));
  const isGained =
    definitions.length === 0 &&
    name !== WHOLE &&
    owner.form !== 'threads' &&
    storesTo(flow, member).length === 0;
  return {
    read: full ?? byTemplate ?? escapes.find((escape) => !escape.names && mayCall(escape)),
    assigned: isFixed && !(isGained && owner.form === 'object') ? undefined : full,
  };
}
