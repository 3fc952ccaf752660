import { ts } from 'ts-morph';

import { OPTION } from '../names.js';
import type { FileAnalysis } from './file-analysis.js';
import type { Cell } from './graph.js';
import { RuntimeNamespace } from './runtime-exports.js';

/** What a type made with `typeof` is the type of. */
function subjectOf(file: FileAnalysis, node: ts.Node): Cell | undefined {
  const { graph, heap } = file.world;
  // A type runs no code, so nothing may escape through it.
  const member = (holders: Cell | undefined, name: string, at: ts.Node): Cell | undefined =>
    holders &&
    heap.load(
      graph.filter(holders, (value) => value.kind === 'instance' || value instanceof RuntimeNamespace),
      name,
      at,
    );
  const entity = (name: ts.EntityName, module?: Cell): Cell | undefined => {
    if (ts.isQualifiedName(name)) return member(entity(name.left, module), name.right.text, name);
    return module ? member(module, name.text, name) : file.lookUp(name);
  };
  if (ts.isParenthesizedTypeNode(node)) return subjectOf(file, node.type);
  if (ts.isTypeQueryNode(node)) return entity(node.exprName);
  if (ts.isIndexedAccessTypeNode(node))
    return node.indexType.getText().slice(1, -1) === OPTION
      ? member(subjectOf(file, node.objectType), OPTION, node)
      : undefined;
  if (!ts.isImportTypeNode(node) || !node.isTypeOf) return undefined;
  const module = file.linker.importAll(node.argument.getText().slice(1, -1), node);
  return node.qualifier ? entity(node.qualifier, module) : module;
}

/** `typeof ZX_STREAM_APPEND` in a type is a mention too, since it needs the export. */
export function analyseTypeQuery(file: FileAnalysis, node: ts.Node): void {
  const subject = ts.isParenthesizedTypeNode(node) ? undefined : subjectOf(file, node);
  if (subject) file.mention(subject, node);
}
