// The places that read and assign a member. They are found by following its owner for a short way; where that gets
// out of view or travels far, they are all the accesses by the member's name that cannot be shown to be of another's.

import { ts } from '../syntax/ts.js';

import { closure, remember } from '../../../model/collections.js';
import { classOf, declaredMembers, isPrivate } from '../syntax/classes.js';
import { isEsExport, isModuleExports, knownPartOf } from '../syntax/loads.js';
import { baseClassOf, hasModifier, visit } from '../syntax/nodes.js';
import { occurrencesIn } from '../syntax/occurrences.js';
import { fileOf } from '../syntax/parse.js';
import { annotatedInstances, annotationOf, namedBy } from './annotations.js';
import { accessesNamed, isNamedAsData, isSpelt } from './by-name.js';
import { lineageOf, subclassesOf } from './calls.js';
import { type Flow, type Member, memberOf, type Trail } from './flow.js';
import { keysMeet, namesOf } from './keys.js';
import { isContainer, isImported, isThing, type Thing, thing, type Value } from './values.js';
import { ANY, COPY, isNode, type Place, type Read, type Store, WHOLE } from './wiring.js';

/** The steps that may go into showing that an access is of another object. */
const FILTER_STEPS = 400;

export const ownerTrail = (flow: Flow, member: Member): Trail =>
  flow.trailOf(member.owner.form === 'threads' || ts.isSourceFile(member.owner.node) ? member : member.owner);
const isOwnName = ({ name, owner }: Member): boolean => name.startsWith('#') && ts.isClassLike(owner.node);

export function isRelated(flow: Flow, a: Thing, b: Thing): boolean {
  if (a.form !== b.form || (a.form !== 'instance' && a.form !== 'class')) return a === b;
  return lineageOf(flow, a.node).includes(b.node) || lineageOf(flow, b.node).includes(a.node);
}

/** Whether `holder` may hold an object that got out of view, unless its declaration or its values show another. */
function mayHold(flow: Flow, holder: Place, owner: Thing): boolean {
  const mayBe = (value: Value): boolean =>
    isThing(value) ? isRelated(flow, value, owner) : value.kind === 'unknown' && !isImported(value);
  const byType = (): boolean => {
    const type = isNode(holder) ? annotationOf(holder) : undefined;
    const instances = annotatedInstances(flow, type);
    if (instances.length > 0) return instances.some(mayBe);
    const isForeign = namedBy(flow, type).some(
      (value) => value.kind === 'runtime' || (value.kind === 'unknown' && isImported(value)),
    );
    return !isForeign || !ts.isClassLike(owner.node) || owner.node.heritageClauses !== undefined;
  };
  return [byType, () => flow.valuesOf(holder).some(mayBe)].every(
    (test) => flow.solver.attempt(FILTER_STEPS, test) ?? true,
  );
}

const isDeclaredPrivate = ({ owner, name }: Member): boolean =>
  ts.isClassLike(owner.node) &&
  (declaredMembers(owner.node).get(name) ?? []).some((each) =>
    hasModifier(each, ts.SyntaxKind.PrivateKeyword),
  );

/** The owner may be in the project's own code at places that its trail does not list. */
export const isCutShort = ({ escapes }: Trail): boolean =>
  escapes.some(({ isGuess, to }) => isGuess || to === 'unfollowed');

const isRead = (link: Read | Store): link is Read => 'kind' in link;

/** The accesses by name that may be of `member`, if its owner's trail does not show them all. */
function strayAccesses(flow: Flow, member: Member, trail: Trail, use: 'read' | 'store'): (Read | Store)[] {
  const { owner, name } = member;
  if (
    trail.escapes.length === 0 ||
    !isSpelt(name) ||
    isContainer(owner) ||
    owner.form === 'module' ||
    owner.form === 'threads'
  )
    return [];
  const named = accessesNamed(flow, {
    name,
    use,
    privateTo: isDeclaredPrivate(member) ? fileOf(owner.node) : undefined,
  });
  const isCut = isCutShort(trail);
  const links = [
    ...(use === 'read' ? named.reads : named.stores),
    ...(isCut ? named.onPlainThis.filter((link) => isRead(link) === (use === 'read')) : []),
  ];
  // `Object.assign(owner, { name })` assigns by name too.
  const copies = named.declarations.flatMap(({ parent }) =>
    use === 'store' &&
    ts.isCallExpression(parent.parent) &&
    parent.parent.expression.getText() === 'Object.assign'
      ? flow.wiringOf(parent.parent).stores.filter(({ value }) => value === parent)
      : [],
  );
  flow.solver.spend(links.length / 10);
  // A trail that is cut short may have reached a holder, and not yet the access on it.
  const listed = new Set<Read | Store>(use === 'read' ? trail.reads : trail.stores);
  return [...links, ...copies].filter(
    (link) => !listed.has(link) && (trail.places.has(link.holder) || mayHold(flow, link.holder, owner)),
  );
}

const privateAccesses = new WeakMap<ts.Node, ts.PropertyAccessExpression[]>();

function ownAccesses(flow: Flow, { owner, name }: Member): (Read | Store)[] {
  const all = remember(privateAccesses, owner.node, () => {
    const found: ts.PropertyAccessExpression[] = [];
    visit(
      owner.node,
      (node) =>
        void (ts.isPropertyAccessExpression(node) && ts.isPrivateIdentifier(node.name) && found.push(node)),
    );
    return found;
  });
  return all
    .filter((access) => access.name.text === name)
    .flatMap((access) => [...flow.wiringOf(access).reads, ...flow.wiringOf(access).stores])
    .filter(({ holder }) => flow.valuesOf(holder).includes(owner));
}

/** The declarations that give `member` a value when its owner is made, in its class or in one related to that. */
export function definitionsOf(
  flow: Flow,
  member: Member,
  use: 'override' | 'accessor' = 'override',
): Store[] {
  const { owner, name } = member;
  const definedIn = (node: ts.Node): Store[] => {
    const { definitions } = flow.wiringOf(node);
    const isAll = name === ANY || isContainer(owner);
    const named = definitions.get(name) ?? [];
    // A class does not declare one member twice, by its name and by a computed key.
    const isDeclared = ts.isClassLike(owner.node) && declaredMembers(owner.node).has(name);
    const unnamed = (definitions.get(ANY) ?? []).filter(({ key }) => !isDeclared || key === COPY);
    const candidates = isAll ? [...definitions.values()].flat() : [...named, ...unnamed];
    const isOwn = ({ holder }: Store): boolean =>
      flow.valuesOf(holder).some((each) => isThing(each) && each.form === owner.form);
    return candidates.filter(
      (store) =>
        isOwn(store) &&
        (store.key === COPY || namesOf(flow, store.key).some((key) => keysMeet(owner, key, name))),
    );
  };
  if (owner.form === 'threads' || ts.isParameter(owner.node)) return [];
  const own = definedIn(owner.node);
  if (owner.form !== 'instance' || isOwnName(member)) return own;
  const isMethod = own.some(({ at }) => ts.isFunctionLike(at));
  const inherited = isMethod && name !== ANY ? [] : lineageOf(flow, owner.node).slice(1).flatMap(definedIn);
  if (isDeclaredPrivate(member)) return own;
  const trail = ownerTrail(flow, member);
  const isCut = isCutShort(trail);
  const heirs = isCut
    ? (isSpelt(name) ? accessesNamed(flow, { name, use }).declarations : [])
        .map(classOf)
        .filter(
          (node) =>
            ts.isClassLike(node) &&
            node !== owner.node &&
            baseClassOf(node) &&
            (flow.solver.attempt(FILTER_STEPS, () => lineageOf(flow, node).includes(owner.node)) ?? true),
        )
    : [
        ...closure([owner.node], (node) =>
          subclassesOf(flow, thing(ts.isClassLike(node) ? 'class' : 'function', node)),
        ),
      ].slice(1);
  return [...own, ...inherited, ...[...new Set(heirs)].flatMap(definedIn)];
}

/** Whether `link` is under the member's key. A computed key finds an instance's member only if it can be told its name. */
function isOfMember(flow: Flow, { owner, name }: Member, link: Read | Store): boolean {
  const keys = namesOf(flow, link.key);
  if (link.key === COPY) return !isContainer(owner) && name !== WHOLE;
  if (!keys.some((key) => keysMeet(owner, key, name))) return false;
  // `on${event}` is not `log`.
  if (
    typeof link.key !== 'string' &&
    isSpelt(name) &&
    !isContainer(owner) &&
    !name.startsWith(knownPartOf(link.key).text)
  )
    return false;
  if (keys.includes(name) || name === ANY || owner.form !== 'instance') return true;
  const declarations = ts.isClassLike(owner.node) ? (declaredMembers(owner.node).get(name) ?? []) : [];
  const isOpenToKeys =
    !isRead(link) && !isPrivate(name, declarations) && !declarations.some(ts.isFunctionLike);
  return isOpenToKeys || isNamedAsData(flow, name);
}

/** The assignments that may change `member` after its owner was made, with the copies onto its owner. */
export function storesTo(flow: Flow, member: Member): Store[] {
  const { node } = member.owner;
  if (isOwnName(member)) return ownAccesses(flow, member).filter((link): link is Store => !isRead(link));
  if (ts.isEnumDeclaration(node) || (ts.isSourceFile(node) && node.statements.some(isEsExport))) return [];
  // Only a module itself can assign its `module.exports`, so its importers need not be followed.
  if (ts.isSourceFile(node) && member.name === WHOLE)
    return occurrencesIn(node, 'exports').flatMap(({ parent }) =>
      isModuleExports(parent) ? flow.wiringOf(parent).stores : [],
    );
  const trail = ownerTrail(flow, member);
  return [
    ...trail.stores.filter((store) => isOfMember(flow, member, store)),
    ...(strayAccesses(flow, member, trail, 'store') as Store[]),
  ];
}

/** All that gives `member` a value, at first or later. */
export const sourcesOf = (flow: Flow, member: Member): Store[] => [
  ...definitionsOf(flow, member),
  ...storesTo(flow, member),
];

export function readsOf(flow: Flow, member: Member): Read[] {
  if (isOwnName(member)) return ownAccesses(flow, member).filter(isRead);
  const trail = ownerTrail(flow, member);
  return [
    ...trail.reads.filter((read) => isOfMember(flow, member, read)),
    ...(strayAccesses(flow, member, trail, 'read') as Read[]),
  ];
}

/** Whether nothing but the name suggests that `read` is of `member`. */
export function isByNameAlone(flow: Flow, member: Member, { holder }: Read): boolean {
  if (isOwnName(member) || ownerTrail(flow, member).places.has(holder)) return false;
  const isOwner = (value: Value): boolean => isThing(value) && isRelated(flow, value, member.owner);
  const isShown = (): boolean =>
    annotatedInstances(flow, isNode(holder) ? annotationOf(holder) : undefined).some(isOwner) ||
    flow.valuesOf(holder).some(isOwner);
  return !flow.solver.attempt(FILTER_STEPS, isShown);
}

/** `member`, and the same member of each object that its owner is copied to or passed on by. */
export function withCopies(flow: Flow, member: Member): Member[] {
  const copiesOf = (each: Member): Member[] =>
    isOwnName(each) || (each.name === 'default' && each.owner.form === 'module')
      ? []
      : ownerTrail(flow, each).copies.flatMap(({ holder }) =>
          flow
            .valuesOf(holder)
            .filter(isThing)
            .map((owner) => memberOf(owner, each.name)),
        );
  return [...closure([member], copiesOf)];
}
