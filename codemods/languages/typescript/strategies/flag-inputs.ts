// Finds the variables and members that a condition reads, and all that can change them.
import { ts } from '../syntax/ts.js';

import { Vmo } from '../../../../runtime/index.js';
import type { Facts } from '../facts/facts.js';
import type { Condition } from '../facts/options.js';
import { codeCalledBy } from '../facts/callees.js';
import { isPlatformConstant, isString, isStringTest } from '../facts/platform.js';
import { Purity, usesBigInt } from '../facts/purity.js';
import {
  aliasOf,
  type Change,
  isSameObject,
  mayGive,
  type Owner,
  type Slot,
  valueGivenBy,
} from '../facts/slots.js';
import { definitionsOf, sourcesOf, storesTo } from '../flow/accesses.js';
import { exposureOfMember } from '../flow/exposure.js';
import { memberOf } from '../flow/flow.js';
import { isContainer, isNullish, isThing, isUnknown, type Value } from '../flow/values.js';
import { exposureOfVariable, targetsOf } from '../flow/variables.js';
import { COPY, isNode } from '../flow/wiring.js';
import type { Spelling } from '../rewrite/conditions.js';
import { declaredMembers } from '../syntax/classes.js';
import { isGuardedFromOutside, isKnownPresent } from '../syntax/guards.js';
import {
  callOf,
  enclosingFunction,
  isFunction,
  isStatic,
  isThis,
  isWithin,
  isWrapper,
  unwrap,
} from '../syntax/nodes.js';
import { bindingOf, isFixed, isNamespaceVariable } from '../syntax/scopes.js';
import { isFixedExport, isFixedImport, isInitial, isSetInTime, isSettledBefore } from './settled-values.js';

const Kind = ts.SyntaxKind;

/** All that a condition's value depends on. */
export interface Flag {
  /** The slots of the stream's owner that it reads, and every assignment to them or to what only they hold. */
  readonly slots: Set<Slot>;
  readonly changes: Change[];
  /** The assignments that change it where the owner cannot be named, such as those to a module's variable. */
  readonly outerChanges: ts.Node[];
  /** Where code out of view becomes able to change it. */
  openAt?: ts.Node;
  /** The names in it, which must mean the same wherever it is repeated. */
  readonly names: ts.Identifier[];
  /** Each `this` in it that is not the stream's owner. */
  readonly selves: ts.Node[];
  readonly spelling: Spelling;
  /** The earliest node that reads part of it for the write. */
  readAt: ts.Node;
  /** As `this.flags.append` does before `this.flags` is set. */
  throwsIfUnset: boolean;
}

/** The owner of a stream, and how a write names it: `base` is `file` in `file.stream.writev(…)`. */
export interface Viewpoint {
  readonly owner: Owner;
  readonly base?: ts.Expression;
  /** The stream's variable or its creation. The mode is not set above it. */
  readonly start?: ts.Node;
}

/** The expression that a function does nothing but return. */
export function onlyResultOf(code: ts.Node | undefined): ts.Expression | undefined {
  if (!code || !isFunction(code) || !code.body) return undefined;
  if (!ts.isBlock(code.body)) return code.body;
  const [only, ...more] = code.body.statements;
  return only && more.length === 0 && ts.isReturnStatement(only) ? only.expression : undefined;
}

/**
 * The assignments and method calls that may change a member of `holder`, which came from out of view. Undefined
 * unless it can be plain options: a write changes a VMO's size with neither.
 */
function changesToForeign(
  { flow, slots }: Facts,
  holder: ts.Expression,
  name: string,
): ts.Node[] | undefined {
  const trails = slots.variable(unwrap(holder))?.inputs.map((input) => flow.trailOf(input));
  return name in Vmo.prototype
    ? undefined
    : trails?.flatMap(({ stores, reads }) =>
        [...stores, ...reads.filter(({ at }) => callOf(at))].map(({ at }) => at),
      );
}

/** Whether each value that `slot` is given is an object of its own, as `{ ...defaults, ...options }` is. */
function holdsOwnObject({ declarations, changes }: Slot): boolean {
  const isNew = (source: ReturnType<typeof valueGivenBy>): boolean =>
    source === 'nothing' ||
    (source !== undefined &&
      ts.isExpression(source) &&
      /^(?:\{|Object\.assign\(\s*\{)/.test(unwrap(source).getText()));
  return [...declarations, ...changes.map(({ at }) => at)].map(valueGivenBy).every(isNew);
}

/**
 * What a condition depends on, as seen from the owner of `stream`; undefined if it cannot be repeated
 * elsewhere.
 */
export function flagBehind(facts: Facts, stream: Viewpoint, { test, equals }: Condition): Flag | undefined {
  const { flow, purity, slots } = facts;
  const { owner } = stream;
  const spelling: Spelling = { bases: new Set(), aliases: new Map() };
  const flag: Flag = {
    slots: new Set(),
    changes: [],
    outerChanges: [],
    names: [],
    selves: [],
    spelling,
    readAt: test,
    throwsIfUnset: false,
  };
  /** The functions whose results are being followed. Their parameters stand for arguments that were followed. */
  const helpers = new Map<ts.Node, { isOwn: boolean }>();
  const helperAround = (node: ts.Node): { isOwn: boolean } | undefined =>
    helpers.get(enclosingFunction(node) ?? node);

  const isOwnerItself = (node: ts.Expression): boolean => {
    const helper = helperAround(node);
    if (helper) return helper.isOwn && isThis(node);
    const isIt = stream.base !== undefined && isSameObject(node, stream.base);
    if (isIt) spelling.bases.add(node);
    return isIt;
  };
  const use = (slot: Slot): true => {
    if (!flag.slots.has(slot)) flag.changes.push(...slot.changes);
    flag.slots.add(slot);
    flag.openAt ??= slot.openAt;
    return true;
  };
  const followResult = (code: ts.Node | undefined, isOwn: boolean): boolean => {
    const result = onlyResultOf(code);
    if (
      !code ||
      !result ||
      (helpers.has(code) && helpers.size > 20) ||
      (code as ts.SignatureDeclaration).parameters.some(({ initializer }) => initializer)
    )
      return false;
    helpers.set(code, { isOwn });
    return follow(result);
  };

  const followMember = (base: ts.Expression, name: string): boolean => {
    if (isOwnerItself(base)) {
      if (name.startsWith('#') && !(ts.isClassLike(owner.node) && declaredMembers(owner.node).has(name)))
        return false;
      const slot = slots.member(owner, name);
      const members = owner.things.map((each) => memberOf(each, name));
      const code = slot
        ? []
        : members
            .flatMap((member) => definitionsOf(flow, member))
            .map(({ at }) => at)
            .filter((at) => !ts.isSetAccessor(at));
      flag.openAt ??= members.map((member) => exposureOfMember(flow, member).assigned?.at).find(Boolean);
      return slot ? use(slot) : code.length === 1 && followResult(code[0], true);
    }
    const before = flag.slots.size;
    if (isThis(base) ? owner.form !== 'block' || helperAround(base) : !follow(base)) return false;
    if (isThis(base)) flag.selves.push(unwrap(base));
    const holder = slots.referenceAt(base)?.slot;
    flag.throwsIfUnset ||= flag.slots.size > before || (holder !== undefined && flag.slots.has(holder));
    return flow.valuesOf(base).every((value) => {
      if (isUnknown(value)) {
        const changes = changesToForeign(facts, base, name);
        flag.openAt ??= value.at;
        flag.outerChanges.push(...(changes ?? []));
        return changes !== undefined;
      }
      // The flow takes a regular expression, and a list of strings from the platform, for primitives.
      if (!isThing(value)) return value.kind !== 'primitive' || !['length', 'lastIndex'].includes(name);
      // What a collection holds changes without any store to its members.
      if (isContainer(value)) return false;
      const member = memberOf(value, name);
      // An export is a live view of another module's variable, which may be read before it is set.
      if (value.form === 'module') return isFixedExport(flow, member, base);
      const stores = sourcesOf(flow, member).filter((store) => mayGive(flow, store, member));
      if (
        stores.some(
          (store) => ts.isAccessor(store.at) || (isStatic(store.at) && !isInitial(facts, store, value.node)),
        )
      )
        return false;
      flag.openAt ??= exposureOfMember(flow, member).assigned?.at;
      // Unlike a copy, a prototype passes its later changes on.
      const prototypes = stores.filter(
        ({ key, at }) => key === COPY && /^(?:__proto__|Object\.create)\b/.test(at.getText()),
      );
      for (const source of prototypes.flatMap((store) => flow.valuesOf(store.value).filter(isThing)))
        flag.outerChanges.push(...storesTo(flow, memberOf(source, name)).map(({ at }) => at));
      for (const { at, holder: place } of stores.filter(
        (store) => !isInitial(facts, store, value.node, stream.start),
      )) {
        const through = isNode(place) ? slots.referenceAt(place as ts.Expression) : undefined;
        const isOwn =
          holder?.owner === owner &&
          through?.slot === holder &&
          through.readAt === unwrap(place as ts.Expression) &&
          holdsOwnObject(holder);
        if (isOwn) flag.changes.push({ at, base: through.base });
        else flag.outerChanges.push(at);
      }
      return true;
    });
  };

  const followName = (name: ts.Identifier): boolean => {
    const binding = bindingOf(name);
    if (!binding) return name.text === 'undefined';
    if (helpers.has(binding.scope)) return true;
    const mayBeMissing = (value: Value): boolean => isNullish(value) || isUnknown(value);
    const copied = [test, ...[...spelling.aliases.values()].map(({ from }) => from)];
    if (isGuardedFromOutside(name, copied) && flow.valuesOf(targetsOf(binding)[0] ?? name).some(mayBeMissing))
      return false;
    const alias = helperAround(name) ? undefined : aliasOf(name);
    const slot = slots.variable(name);
    // A local of the writing code stands for what it was taken from.
    const isLocal =
      owner.form === 'block'
        ? binding.scope !== owner.node && isWithin(binding.scope, owner.node)
        : !ts.isSourceFile(binding.scope) &&
          enclosingFunction(name) === enclosingFunction(binding.declaration);
    if (
      alias &&
      isLocal &&
      (alias.name === undefined ? purity.of(alias.from) : isOwnerItself(alias.from) || purity.of(alias.from))
    ) {
      spelling.aliases.set(name, alias);
      if (alias.from.pos < flag.readAt.pos) flag.readAt = alias.from;
      return alias.name === undefined ? follow(alias.from) : followMember(alias.from, alias.name);
    }
    if (!helperAround(name)) flag.names.push(name);
    if (slot?.owner === owner) return use(slot);
    if (isLocal) return false;
    if (ts.findAncestor(binding.declaration, ts.isImportDeclaration)) return isFixedImport(flow, name);
    const start = stream.start ?? owner.node;
    if (!isFixed(binding) && !isSettledBefore(facts, start, binding))
      flag.outerChanges.push(...targetsOf(binding));
    flag.openAt ??= isNamespaceVariable(binding)
      ? binding.declaration
      : slot
        ? slot.openAt
        : exposureOfVariable(binding)?.at;
    return isSetInTime(facts, start, binding);
  };

  const followCall = (call: ts.CallExpression): boolean => {
    const { expression: callee } = call;
    if (!call.arguments.every(follow)) return false;
    if (/^(?:Boolean|Number)$/.test(callee.getText()) && !bindingOf(callee)) return true;
    if (ts.isPropertyAccessExpression(callee) && isStringTest(flow, callee)) {
      flag.throwsIfUnset = true;
      return follow(callee.expression);
    }
    const isOwn = ts.isPropertyAccessExpression(callee) && isOwnerItself(callee.expression);
    return (isOwn || follow(callee)) && followResult(codeCalledBy(flow, call), isOwn);
  };

  const follow = (node: ts.Node): boolean => {
    if (isWrapper(node) || ts.isTypeOfExpression(node)) return follow(node.expression);
    if (isPlatformConstant(node))
      return (
        helperAround(node) !== undefined ||
        flag.names.push((ts.isIdentifier(node) ? node : node.getFirstToken()) as ts.Identifier) > 0
      );
    if (ts.isIdentifier(node)) return followName(node);
    if (ts.isPropertyAccessExpression(node)) return followMember(node.expression, node.name.text);
    if (ts.isElementAccessExpression(node)) {
      flag.throwsIfUnset = true;
      return isString(flow, node.expression) && follow(node.expression) && follow(node.argumentExpression);
    }
    if (ts.isPrefixUnaryExpression(node)) return follow(node.operand);
    if (ts.isBinaryExpression(node)) flag.throwsIfUnset ||= usesBigInt(flow, node);
    if (ts.isBinaryExpression(node)) return follow(node.left) && follow(node.right);
    if (ts.isConditionalExpression(node))
      return [node.condition, node.whenTrue, node.whenFalse].every(follow);
    if (ts.isCallExpression(node)) return followCall(node);
    return (
      ts.isLiteralExpression(node) ||
      [Kind.TrueKeyword, Kind.FalseKeyword, Kind.NullKeyword].includes(node.kind)
    );
  };

  // Wherever the condition is repeated, its owner is there.
  const elsewhere = new Purity(
    flow,
    (node) => isKnownPresent(node) || (stream.base !== undefined && isSameObject(node, stream.base)),
  );
  return [test, equals].every((part) => !part || ((purity.of(part) || elsewhere.of(part)) && follow(part)))
    ? flag
    : undefined;
}
