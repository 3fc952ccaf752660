// What a member may hold.

import { ts } from '../syntax/ts.js';

import { constructorSets, isPrivate } from '../syntax/classes.js';
import { isEsExport, specifierOf } from '../syntax/loads.js';
import { statementChanging } from '../syntax/nodes.js';
import { definitionsOf, isCutShort, ownerTrail, storesTo } from './accesses.js';
import { builtInNamed } from './built-ins.js';
import { argumentsOf, basesOf, lineageOf, resultOfCode } from './calls.js';
import { exposureOfMember } from './exposure.js';
import { type Flow, type Member, memberOf } from './flow.js';
import { namesOf } from './keys.js';
import {
  ABSENT,
  isContainer,
  isThing,
  isUnknown,
  MISSING,
  NOTHING,
  PRIMITIVE,
  type Thing,
  UNDEFINED,
  union,
  unknown,
  type Unknown,
  type Value,
  type Values,
} from './values.js';
import { ANY, COPY, isNode, type Store, WHOLE } from './wiring.js';

/** A module that cannot export `name` need not be parsed to see that it does not. */
export function mayLend(flow: Flow, at: ts.Node, name: string): boolean {
  const specifier = ts.isExportDeclaration(at) ? specifierOf(at) : undefined;
  if (!specifier || !ts.isStringLiteral(specifier) || name === ANY) return true;
  if (name === 'default' || name === WHOLE) return false;
  const { files } = flow.codebase.resolve(specifier.text, at);
  const texts = files.map((file) => flow.codebase.texts.of(file));
  return (
    files.length === 0 ||
    texts.some((text) => text.includes(name) || /export\s*\*|exports|[^\s -~]/.test(text))
  );
}

/** What the prototype of a base out of view may lend. As with `extends`, a member in view hides it. */
export const isInherited = ({ path }: Unknown): boolean => /\bprototype\b/.test(path);

function ownValuesOf(flow: Flow, holder: Value, name: string, at: ts.Node): Values {
  return isThing(holder) && !isContainer(holder)
    ? flow.valuesIn(memberOf(holder, name))
    : flow.load([holder], name, at);
}

/** What reading a member gives when nothing in view gives it a value. */
function inheritedValues(flow: Flow, { owner, name }: Member): Values {
  if (owner.form === 'module')
    return name === 'default' && ts.isSourceFile(owner.node) && !owner.node.statements.some(isEsExport)
      ? [owner]
      : NOTHING;
  if (name === 'default') return [owner];
  const bases =
    owner.form === 'instance' ? lineageOf(flow, owner.node).flatMap((node) => basesOf(flow, node)) : [];
  const foreign = bases.flatMap((base) =>
    isThing(base) ? [] : [unknown(owner.node, base.kind === 'unknown' ? base.from : 'unfollowed')],
  );
  if (foreign.length > 0) return union([NOTHING, ...foreign.map((each) => [each])]);
  const isCallable = owner.form === 'function' || owner.form === 'class';
  const known =
    builtInNamed(`${isCallable ? 'function' : 'object'}.${name}`) ?? builtInNamed(`promise.${name}`);
  return [
    known ??
      (isCallable && /^(?:name|length)$/.test(name)
        ? PRIMITIVE
        : name in Object.prototype
          ? unknown(owner.node, 'unfollowed')
          : MISSING),
  ];
}

/** The values of a member, with `MISSING` if its owner may lack it. */
export function traceMember(flow: Flow, member: Member): Values {
  const { owner, name } = member;
  const definitions = definitionsOf(flow, member);
  const lastOwn = definitions.filter(({ key }) => key === name).at(-1);
  const assignments = storesTo(flow, member);
  const isAssigned = assignments.some(({ key }) => key === name);
  // A method with a computed name, such as `[inspect.custom]`, is not a member that is assigned by its name.
  const isHidden = ({ key, at }: Store): boolean =>
    key === COPY
      ? lastOwn !== undefined && (owner.form !== 'object' || at.pos < lastOwn.at.pos)
      : isAssigned && ts.isMethodDeclaration(at) && namesOf(flow, key).includes(ANY);
  const stores = [...definitions.filter((store) => !isHidden(store)), ...assignments];
  const direct = stores.filter(({ key }) => key !== COPY);
  const hasAccessor = direct.some(({ at }) => ts.isAccessor(at));
  const own = direct.map(({ value, at }) =>
    ts.isGetAccessor(at)
      ? resultOfCode(flow, at)
      : (hasAccessor && !ts.isClassElement(at)) || ts.isSetAccessor(at)
        ? NOTHING
        : flow.valuesOf(value),
  );
  const copies = stores
    .filter((store) => store.key === COPY && mayLend(flow, store.at, name))
    .map((store) => {
      const sources = flow.valuesOf(store.value);
      const lent = sources.map((source) =>
        source.kind === 'constant' || source.kind === 'primitive'
          ? [MISSING]
          : ownValuesOf(flow, source, name, store.at),
      );
      return { store, values: union(lent) };
    });
  // Two `export *` never supply one name, and nobody else names what is private or replaces a method by a copy.
  const isSettled =
    owner.form === 'module' ||
    (owner.form !== 'object' &&
      (isPrivate(
        name,
        direct.map(({ at }) => at),
      ) ||
        direct.some(({ at }) => ts.isFunctionLike(at))));
  const copied = union(copies.map(({ values }) => values.filter((value) => value !== MISSING)));
  const known = union([
    ...own,
    copied.filter((value) => !isUnknown(value) || !(isSettled || isInherited(value))),
  ]);
  const stranger = owner.form === 'module' ? undefined : exposureOfMember(flow, member).assigned;
  // No search by name makes up for the assignments that a short trail misses.
  const isAnyMember =
    stranger && name === ANY && owner.form === 'instance' && isCutShort(ownerTrail(flow, member));
  const values = union([
    known,
    stranger ? [unknown(stranger.at, stranger.to, isAnyMember ? { isAnyMember } : {})] : NOTHING,
    itemsAddedByCalls(flow, owner),
  ]);
  if (isContainer(owner) || owner.form === 'threads' || name === WHOLE) return values;
  if (direct.length === 0 && known.length === 0)
    return flow.solver.isLastResort()
      ? union([values, copied, copied.length > 0 ? NOTHING : inheritedValues(flow, member)])
      : values;
  return union([values, mayLack(flow, member, stores, copies)]);
}

/** The arguments that make up a rest parameter, or that a promise is resolved with. */
function itemsAddedByCalls(flow: Flow, owner: Thing): Values {
  if (owner.form !== 'list') return NOTHING;
  if (ts.isParameter(owner.node)) return argumentsOf(flow, owner.node, true);
  const calls = ts.isNewExpression(owner.node) ? flow.trailOf(owner).calls : [];
  return union(
    calls.map(({ args: [first], rest }) =>
      (first ?? rest) ? flow.valuesOf(first ?? rest ?? owner.node) : [UNDEFINED],
    ),
  );
}

/** What stands for a member that is given its value only some time after its owner was made. */
function mayLack(
  flow: Flow,
  { owner, name }: Member,
  stores: readonly Store[],
  copies: readonly { store: Store; values: Values }[],
): Values {
  const isFromStart = ({ holder, at }: Store): boolean =>
    holder.kind === 'fixed' ||
    holder === owner.node ||
    (isNode(holder) ? /\.prototype$/.test(holder.getText()) : holder.kind === 'read') ||
    (owner.form === 'module' && (statementChanging(at) ?? at.parent).parent === owner.node);
  const isPresent =
    stores.some((store) => store.key === name && isFromStart(store)) ||
    copies.some(
      ({ store, values }) =>
        isFromStart(store) && !values.includes(MISSING) && !values.some(({ kind }) => kind === 'unknown'),
    ) ||
    (owner.form === 'instance' && lineageOf(flow, owner.node).some((maker) => constructorSets(maker, name)));
  if (isPresent || !flow.solver.isLastResort()) return NOTHING;
  return [owner.form === 'object' || owner.form === 'instance' ? MISSING : ABSENT];
}
