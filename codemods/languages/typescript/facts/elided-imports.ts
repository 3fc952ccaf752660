import { ts } from '../syntax/ts.js';

import { fileOf, isTypeScript } from '../syntax/parse.js';
import { bindingOf } from '../syntax/scopes.js';
import type { Facts } from './facts.js';

/** The names that an import or a re-export binds, as the nodes by which they are removed. */
export function partsOf(statement: ts.ImportDeclaration | ts.ExportDeclaration): readonly ts.Node[] {
  const names = ts.isImportDeclaration(statement)
    ? statement.importClause?.namedBindings
    : statement.exportClause;
  const named = names && 'elements' in names ? names.elements : names ? [names] : [];
  const own = ts.isImportDeclaration(statement) ? statement.importClause?.name : undefined;
  return own ? [own, ...named] : named;
}

const isInType = (node: ts.Node): boolean =>
  ts.findAncestor(
    node,
    (ancestor) => ts.isTypeNode(ancestor) && !ts.isExpressionWithTypeArguments(ancestor),
  ) !== undefined;

/** Whether the compiler would drop an import with only these names, and so not load its module. */
export function isElided({ compiler }: Facts, statement: ts.Node, parts: readonly ts.Node[]): boolean {
  const file = fileOf(statement);
  if (
    !ts.isImportDeclaration(statement) ||
    !isTypeScript(statement) ||
    compiler.optionsFor(file).verbatimModuleSyntax
  )
    return false;
  return parts.every((part) => bindingOf((part as ts.NamedDeclaration).name ?? part)?.reads.every(isInType));
}
