import { ts } from 'ts-morph';

import { closure, remember } from '../../../model/collections.js';
import type { Flow } from '../flow/flow.js';
import { enclosingFunction, visit } from '../syntax/nodes.js';
import { fileOf } from '../syntax/parse.js';

const known = new WeakMap<Flow, Map<ts.SourceFile, Set<string>>>();

function unseenNamesIn(flow: Flow, source: ts.SourceFile): Set<string> {
  return remember(
    remember(known, flow, () => new Map()),
    source,
    () => {
      const { heap, code } = flow.world;
      const names = new Set<string>();
      visit(source, (node) => {
        if (
          ts.isStringLiteral(node) &&
          ts.isLiteralTypeNode(node.parent) &&
          ts.isIndexedAccessTypeNode(node.parent.parent)
        )
          names.add(node.text);
        if (!ts.isPropertyAccessExpression(node) || heap.loadsAt.has(node)) return;
        if (code.get(enclosingFunction(node) ?? node)?.calls.length === 0) names.add(node.name.text);
      });
      return names;
    },
  );
}

/**
 * Whether a method may be named where no value flows: in a type, or in a function that nothing calls yet. Such code
 * does not run, but it has to go on compiling, and to work once it is called.
 */
export function hasUnseenUser(flow: Flow, method: ts.Node): boolean {
  if (!(ts.isMethodDeclaration(method) || ts.isGetAccessor(method)) || !ts.isIdentifier(method.name))
    return false;
  const { text: name } = method.name;
  const { sources, wantedFiles } = flow;
  const { imports, project } = sources.reach;
  const dependents = closure([fileOf(method)], (file) =>
    imports.importersOf(file).map((importer) => importer.file),
  );
  return [...dependents].some((file) => {
    if (sources.isPending(file) && project.peek(file).includes(name)) wantedFiles.add(file);
    const source = sources.parsed.get(file);
    return source !== undefined && unseenNamesIn(flow, source).has(name);
  });
}
