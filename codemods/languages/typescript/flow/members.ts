// What a member may hold, and what code out of view may do with it.
import { Transform } from 'node:stream';

import { ts } from '../syntax/ts.js';

import { OPTION } from '../names.js';
import { constructorSets, isDecorated, isPrivate } from '../syntax/classes.js';
import { isEsExport, isModuleExports, specifierOf } from '../syntax/loads.js';
import { hasModifier, isFunction, isOperation, statementChanging, unwrap, wrapped } from '../syntax/nodes.js';
import { isTypeScript } from '../syntax/parse.js';
import { definitionsOf, ownerTrail, readsOf, storesTo } from './accesses.js';
import { builtInNamed } from './built-ins.js';
import { argumentsOf, basesOf, lineageOf, resultOfCode } from './calls.js';
import { methodsIn } from './declarations.js';
import { type Escape, type Flow, type Member, memberOf } from './flow.js';
import { ownKey } from './keys.js';
import { templateUsing } from './markup.js';
import { memberOfRuntime, memberOfStream } from './runtime.js';
import { isOfThreads, THREADS } from './threads.js';
import {
  ABSENT,
  builtIn,
  type Constant,
  constant,
  isContainer,
  isNullish,
  isThing,
  isUnknown,
  NOTHING,
  PRIMITIVE,
  runtimeName,
  type Thing,
  thing,
  UNDEFINED,
  union,
  type Unknown,
  unknown,
  type Value,
  type Values,
  within,
} from './values.js';
import { ANY, COPY, isNode, ITEMS, type Store, WHOLE } from './wiring.js';

const Kind = ts.SyntaxKind;
/** The owner may not have the member at all. Unlike `undefined`, this is not passed on by a copy. */
const MISSING: Constant = { kind: 'constant', value: undefined };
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
export function exposureOf(flow: Flow, member: Member): Exposure {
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
  const isUnread = (): boolean => readsOf(flow, member).length === 0 && flow.solver.isLastResort();
  const isOwner = (): boolean =>
    owner.form === 'instance' ||
    owner.form === 'class' ||
    owner.form === 'function' ||
    (ts.isObjectLiteralExpression(owner.node) &&
      (methodsIn(owner.node).length > 0 ||
        definitionsOf(flow, memberOf(owner, ANY)).some(({ value }) => isNode(value) && isFunction(value))) &&
      (isMethod() || readsOf(flow, member).some(({ holder }) => places.has(holder))));
  const hasFullAccess = ({ to, names, isGuess }: Escape): boolean => {
    if (name === ANY || name === WHOLE || isContainer(owner)) return true;
    if (to === 'anyone') return names?.has(name) ?? true;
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
    read: full ?? byTemplate ?? escapes.find(mayCall),
    assigned: isFixed && !(isGained && owner.form === 'object') ? undefined : full,
  };
}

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
    isThing(base) ? [] : [unknown(owner.node, base.kind === 'unknown' ? base.from : 'anyone')],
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
          ? unknown(owner.node, 'anyone')
          : MISSING),
  ];
}

/** The values of a member, with `MISSING` if its owner may lack it. */
export function traceMember(flow: Flow, member: Member): Values {
  const { owner, name } = member;
  const definitions = definitionsOf(flow, member);
  const lastOwn = definitions.filter(({ key }) => key === name).at(-1);
  const isHidden = ({ key, at }: Store): boolean =>
    key === COPY && lastOwn !== undefined && (owner.form !== 'object' || at.pos < lastOwn.at.pos);
  const stores = [...definitions.filter((store) => !isHidden(store)), ...storesTo(flow, member)];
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
  const known = union([...own, copied.filter((value) => !isSettled || value.kind !== 'unknown')]);
  const isEsModule = ts.isSourceFile(owner.node) && owner.node.statements.some(isEsExport);
  const stranger =
    isEsModule || ts.isEnumDeclaration(owner.node) ? undefined : exposureOf(flow, member).assigned;
  const values = union([
    known,
    stranger ? [unknown(stranger.at, stranger.to)] : NOTHING,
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

/** Whether the compiler lets `at` use only the keys of this literal, since no annotation widens its type. */
function hasCheckedKeys({ node }: Thing, at: ts.Node): boolean {
  if (!ts.isObjectLiteralExpression(node) || !ts.isElementAccessExpression(at)) return false;
  const { parent } = wrapped(node);
  const isWidened = ts.isAssertionExpression(node.parent) && !ts.isConstTypeReference(node.parent.type);
  return ts.isVariableDeclaration(parent) && !parent.type && !isWidened && isTypeScript(at);
}

function loadFromContainer(flow: Flow, holder: Thing, name: string, at: ts.Node): Values {
  if (holder.form === 'map' && name === ITEMS) return [holder];
  const key = ownKey(holder, name);
  if (!/^(?:\[|\d+$)/.test(key)) {
    const method = builtInNamed(`${holder.form}.${name}`) ?? builtInNamed(`promise.${name}`);
    return [method ?? (/^(?:length|size|done)$/.test(name) ? PRIMITIVE : unknown(at, 'platform'))];
  }
  const { node } = holder;
  const isSure =
    key !== name ||
    /^\[[kv]/.test(key) ||
    !(ts.isElementAccessExpression(at) || ts.isBindingElement(at)) ||
    (ts.isArrayLiteralExpression(node) &&
      Number(name) < node.elements.length &&
      !node.elements.some(ts.isSpreadElement));
  return union([flow.valuesIn(memberOf(holder, key)), isSure ? NOTHING : [UNDEFINED]]);
}

function loadFromThing(flow: Flow, holder: Thing, name: string, at: ts.Node): Values {
  if (name === WHOLE && holder.form !== 'module') return NOTHING;
  if (isContainer(holder)) return loadFromContainer(flow, holder, name, at);
  if (name === 'prototype' && (holder.form === 'class' || holder.form === 'function'))
    return [thing('instance', holder.node)];
  if (name === 'constructor' && holder.form === 'instance')
    return [thing(ts.isClassLike(holder.node) ? 'class' : 'function', holder.node)];
  if (name === ITEMS) return [unknown(at, 'platform')];
  const missing = name === ANY && hasCheckedKeys(holder, at) ? ABSENT : UNDEFINED;
  const values = flow.valuesIn(memberOf(holder, name));
  const settles = holder.form === 'module' ? builtInNamed(`promise.${name}`) : undefined;
  if (settles) return union([values, [settles]]);
  if (name === OPTION && values.some(isUnknown)) return [runtimeName(undefined, OPTION)];
  return values.includes(MISSING)
    ? union(values.map((value) => [value === MISSING ? missing : value]))
    : values;
}

function loadFromUnknown(flow: Flow, holder: Unknown, name: string): Values {
  const { module, path } = holder;
  if (name === OPTION) return [runtimeName(undefined, OPTION)];
  if (name === 'writev' && !module?.startsWith('node:')) return [builtIn('stream.writev')];
  if (name === 'default' && path === '') return [holder];
  if (name === 'workerData' && isOfThreads(holder)) return flow.valuesIn(memberOf(THREADS, name));
  if (module === '' && path === 'Symbol') return [constant(`@@${name}`)];
  const known =
    builtInNamed([module, path, name].filter(Boolean).join('.')) ?? builtInNamed(`promise.${name}`);
  const isAnyMember =
    (name === ANY && !isData(holder)) ||
    (holder.isAnyMember === true && (name === ITEMS || /^\d/.test(name)));
  return [
    known && (module !== undefined || name in Promise.prototype)
      ? known
      : within(holder, name.replace(/^\[.*/, '()'), isAnyMember),
  ];
}

/** Bytes, or what was parsed from text, which hold nothing of the program's. */
export const isData = ({ module, path }: Unknown): boolean =>
  module === '' && /^(?:data|JSON|Math|Date|process\.(?:env|argv)|Buffer|TextDecoder|DataView)\b/.test(path);

export function load(flow: Flow, holder: Value, name: string, at: ts.Node): Values {
  if (isThing(holder)) return loadFromThing(flow, holder, name, at);
  if (name === WHOLE) return NOTHING;
  const settles = builtInNamed(`promise.${name}`);
  if (holder.kind === 'unknown') return loadFromUnknown(flow, holder, name);
  if (settles) return [settles];
  if (holder.kind === 'stream') return memberOfStream(holder, name, at);
  const isCallable = holder.kind === 'built-in' || (holder.kind === 'runtime' && holder.name !== '');
  const method = isCallable ? builtInNamed(`function.${name}`) : undefined;
  if (method) return [method];
  if (holder.kind === 'runtime') return memberOfRuntime(holder, name, at);
  if (holder.kind === 'built-in') {
    const [module = '', path = ''] = holder.name.startsWith('node:')
      ? holder.name.split('.')
      : ['', holder.name];
    return name === 'default'
      ? [holder]
      : loadFromUnknown(flow, unknown(at, 'platform', { module, path }), name);
  }
  if (isNullish(holder)) return ts.isOptionalChain(at) ? [UNDEFINED] : NOTHING;
  return name === 'writev'
    ? NOTHING
    : [/^(?:\[|\d|length$)/.test(name) ? PRIMITIVE : unknown(at, 'platform', { module: '', path: 'data' })];
}
