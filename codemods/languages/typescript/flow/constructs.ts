// The wiring of each kind of syntax. Whatever has none hands its parts to code out of view.
import { ts } from '../syntax/ts.js';

import { declaredMembers } from '../syntax/classes.js';
import { isModuleExports } from '../syntax/loads.js';
import {
  isAccess,
  isAssignment,
  isAssignmentTarget,
  isFunction,
  isIncrement,
  isOnlyAssigned,
  isOperation,
  isStatic,
  isWrapper,
  nameIn,
  rootDeclaration,
  unwrap,
  wrapped,
} from '../syntax/nodes.js';
import {
  methodsIn,
  wireClass,
  wireEnum,
  wireExports,
  wireFunction,
  wireImport,
  wireList,
  wireObject,
  wireOwnThis,
} from './declarations.js';
import { keyOf } from './keys.js';
import { isDefined, PRIMITIVE, thing, UNDEFINED, unknown } from './values.js';
import { COPY, ITEMS, type Place, WHOLE, type Wiring } from './wiring.js';

const Kind = ts.SyntaxKind;
const CHOICES = [
  Kind.BarBarToken,
  Kind.QuestionQuestionToken,
  Kind.BarBarEqualsToken,
  Kind.QuestionQuestionEqualsToken,
];

/** The construct whose wiring has `node` as a part: a literal for its members, a declaration for its pattern. */
export function constructAround(node: ts.Node): ts.Node {
  const { parent } = node;
  if (ts.isReturnStatement(parent) || ts.isYieldExpression(parent))
    return ts.findAncestor(parent, isFunction) ?? parent;
  if (ts.isExportAssignment(parent)) return parent.parent;
  const isPattern =
    (ts.isArrayLiteralExpression(parent) ||
      ts.isObjectLiteralExpression(parent) ||
      ts.isBinaryExpression(parent)) &&
    isAssignmentTarget(parent);
  const isPart = [
    Kind.PropertyAssignment,
    Kind.ShorthandPropertyAssignment,
    Kind.SpreadAssignment,
    Kind.SpreadElement,
    Kind.PropertyDeclaration,
    Kind.EnumMember,
    Kind.Decorator,
    Kind.HeritageClause,
    Kind.TemplateSpan,
    Kind.BindingElement,
    Kind.ObjectBindingPattern,
    Kind.ArrayBindingPattern,
    Kind.ImportSpecifier,
    Kind.NamedImports,
    Kind.NamespaceImport,
    Kind.ImportClause,
    Kind.ExportSpecifier,
    Kind.NamedExports,
    Kind.NamespaceExport,
    Kind.ExportDeclaration,
    Kind.VariableDeclarationList,
  ].includes(parent.kind);
  const isLoopVariable = ts.isVariableDeclaration(parent) && isLoop(parent.parent.parent);
  return isPattern || isPart || isLoopVariable ? constructAround(parent) : parent;
}

/** The construct that gives `target` its value. */
export function constructAssigning(target: ts.Node): ts.Node {
  return constructAround(ts.isExpression(target) ? wrapped(target) : target);
}

const isLoop = (node: ts.Node): node is ts.ForInOrOfStatement =>
  ts.isForOfStatement(node) || ts.isForInStatement(node);

/** Gives `value` to a name, a member or a pattern, in a declaration or an assignment alike. */
function bind(wiring: Wiring, left: ts.Node, value: Place, fallback?: ts.Expression): void {
  const target = ts.isExpression(left) ? unwrap(left) : left;
  const given = fallback ? wiring.either([wiring.either([value], isDefined), fallback]) : value;
  if (isOperation(target, Kind.EqualsToken)) return bind(wiring, target.left, given, target.right);
  const isList = ts.isArrayBindingPattern(target) || ts.isArrayLiteralExpression(target);
  if (!isList && !ts.isObjectBindingPattern(target) && !ts.isObjectLiteralExpression(target))
    return wiring.assign(target, given);
  const elements: readonly ts.Node[] = 'elements' in target ? target.elements : target.properties;
  elements.forEach((element, index) => {
    if (ts.isOmittedExpression(element)) return;
    const part = (): Place => wiring.read(given, isList ? String(index) : keyOf(element), element);
    // The rest of an object stands for the object itself, and the rest of a list for one in any order.
    const rest = (name: ts.Node): void => {
      if (isList) wiring.store(given, ITEMS, wiring.read(given, ITEMS));
      wiring.inspect(given);
      bind(wiring, name, given);
    };
    if (ts.isSpreadElement(element) || ts.isSpreadAssignment(element)) rest(element.expression);
    else if (ts.isBindingElement(element) && element.dotDotDotToken) rest(element.name);
    else if (ts.isBindingElement(element)) bind(wiring, element.name, part(), element.initializer);
    else if (ts.isShorthandPropertyAssignment(element))
      bind(wiring, element.name, part(), element.objectAssignmentInitializer);
    else bind(wiring, ts.isPropertyAssignment(element) ? element.initializer : element, part());
  });
}

/** A `#name` belongs to the class that declares it, whatever it is read from. */
function holderOf(wiring: Wiring, node: ts.Expression, name: string | undefined): Place {
  const declares = (owner: ts.Node): owner is ts.ClassLikeDeclaration =>
    ts.isClassLike(owner) && declaredMembers(owner).has(name);
  const owner =
    ts.isPropertyAccessExpression(node.parent) && name?.startsWith('#') && ts.findAncestor(node, declares);
  if (!owner) return node;
  return wiring.fixed(thing(declaredMembers(owner).get(name)?.some(isStatic) ? 'class' : 'instance', owner));
}

function wireAccess(wiring: Wiring, node: ts.PropertyAccessExpression | ts.ElementAccessExpression): void {
  const isExports = isModuleExports(node);
  const holder = isExports
    ? wiring.make('module', node.getSourceFile())
    : holderOf(wiring, node.expression, nameIn(node));
  const key = isExports ? WHOLE : keyOf(node);
  if (ts.isElementAccessExpression(node)) wiring.test(node.argumentExpression);
  if (!isOnlyAssigned(node)) wiring.give(wiring.read(holder, key));
  if (isExports) wiring.give(holder);
  if (!isOnlyAssigned(node) && !isAssignmentTarget(node)) return;
  const value: Place = { kind: 'assigned', target: node, roles: [] };
  const { parent } = wrapped(node);
  const given = isOperation(parent, Kind.EqualsToken) ? unwrap(parent.right) : node;
  if (key === 'prototype' || key === '__proto__') {
    const heir = key === 'prototype' ? wiring.read(holder, key) : holder;
    wiring.store(heir, COPY, value);
    return wireOwnThis(wiring, heir, methodsIn(given));
  }
  wiring.store(holder, key, value);
  if (!isExports && ts.isFunctionExpression(given)) wireOwnThis(wiring, node.expression, [given]);
}

function wireBinary(wiring: Wiring, node: ts.BinaryExpression): void {
  const { left, right, operatorToken } = node;
  const { kind } = operatorToken;
  const isAnd = kind === Kind.AmpersandAmpersandToken || kind === Kind.AmpersandAmpersandEqualsToken;
  const passesRight =
    isAnd || CHOICES.includes(kind) || kind === Kind.EqualsToken || kind === Kind.CommaToken;
  if (passesRight) wiring.give(right);
  if (CHOICES.includes(kind)) wiring.add(left, { is: 'passed', to: node });
  if (isAnd) wiring.test(left);
  if (!passesRight) wiring.test(left, right);
  if (kind === Kind.InKeyword) wiring.inspect(right);
  if (isAssignment(node)) bind(wiring, left, passesRight ? right : node);
}

function wireVariable(wiring: Wiring, node: ts.VariableDeclaration): void {
  const isGiven =
    ts.isCatchClause(node.parent) || ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Ambient;
  const value = node.initializer ?? (isGiven ? wiring.fixed(unknown(node, 'package')) : undefined);
  if (value) bind(wiring, node.name, value);
}

function wireLoop(wiring: Wiring, node: ts.ForInOrOfStatement): void {
  const { initializer, expression } = node;
  if (ts.isForInStatement(node)) wiring.inspect(expression);
  const item = ts.isForOfStatement(node) ? wiring.read(expression, ITEMS) : wiring.fixed(PRIMITIVE);
  const targets = ts.isVariableDeclarationList(initializer)
    ? initializer.declarations.map(({ name }) => name)
    : [initializer];
  for (const target of targets) bind(wiring, target, item);
}

/** A promise stands for its own value, so `await` passes its operand on as it is. Calls are wired in calls.ts. */
export function wire(wiring: Wiring): void {
  const { node } = wiring;
  if (isWrapper(node) || ts.isAwaitExpression(node) || ts.isExpressionWithTypeArguments(node)) {
    wiring.give(node.expression);
  } else if (isAccess(node)) {
    wireAccess(wiring, node);
  } else if (ts.isQualifiedName(node)) {
    wiring.give(wiring.read(node.left, node.right.text));
  } else if (ts.isBinaryExpression(node)) {
    wireBinary(wiring, node);
  } else if (ts.isConditionalExpression(node)) {
    wiring.test(node.condition);
    for (const branch of [node.whenTrue, node.whenFalse]) wiring.give(branch);
  } else if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    wiring.test(node.operand);
    if (isIncrement(node)) bind(wiring, node.operand, wiring.fixed(PRIMITIVE));
  } else if (ts.isDeleteExpression(node)) {
    bind(wiring, node.expression, wiring.fixed(UNDEFINED));
  } else if (ts.isVariableDeclaration(node)) {
    wireVariable(wiring, node);
  } else if (ts.isParameter(node)) {
    bind(wiring, node.name, node, node.initializer);
    for (const decorator of ts.getDecorators(node) ?? []) wiring.lose(decorator.expression, 'package');
  } else if (isLoop(node)) {
    wireLoop(wiring, node);
  } else if (ts.isTemplateExpression(node)) {
    const parts = node.templateSpans.map(({ expression }) => expression);
    for (const part of parts) if (ts.isTaggedTemplateExpression(node.parent)) wiring.lose(part, 'package');
    wiring.test(...parts);
  } else if (ts.isObjectLiteralExpression(node)) wireObject(wiring, node);
  else if (ts.isArrayLiteralExpression(node)) wireList(wiring, node);
  else if (ts.isClassLike(node)) wireClass(wiring, node);
  else if (ts.isFunctionLike(node)) wireFunction(wiring, node);
  else if (ts.isEnumDeclaration(node)) wireEnum(wiring, node);
  else if (ts.isImportDeclaration(node) || ts.isImportEqualsDeclaration(node)) wireImport(wiring, node);
  else if (ts.isSourceFile(node) || ts.isModuleBlock(node)) wireExports(wiring, node);
  else if (ts.isModuleDeclaration(node)) {
    const isOpen =
      !node.body ||
      !ts.isModuleBlock(node.body) ||
      ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Ambient;
    wiring.assign(node.name, isOpen ? wiring.fixed(unknown(node, 'package')) : node.body);
  } else if (!ts.isExpressionStatement(node) && !ts.isTypeNode(node)) {
    const isTest =
      (ts.isStatement(node) && !ts.isThrowStatement(node) && !ts.isWithStatement(node)) ||
      [Kind.CaseClause, Kind.TypeOfExpression, Kind.VoidExpression, Kind.ComputedPropertyName].includes(
        node.kind,
      );
    ts.forEachChild(node, (child) =>
      isTest ? wiring.test(child) : wiring.lose(child, ts.isWithStatement(node) ? 'anyone' : 'package'),
    );
  }
}

/** The constructs whose wiring says what happens to the value at `node`. */
export function constructsUsing(node: ts.Node): ts.Node[] {
  const { parent } = node;
  if (ts.isParameter(node)) return [node];
  if (ts.isModuleBlock(node)) return [parent];
  if (
    ts.isIdentifier(node) &&
    (parent as ts.NamedDeclaration).name === node &&
    !ts.isShorthandPropertyAssignment(parent) &&
    !ts.isExportSpecifier(parent)
  ) {
    // A declared name stands for its variable, which a module exports or a class keeps as a field.
    const root = rootDeclaration(parent);
    if (ts.isParameter(root)) return ts.isConstructorDeclaration(root.parent) ? [root.parent.parent] : [];
    const home = (ts.isVariableDeclaration(root) ? root.parent.parent : root).parent;
    return ts.isSourceFile(home) || ts.isModuleBlock(home) ? [home] : [];
  }
  const hasOwn =
    ts.isFunctionLike(node) ||
    ts.isClassLike(node) ||
    ts.isEnumDeclaration(node) ||
    ts.isObjectLiteralExpression(node) ||
    isAssignment(node);
  if (ts.isStatement(node)) return ts.isSourceFile(parent) ? [node, parent] : [node];
  const call = isAccess(parent) && parent.expression === node ? wrapped(parent).parent : undefined;
  const isReceiver = call && ts.isCallExpression(call) && call.expression === wrapped(parent);
  return [...(hasOwn ? [node] : []), constructAround(node), ...(isReceiver ? [call] : [])];
}
