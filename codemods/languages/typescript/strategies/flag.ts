import { ts } from 'ts-morph';

import { allOf } from '../../../model/collections.js';
import type { Facts } from '../facts/facts.js';
import { mayCall } from '../facts/interleaving.js';
import { isPlatformConstant, isStringTest } from '../facts/platform.js';
import { classOfThis, type Slot, type Slots, sourcesOf } from '../facts/slots.js';
import { hasHiddenStores, type Value } from '../flow/values.js';
import {
  childHolding,
  defersCode,
  enclosingFunction,
  fieldOfThis,
  isAccess,
  isFunction,
  isStatic,
  isWrapper,
  statementsOf,
  unwrap,
} from '../syntax/nodes.js';
import { bindingOf, isFixed } from '../syntax/scopes.js';

/** All that a condition's value depends on. */
export interface Flag {
  /** The owner's variables or fields that it reads. */
  readonly slots: Slot[];
  /** Every assignment that can change it. */
  readonly changes: ts.Node[];
  /** The names in it, which must mean the same wherever it is repeated. */
  readonly names: ts.Identifier[];
}

/** Whether `values` is a single value at run time too: an object counts only if its code runs just once. */
function isOneThing([value, ...others]: readonly Value[]): boolean {
  if (!value || others.length > 0 || value.kind === 'unknown' || value.kind === 'primitive') return false;
  return (
    value.kind !== 'instance' ||
    !ts.findAncestor(value.node, (node) => defersCode(node) || ts.isIterationStatement(node, false))
  );
}

/** The expression that a function does nothing but return. */
function onlyResultOf(code: ts.Node | undefined): ts.Expression | undefined {
  if (!code || !isFunction(code) || !code.body) return undefined;
  if (!ts.isBlock(code.body)) return code.body;
  const [only, ...more] = code.body.statements;
  return only && more.length === 0 && ts.isReturnStatement(only) ? only.expression : undefined;
}

/** What a getter or a method of `owner` returns, where that is all it does and nothing overrides it. */
export function ownResultOf({ flow }: Facts, owner: ts.Node, node: ts.Node): ts.Expression | undefined {
  const isCall = ts.isCallExpression(node) && node.arguments.length === 0;
  const access = isCall ? node.expression : node;
  if (fieldOfThis(access) === undefined || classOfThis(access) !== owner) return undefined;
  const [member, ...others] = new Set(
    flow.world.heap.loadsAt
      .get(access)
      ?.flatMap(({ stores }) =>
        stores.filter((store) => !ts.isSetAccessor(store) && (isCall || !isAccess(store))),
      ),
  );
  const isOwn =
    member?.parent === owner &&
    others.length === 0 &&
    (isCall ? ts.isMethodDeclaration(member) : ts.isGetAccessor(member));
  return isOwn ? onlyResultOf(member) : undefined;
}

/** Whether `name` has one value for as long as any code of `owner` runs. */
function isConstantName({ flow, purity }: Facts, owner: ts.Node, name: ts.Identifier): boolean {
  const binding = bindingOf(name);
  if (!binding) return name.text === 'undefined';
  const { declaration, scope } = binding;
  // An import is a live view of another module's variable.
  if (ts.findAncestor(declaration, ts.isImportDeclaration)) return isOneThing(flow.valuesOf(name));
  if (!isFixed(binding)) return false;
  if (declaration === owner || ts.isFunctionDeclaration(declaration)) return true;
  const holder = childHolding(scope, owner);
  const upTo = (start: number): ts.Statement[] =>
    statementsOf(scope)?.filter(({ pos }) => pos >= start && pos <= declaration.pos) ?? [];
  // A function declaration can be called from above.
  if (holder && ts.isFunctionDeclaration(holder) && mayCall(flow, upTo(0), new Set([holder.body ?? holder])))
    return false;
  if (declaration.end <= owner.pos) return true;
  // One that is declared further down is set in time if nothing runs on the way there.
  return allOf(upTo(holder?.pos ?? Infinity), (statement) => purity.of(statement));
}

/** A static field that gets its value before any code of its class can run. */
function isSetWithClass({ purity }: Facts, store: ts.Node): boolean {
  if (!ts.isPropertyDeclaration(store) || !isStatic(store)) return false;
  return store.parent.members.every(
    (member) => member.pos > store.pos || !isStatic(member) || purity.of(member),
  );
}

/** What `test` depends on, if it can change only by assignments in the code of `owner`. */
export function flagBehind(
  facts: Facts,
  slots: Slots,
  owner: ts.Node,
  test: ts.Expression,
): Flag | undefined {
  const { flow, purity } = facts;
  const flag: Flag = { slots: [], changes: [], names: [] };
  /** The functions whose results are being followed. Their parameters stand for arguments that were followed. */
  const helpers = new Set<ts.Node>();

  /** A property may change only through the slot that holds its object, and only if no other slot holds it too. */
  const followProperty = (access: ts.PropertyAccessExpression): boolean => {
    const holder = slots.of(unwrap(access.expression));
    const sources = holder ? sourcesOf(holder) : [];
    const isOwnObject =
      holder?.owner === owner &&
      allOf(
        sources,
        (source) =>
          source !== undefined && ts.isExpression(source) && ts.isObjectLiteralExpression(unwrap(source)),
      );
    const isOwnChange = (store: ts.Node): boolean =>
      isOwnObject && ts.isPropertyAccessExpression(store) && slots.of(unwrap(store.expression)) === holder;
    return (flow.world.heap.loadsAt.get(access) ?? []).every(({ owner: object, stores, accessors }) => {
      if (accessors.length > 0 || hasHiddenStores(object)) return false;
      if (object.role === 'module') return isOneThing(flow.valuesOf(access));
      // What a collection holds changes without any store to its properties.
      if (object.role !== 'plain' || flow.escapeOf(object)) return false;
      const later = stores.filter(
        (store) => !ts.isObjectLiteralElement(store) && !isSetWithClass(facts, store),
      );
      flag.changes.push(...later);
      return later.every(isOwnChange);
    });
  };

  const followCall = (call: ts.CallExpression): boolean => {
    const { expression: callee } = call;
    if (!call.arguments.every(follow)) return false;
    if (callee.getText() === 'Boolean' && !bindingOf(callee)) return true;
    if (ts.isPropertyAccessExpression(callee) && isStringTest(flow, callee)) return follow(callee.expression);
    const [code, ...others] = flow.calleesAt(call);
    const result = code?.kind === 'instance' && others.length === 0 ? onlyResultOf(code.node) : undefined;
    const helper = result && enclosingFunction(result);
    if (
      !helper ||
      !ts.isIdentifier(callee) ||
      !follow(callee) ||
      helper.parameters.some(({ initializer }) => initializer)
    )
      return false;
    helpers.add(helper);
    return follow(result);
  };

  const follow = (node: ts.Node): boolean => {
    const result = ownResultOf(facts, owner, node);
    if (result) return follow(result);
    if (isWrapper(node)) return follow(node.expression);
    const isInHelper = helpers.has(enclosingFunction(node) ?? node);
    const isPlatform = isPlatformConstant(node);
    if (isPlatform || ts.isIdentifier(node)) {
      const name = ts.isIdentifier(node) ? node : (node.getFirstToken() as ts.Identifier);
      if (!isInHelper) flag.names.push(name);
      if (isPlatform || helpers.has(bindingOf(name)?.scope ?? name)) return true;
    }
    const slot = slots.of(node);
    if (slot?.owner === owner) {
      flag.slots.push(slot);
      flag.changes.push(...slot.changes);
      return true;
    }
    if (ts.isIdentifier(node))
      return isInHelper ? isSettledAnywhere(node) : isConstantName(facts, owner, node);
    if (ts.isPropertyAccessExpression(node)) return follow(node.expression) && followProperty(node);
    if (ts.isPrefixUnaryExpression(node)) return follow(node.operand);
    if (ts.isBinaryExpression(node)) return follow(node.left) && follow(node.right);
    if (ts.isConditionalExpression(node))
      return [node.condition, node.whenTrue, node.whenFalse].every(follow);
    if (ts.isCallExpression(node)) return followCall(node);
    return (
      ts.isLiteralExpression(node) ||
      [ts.SyntaxKind.TrueKeyword, ts.SyntaxKind.FalseKeyword, ts.SyntaxKind.NullKeyword].includes(node.kind)
    );
  };

  const isSettledAnywhere = (name: ts.Identifier): boolean =>
    name.getSourceFile() === owner.getSourceFile()
      ? isConstantName(facts, owner, name)
      : isOneThing(flow.valuesOf(name));

  return purity.of(test) && follow(test) ? flag : undefined;
}
