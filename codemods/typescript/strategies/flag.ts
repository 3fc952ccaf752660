import { ts } from 'ts-morph';

import { allOf } from '../../collections.js';
import type { Facts } from '../facts/facts.js';
import { classOfThis, type Slot, type Slots, sourcesOf } from '../facts/slots.js';
import type { Value } from '../flow/values.js';
import {
  fieldOfThis,
  isAssignmentTarget,
  isFunction,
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
    !ts.findAncestor(
      value.node,
      (node) => isFunction(node) || ts.isClassLike(node) || ts.isIterationStatement(node, false),
    )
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

  const isConstantName = (name: ts.Identifier): boolean => {
    const binding = bindingOf(name);
    if (!binding) return name.text === 'undefined';
    const isImported = ts.findAncestor(binding.declaration, ts.isImportDeclaration) !== undefined;
    const values = flow.valuesOf(name);
    // An import is a live view of another module's variable.
    const isSettled = isImported ? isOneThing(values) : isFixed(binding);
    return isSettled && (isImported || binding.declaration.end <= owner.pos);
  };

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
    return (flow.world.heap.loadsAt.get(access) ?? []).every(({ owner: object, stores }) => {
      // What a collection holds changes without any store to its properties.
      if (object.role !== 'module' && object.role !== 'plain') return false;
      if (object.role !== 'module' && (flow.escapeOf(object) || object.anyProperty.values.length > 0))
        return false;
      const later = stores.filter((store) => !ts.isObjectLiteralElement(store) && !ts.isEnumMember(store));
      const isExport =
        object.role === 'module' && flow.valuesOf(access).length === 1 && !later.some(isAssignmentTarget);
      if (isExport) return isOneThing(flow.valuesOf(access));
      flag.changes.push(...later);
      return later.every(isOwnChange);
    });
  };

  /** What a getter or a method of the owner returns, where that is all it does and nothing overrides it. */
  const resultOf = (node: ts.Node): ts.Expression | undefined => {
    const isCall = ts.isCallExpression(node) && node.arguments.length === 0;
    const access = isCall ? node.expression : node;
    if (fieldOfThis(access) === undefined || classOfThis(access) !== owner) return undefined;
    const [member, ...others] = new Set(
      flow.world.heap.loadsAt
        .get(access)
        ?.flatMap(({ stores }) => stores.filter((store) => !ts.isSetAccessor(store))),
    );
    const isOwn =
      member?.parent === owner &&
      others.length === 0 &&
      (isCall ? ts.isMethodDeclaration(member) : ts.isGetAccessor(member));
    const [only, ...more] = (isOwn && isFunction(member) && member.body && statementsOf(member.body)) || [];
    return only && more.length === 0 && ts.isReturnStatement(only) ? only.expression : undefined;
  };

  const follow = (node: ts.Node): boolean => {
    const result = resultOf(node);
    if (result) return follow(result);
    if (isWrapper(node)) return follow(node.expression);
    if (ts.isIdentifier(node)) flag.names.push(node);
    const slot = slots.of(node);
    if (slot?.owner === owner) {
      flag.slots.push(slot);
      flag.changes.push(...slot.changes);
      return true;
    }
    if (ts.isIdentifier(node)) return isConstantName(node);
    if (ts.isPropertyAccessExpression(node)) return follow(node.expression) && followProperty(node);
    if (ts.isPrefixUnaryExpression(node)) return follow(node.operand);
    if (ts.isBinaryExpression(node)) return follow(node.left) && follow(node.right);
    if (ts.isConditionalExpression(node))
      return [node.condition, node.whenTrue, node.whenFalse].every(follow);
    if (ts.isCallExpression(node))
      return (
        node.expression.getText() === 'Boolean' && !bindingOf(node.expression) && node.arguments.every(follow)
      );
    return (
      ts.isLiteralExpression(node) ||
      [ts.SyntaxKind.TrueKeyword, ts.SyntaxKind.FalseKeyword, ts.SyntaxKind.NullKeyword].includes(node.kind)
    );
  };

  return purity.of(test) && follow(test) ? flag : undefined;
}
