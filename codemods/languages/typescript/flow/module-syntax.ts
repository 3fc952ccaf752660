import { ts } from 'ts-morph';

import type { FileAnalysis } from './file-analysis.js';
import type { Cell } from './graph.js';

const textOf = (specifier: ts.Expression): string =>
  ts.isStringLiteralLike(specifier) ? specifier.text : '';

function link(file: FileAnalysis, node: ts.Node, cell: Cell): Cell {
  file.world.links.set(node, cell);
  return cell;
}

function loadNamed(
  file: FileAnalysis,
  module: Cell,
  node: ts.ImportSpecifier | ts.ExportSpecifier,
  from: string,
): Cell {
  const name = (node.propertyName ?? node.name).text;
  return link(
    file,
    node,
    name === 'default' ? file.linker.importDefault(from, node) : file.world.heap.load(module, name, node),
  );
}

export function analyseImport(
  file: FileAnalysis,
  { importClause: clause, moduleSpecifier }: ts.ImportDeclaration,
): void {
  if (!clause) return;
  const specifier = textOf(moduleSpecifier);
  if (clause.name)
    file.write(clause.name, link(file, clause, file.linker.importDefault(specifier, clause.name)));
  const { namedBindings: names } = clause;
  if (!names) return;
  const module = file.linker.importAll(specifier, clause);
  if (ts.isNamespaceImport(names)) return file.write(names.name, module);
  file.world.nameLists.set(names, module);
  for (const element of names.elements) file.write(element.name, loadNamed(file, module, element, specifier));
}

export function analyseImportEquals(file: FileAnalysis, node: ts.ImportEqualsDeclaration): void {
  const entity = (name: ts.EntityName): Cell =>
    ts.isIdentifier(name)
      ? file.lookUp(name)
      : file.world.heap.load(entity(name.left), name.right.text, name);
  const { moduleReference: reference } = node;
  const value = ts.isExternalModuleReference(reference)
    ? file.linker.importAll(textOf(reference.expression), node)
    : entity(reference);
  file.declare(node.name, link(file, node, value), node);
}

export function analyseExport(file: FileAnalysis, node: ts.ExportDeclaration | ts.ExportAssignment): void {
  const { heap } = file.world;
  const namespace = file.namespaces.get(node.parent) ?? file.record.namespace;
  if (ts.isExportAssignment(node)) {
    const value = file.evaluate(node.expression);
    return node.isExportEquals
      ? heap.define(file.record.module, 'exports', value, node)
      : heap.define(namespace, 'default', value, node);
  }
  const { exportClause: names, moduleSpecifier } = node;
  if (!names) return;
  const specifier = moduleSpecifier && textOf(moduleSpecifier);
  const module = specifier === undefined ? undefined : file.linker.importAll(specifier, node);
  if (ts.isNamespaceExport(names)) return module && heap.define(namespace, names.name.text, module, names);
  if (module) file.world.nameLists.set(names, module);
  for (const element of names.elements) {
    const local = (element.propertyName ?? element.name) as ts.Identifier;
    const binding = file.scopes.bindingOf(local);
    const own = (): Cell =>
      link(file, element, binding ? file.world.cellOf(binding) : file.world.graph.cell());
    heap.define(
      namespace,
      element.name.text,
      module ? loadNamed(file, module, element, specifier ?? '') : own(),
      element,
    );
  }
}

export function analyseStarExports(file: FileAnalysis): void {
  const stars = file.source.statements
    .filter(ts.isExportDeclaration)
    .filter(
      ({ exportClause, moduleSpecifier }) =>
        !exportClause && moduleSpecifier && ts.isStringLiteral(moduleSpecifier),
    );
  if (stars.length > 0) file.world.heap.inherit(file.record.namespace, file.linker.starExports(stars));
}
