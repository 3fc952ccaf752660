import { ts } from 'ts-morph';

import {
  childHolding,
  enclosingFunction,
  hasModifier,
  isWithin,
  statementsOf,
  surelyAssigns,
} from '../syntax/nodes.js';
import { defineClass } from './classes.js';
import type { FileAnalysis } from './file-analysis.js';
import { analyseReturn, defineFunction } from './functions.js';
import type { Cell } from './graph.js';
import { defineEnum } from './literals.js';
import { analyseExport, analyseImport, analyseImportEquals, analyseStarExports } from './module-syntax.js';
import { assign, bind } from './patterns.js';
import { ABSENT, OUTSIDE, PRIMITIVE, UNDEFINED } from './values.js';

const isAmbient = (node: ts.Node): boolean =>
  node.getSourceFile().isDeclarationFile || hasModifier(node, ts.SyntaxKind.DeclareKeyword);

/** Whether the variable may be read before anything is assigned to it. */
function mayBeUnset(file: FileAnalysis, declaration: ts.VariableDeclaration): boolean {
  const binding = file.scopes.bindingOf(declaration.name);
  if (!binding) return false;
  const holder = declaration.parent.parent;
  const block = ts.isVariableStatement(holder) ? holder.parent : holder;
  if (declaration.initializer) {
    const isVar = !(declaration.parent.flags & ts.NodeFlags.BlockScoped);
    const isEarly = (read: ts.Node): boolean =>
      read.pos < declaration.pos && enclosingFunction(read) === enclosingFunction(declaration);
    return (
      isVar && (!statementsOf(block) || binding.reads.some((read) => !isWithin(read, block) || isEarly(read)))
    );
  }
  const settling = statementsOf(block)?.find((statement) =>
    surelyAssigns(statement, (target) => file.scopes.bindingOf(target) === binding),
  );
  return !settling || binding.reads.some((read) => (childHolding(block, read)?.pos ?? 0) < settling.end);
}

function analyseVariables(file: FileAnalysis, list: ts.VariableDeclarationList): void {
  const { graph, heap, calls } = file.world;
  for (const declaration of list.declarations) {
    const { name, initializer } = declaration;
    const given = initializer
      ? file.evaluate(initializer)
      : graph.cell(...(isAmbient(list.parent) ? [OUTSIDE] : []));
    const unset = declaration.exclamationToken ? ABSENT : UNDEFINED;
    const value = mayBeUnset(file, declaration) ? graph.union(given, graph.cell(unset)) : given;
    bind(file, name, value, list.parent);
    if ((list.flags & ts.NodeFlags.Using) === 0) continue;
    // Objects are disposed of by their own methods; a stream's disposal ends its scope, so it matters to no write.
    const objects = graph.filter(value, ({ kind }) => kind === 'instance');
    for (const method of ['@@dispose', '@@asyncDispose']) {
      const call = {
        node: declaration,
        args: [],
        argumentNodes: [],
        isDirect: false,
        self: objects,
        result: graph.cell(),
      };
      calls.invoke(heap.load(objects, method, declaration), call);
    }
  }
}

function analyseLoopVariable(file: FileAnalysis, node: ts.ForInOrOfStatement): void {
  const { graph, heap, containers } = file.world;
  const subject = file.evaluate(node.expression);
  let item: Cell = graph.cell(PRIMITIVE);
  if (ts.isForInStatement(node)) heap.markEnumerated(subject);
  else item = containers.items(subject, node);
  if (ts.isForOfStatement(node) && node.awaitModifier) item = containers.awaited(item, node);
  if (!ts.isVariableDeclarationList(node.initializer)) return assign(file, node.initializer, item);
  for (const { name } of node.initializer.declarations) bind(file, name, item, node);
}

function analyseNamespace(file: FileAnalysis, node: ts.ModuleDeclaration): void {
  const { graph, heap } = file.world;
  if (!ts.isIdentifier(node.name) || !node.body) return;
  if (isAmbient(node)) return file.declare(node.name, graph.cell(OUTSIDE), node);
  const namespace = heap.create(node, 'module');
  file.namespaces.set(node.body, namespace);
  file.declare(node.name, graph.cell(namespace), node);
  // Merged and dotted namespaces share names in ways that are not followed.
  const isMerged = file.scopes.bindingOf(node.name)?.redeclarations.some(ts.isModuleDeclaration) ?? false;
  const isDotted = !ts.isModuleBlock(node.body) || ts.isModuleDeclaration(node.parent);
  if (isMerged || isDotted) {
    namespace.isReadOnly = false;
    heap.escapes.value(namespace, node);
  }
  file.analyse(node.body);
}

/** Statements and declarations. The order in which they run is ignored, so control flow needs no cases. */
export function analyseStatement(file: FileAnalysis, node: ts.Node): void {
  const { graph, heap, code } = file.world;
  if (
    ts.isTypeAliasDeclaration(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isBreakOrContinueStatement(node)
  )
    return;
  if (ts.isExpressionStatement(node)) return void file.evaluate(node.expression);
  if (ts.isVariableDeclarationList(node)) return analyseVariables(file, node);
  if (ts.isImportDeclaration(node)) return analyseImport(file, node);
  if (ts.isImportEqualsDeclaration(node)) return analyseImportEquals(file, node);
  if (ts.isExportDeclaration(node) || ts.isExportAssignment(node)) return analyseExport(file, node);
  if (ts.isModuleDeclaration(node)) return analyseNamespace(file, node);
  if (ts.isLabeledStatement(node)) return file.analyse(node.statement);
  if (ts.isThrowStatement(node)) return file.escape(node.expression);
  if (ts.isEnumDeclaration(node)) return file.declare(node.name, graph.cell(defineEnum(file, node)), node);
  if (ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)) {
    if (isAmbient(node)) return file.declare(node.name, graph.cell(OUTSIDE), node);
    if (ts.isClassDeclaration(node))
      return file.declare(node.name, graph.cell(defineClass(file, node)), node);
    if (node.body) file.declare(node.name, graph.cell(defineFunction(file, node)), node);
    return;
  }
  if (ts.isReturnStatement(node)) {
    const owner = code.get(enclosingFunction(node) ?? node);
    return owner
      ? analyseReturn(file, owner, node.expression)
      : node.expression && file.escape(node.expression);
  }
  if (ts.isForInStatement(node) || ts.isForOfStatement(node)) {
    analyseLoopVariable(file, node);
    return file.analyse(node.statement);
  }
  if (ts.isCatchClause(node)) {
    if (node.variableDeclaration) bind(file, node.variableDeclaration.name, graph.cell(OUTSIDE), node);
    return file.analyse(node.block);
  }
  if (ts.isSourceFile(node)) analyseStarExports(file);
  ts.forEachChild(node, (child) => {
    if (!ts.isExpression(child)) return file.analyse(child);
    const value = file.observe(child);
    if (!ts.isWithStatement(node)) return;
    heap.escapes.cell(value, node);
    file.exposeScope(node);
  });
}
