// The few things out of view that are known never to change or to have an effect.

import { ts } from '../syntax/ts.js';

import { allOf } from '../../../model/collections.js';
import type { Flow } from '../flow/flow.js';
import { declarationsAt } from '../flow/lookups.js';
import { rootDeclaration } from '../syntax/nodes.js';
import { bindingOf, isFixed } from '../syntax/scopes.js';

const STRING_TESTS = ['includes', 'startsWith', 'endsWith', 'indexOf', 'charAt'];

/** A constant of one of Node's modules, such as `fs.constants.O_APPEND`. */
export function isPlatformConstant(node: ts.Node): boolean {
  const name = ts.isPropertyAccessExpression(node) ? node.name : node;
  if (!ts.isIdentifier(name) || !/^[A-Z][A-Z_]+$/.test(name.text)) return false;
  let root = node;
  while (ts.isPropertyAccessExpression(root)) root = root.expression;
  const binding = bindingOf(root);
  if (!binding || !isFixed(binding)) return false;
  const { declaration } = binding;
  const imported = ts.findAncestor(declaration, ts.isImportDeclaration);
  if (imported) return /^['"](?:node:)?(?:fs|constants)['"]$/.test(imported.moduleSpecifier.getText());
  const variable = rootDeclaration(declaration);
  const loaded =
    ts.isVariableDeclaration(variable) && ts.isSourceFile(binding.scope)
      ? variable.initializer?.getText()
      : '';
  return /^require\(['"](?:node:)?(?:fs|constants)['"]\)(?:\.constants)?$/.test(loaded ?? '');
}

/** A method such as `includes`, on what can only be a string. */
export function isStringTest(flow: Flow, { name, expression }: ts.PropertyAccessExpression): boolean {
  return STRING_TESTS.includes(name.text) && isString(flow, expression);
}

export function isString(flow: Flow, expression: ts.Expression): boolean {
  const isDeclared = declarationsAt(flow, expression).some((each) => {
    const { type, questionToken } = each as Partial<ts.ParameterDeclaration>;
    return type?.kind === ts.SyntaxKind.StringKeyword && !questionToken;
  });
  return allOf(flow.valuesOf(expression), (value) =>
    value.kind === 'constant' ? typeof value.value === 'string' : isDeclared,
  );
}
