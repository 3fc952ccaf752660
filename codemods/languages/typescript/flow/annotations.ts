// What a type annotation shows without the type checker.
import { ts } from '../syntax/ts.js';

import { unwrap } from '../syntax/nodes.js';
import { bindingOf } from '../syntax/scopes.js';
import type { Flow } from './flow.js';
import { isThing, NOTHING, type Thing, thing, type Values } from './values.js';

/** What the name in a type such as `Log` is bound to, if that is a class or an import. */
export function namedBy(flow: Flow, type: ts.TypeNode | undefined): Values {
  const name = type && ts.isTypeReferenceNode(type) ? type.typeName : undefined;
  const binding = name && bindingOf(ts.isIdentifier(name) ? name : (name.getFirstToken() ?? name));
  return name && binding ? flow.valuesOf(name) : NOTHING;
}

/** The instances that a type stands for, if it is just the name of a class in view. */
export function annotatedInstances(flow: Flow, type: ts.TypeNode | undefined): Thing[] {
  const named = namedBy(flow, type);
  return named.every((value) => isThing(value) && value.form === 'class')
    ? named.filter(isThing).map(({ node }) => thing('instance', node))
    : [];
}

/** The annotation of the variable or parameter that `node` names, unless a cast overrides it. */
export function annotationOf(node: ts.Node): ts.TypeNode | undefined {
  const declaration =
    ts.isExpression(node) && unwrap(node) === node ? bindingOf(node)?.declaration : undefined;
  return declaration && (ts.isParameter(declaration) || ts.isVariableDeclaration(declaration))
    ? declaration.type
    : undefined;
}
