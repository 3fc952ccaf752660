// The syntax by which a file loads another.
import { ts } from './ts.js';

import { remember } from '../../../model/collections.js';
import { hasModifier, isOperation, unwrap, visit } from './nodes.js';
import { bindingOf } from './scopes.js';

/** `require` under any name that says so, and what test runners have for it. */
const LOADER = /^(?:\w*_require_*|[\w.]*\.(?:require|(?:import|require)(?:Actual|Mock)))$/;

/** Whether `call` gives the module that its first argument names. */
export function isLoad(call: ts.Node): boolean {
  if (!ts.isCallExpression(call) || call.arguments.length === 0) return false;
  const callee = unwrap(call.expression);
  if (callee.kind === ts.SyntaxKind.ImportKeyword) return true;
  if (ts.isPropertyAccessExpression(callee))
    return /^(?:import|require)/.test(callee.name.text) && LOADER.test(callee.getText());
  if (!ts.isIdentifier(callee)) return false;
  if (callee.text === 'require' || LOADER.test(callee.text)) return true;
  const declaration = bindingOf(callee)?.declaration;
  const given = declaration && ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  if (!given) return false;
  return (
    /^(?:require|[\w.]*createRequire)$/.test(
      (ts.isCallExpression(given) ? given.expression : given).getText(),
    ) && !isLoad(given)
  );
}

/** `import.meta.glob` and `require.context`, which load many modules at once. */
export const isBulkLoad = (call: ts.Node): boolean =>
  ts.isCallExpression(call) &&
  ts.isPropertyAccessExpression(call.expression) &&
  /^(?:glob|context)/.test(call.expression.name.text) &&
  /^(?:import\.meta|require)$/.test(call.expression.expression.getText());

/** The expression by which `node` names a module, if it loads one. */
export function specifierOf(node: ts.Node): ts.Expression | undefined {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportEqualsDeclaration(node))
    return ts.isExternalModuleReference(node.moduleReference) ? node.moduleReference.expression : undefined;
  return ts.isCallExpression(node) && (isLoad(node) || isBulkLoad(node)) ? node.arguments[0] : undefined;
}

const loads = new WeakMap<ts.SourceFile, ts.Node[]>();

export function loadsIn(source: ts.SourceFile): readonly ts.Node[] {
  return remember(loads, source, () => {
    const found: ts.Node[] = [];
    visit(source, (node) => void (specifierOf(node) && found.push(node)));
    return found;
  });
}

/** The text that a module's name surely starts with, and whether that is all of it. */
export function knownPartOf(name: ts.Expression): { text: string; isWhole: boolean } {
  const inner = unwrap(name);
  if (ts.isStringLiteralLike(inner)) return { text: inner.text, isWhole: true };
  if (ts.isTemplateExpression(inner)) return { text: inner.head.text, isWhole: false };
  if (isOperation(inner, ts.SyntaxKind.PlusToken))
    return { text: knownPartOf(inner.left).text, isWhole: false };
  const declaration = bindingOf(inner)?.declaration;
  const isConstant =
    declaration && ts.isVariableDeclaration(declaration) && declaration.parent.flags & ts.NodeFlags.Const;
  const given = isConstant ? declaration.initializer : undefined;
  return given && ts.isStringLiteralLike(given) ? knownPartOf(given) : { text: '', isWhole: false };
}

export function isEsExport(statement: ts.Statement): boolean {
  if (ts.isExportAssignment(statement)) return !statement.isExportEquals;
  return ts.isExportDeclaration(statement) || hasModifier(statement, ts.SyntaxKind.ExportKeyword);
}

/** Whether `node` is the `module` of CommonJS, followed by `.exports`. */
export function isModuleExports(node: ts.Node): boolean {
  if (!ts.isPropertyAccessExpression(node) || node.name.text !== 'exports') return false;
  return ts.isIdentifier(node.expression) && node.expression.text === 'module' && !bindingOf(node.expression);
}
