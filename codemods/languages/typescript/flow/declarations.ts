// The wiring of the syntax that makes objects: literals, classes, functions, enums and modules.
import { ts } from '../syntax/ts.js';

import { declaredMembers, isDecorated } from '../syntax/classes.js';
import { specifierOf } from '../syntax/loads.js';
import {
  baseClassOf,
  evaluatedIn,
  hasModifier,
  isFunction,
  isStatic,
  returnedBy,
  unwrap,
  visit,
} from '../syntax/nodes.js';
import { keyOf } from './keys.js';
import { thing, UNDEFINED, unknown } from './values.js';
import { COPY, ITEMS, type Place, WHOLE, type Wiring } from './wiring.js';

const Kind = ts.SyntaxKind;
/** Only the places of a short tuple are told apart. */
const MAX_TUPLE = 16;
/** A default import of a CommonJS module gives the module itself, which is settled where the member is read. */
const DEFAULT = 'default';

/** The functions in an object literal that have a `this` of their own. */
export function methodsIn(node: ts.Node): ts.Node[] {
  const members = ts.isObjectLiteralExpression(node) ? node.properties : [];
  return members
    .map((member) => (ts.isPropertyAssignment(member) ? unwrap(member.initializer) : member))
    .filter((code) => isFunction(code) && !ts.isArrowFunction(code));
}

/** Records that `methods` were written to be called on what `holder` holds. */
export function wireOwnThis(wiring: Wiring, holder: Place, methods: readonly ts.Node[]): void {
  for (const code of methods) {
    wiring.add(holder, { is: 'this-of', code });
    wiring.inputs.set(code, [holder]);
  }
}

export function wireObject(wiring: Wiring, node: ts.ObjectLiteralExpression): void {
  const owner = thing('object', node);
  for (const member of node.properties) {
    const key = ts.isSpreadAssignment(member) ? COPY : keyOf(member);
    const { initializer, expression, name } = member as Partial<ts.PropertyAssignment & ts.SpreadAssignment>;
    const value = isFunction(member) ? member : (initializer ?? expression ?? name ?? member);
    wiring.define(owner, key === '__proto__' ? COPY : key, value, member);
  }
  wireOwnThis(wiring, node, methodsIn(node));
}

export function wireList(wiring: Wiring, node: ts.ArrayLiteralExpression): void {
  const isTuple = node.elements.length <= MAX_TUPLE && !node.elements.some(ts.isSpreadElement);
  node.elements.forEach((element, index) => {
    const value = ts.isSpreadElement(element) ? wiring.read(element.expression, ITEMS) : element;
    wiring.define(thing('list', node), isTuple ? String(index) : ITEMS, value, element);
  });
}

export function wireClass(wiring: Wiring, node: ts.ClassLikeDeclaration): void {
  const isAmbient = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Ambient;
  if (node.name) wiring.assign(node.name, isAmbient ? wiring.fixed(unknown(node, 'package')) : node);
  const base = baseClassOf(node);
  if (base) wiring.define(thing('class', node), COPY, base.parent, node);
  for (const member of [...declaredMembers(node).values()].flat()) {
    const isSignature = ts.isFunctionLike(member) && !isFunction(member);
    if (isSignature || hasModifier(member, Kind.AbstractKeyword)) continue;
    const { initializer, name } = member as ts.PropertyDeclaration;
    const value = ts.isParameter(member) ? name : (initializer ?? member);
    wiring.define(thing(isStatic(member) ? 'class' : 'instance', node), keyOf(member), value, member);
  }
  const parameters = node.members.flatMap((member): readonly ts.Node[] =>
    ts.isConstructorDeclaration(member) ? member.parameters : [],
  );
  for (const part of [node, ...node.members]) {
    for (const { expression } of ts.canHaveDecorators(part) ? (ts.getDecorators(part) ?? []) : [])
      wiring.lose(expression, 'package');
  }
  // What decorates a class constructs it, and then calls no more of its methods than the platform would.
  if ([node, ...parameters].some(isDecorated)) wiring.lose(node, 'platform');
}

export function wireFunction(wiring: Wiring, node: ts.SignatureDeclaration): void {
  const name = ts.isFunctionDeclaration(node) || ts.isFunctionExpression(node) ? node.name : undefined;
  if (name && hasModifier(node, Kind.DeclareKeyword))
    wiring.assign(name, wiring.fixed(unknown(node, 'package')));
  if (!isFunction(node)) return;
  if (name) wiring.assign(name, node);
  const list = thing('list', node);
  for (const value of returnedBy(node).filter((each) => each !== undefined)) {
    if (node.asteriskToken) wiring.lose(value, 'platform');
    else wiring.add(value, { is: 'returned', code: node });
  }
  for (const step of node.asteriskToken && node.body
    ? evaluatedIn(node.body).filter(ts.isYieldExpression)
    : []) {
    const value = step.expression ?? wiring.fixed(UNDEFINED);
    wiring.define(list, ITEMS, step.asteriskToken ? wiring.read(value, ITEMS, step) : value, step);
  }
}

export function wireEnum(wiring: Wiring, node: ts.EnumDeclaration): void {
  wiring.assign(node.name, node);
  for (const member of node.members) {
    const value = member.initializer ?? member;
    wiring.define(thing('module', node), keyOf(member), value, member);
    if (ts.isIdentifier(member.name)) wiring.assign(member.name, value);
  }
}

/** What an importer gets: the module, or what replaces its exports. */
export function wireLoad(wiring: Wiring, specifier: ts.Expression): Place {
  const loaded: Place = { kind: 'loaded', specifier, roles: [] };
  wiring.inputs.set(specifier, [loaded]);
  return wiring.either([loaded, wiring.read(loaded, WHOLE, specifier)]);
}

export function wireImport(wiring: Wiring, node: ts.ImportDeclaration | ts.ImportEqualsDeclaration): void {
  const specifier = specifierOf(node);
  const module = specifier && wireLoad(wiring, specifier);
  if (ts.isImportEqualsDeclaration(node)) return wiring.assign(node.name, module ?? node.moduleReference);
  const { importClause: clause } = node;
  if (!module || !clause) return;
  if (clause.name) wiring.assign(clause.name, wiring.read(module, DEFAULT, clause.name));
  const { namedBindings: names } = clause;
  if (names && ts.isNamespaceImport(names)) return wiring.assign(names.name, module);
  for (const element of names?.elements ?? [])
    wiring.assign(element.name, wiring.read(module, keyOf(element), element));
}

function namesDeclaredBy(statement: ts.Statement): ts.Identifier[] {
  if (!ts.isVariableStatement(statement)) {
    const { name } = statement as ts.DeclarationStatement;
    return name && ts.isIdentifier(name) ? [name] : [];
  }
  const names: ts.Identifier[] = [];
  for (const { name } of statement.declarationList.declarations)
    visit(name, (node) => {
      if (ts.isIdentifier(node) && (node.parent as ts.BindingElement).name === node) names.push(node);
      return !ts.isExpression(node);
    });
  return names;
}

/** The exports of a file or a TypeScript namespace. */
export function wireExports(wiring: Wiring, node: ts.SourceFile | ts.ModuleBlock): void {
  const owner = thing('module', node);
  for (const statement of node.statements) {
    if (ts.isInterfaceDeclaration(statement) || ts.isTypeAliasDeclaration(statement)) continue;
    if (ts.isExportAssignment(statement)) {
      wiring.define(owner, statement.isExportEquals ? WHOLE : DEFAULT, statement.expression, statement);
    } else if (ts.isExportDeclaration(statement)) {
      const { exportClause: names, moduleSpecifier } = statement;
      const module = moduleSpecifier && wireLoad(wiring, moduleSpecifier);
      if (module && (!names || ts.isNamespaceExport(names)))
        wiring.define(owner, names ? names.name.text : COPY, module, names ?? statement);
      for (const element of names && ts.isNamedExports(names) ? names.elements : []) {
        const value = module
          ? wiring.read(module, keyOf(element), element)
          : (element.propertyName ?? element.name);
        wiring.define(owner, element.name.text, value, element);
      }
    } else if (hasModifier(statement, Kind.DefaultKeyword)) {
      wiring.define(owner, DEFAULT, statement, statement);
    } else if (hasModifier(statement, Kind.ExportKeyword)) {
      for (const name of namesDeclaredBy(statement)) wiring.define(owner, name.text, name, name.parent);
    }
  }
}
