import type { SyntaxNode } from './node.js';

const NAMESPACES = ['namespace_definition', 'mod_item'];

const pathOf = (node: SyntaxNode): string[] =>
  node
    .ancestors()
    .flatMap((outer) => (outer.is(...NAMESPACES) && outer.child('name')?.text.split('::')) || [])
    .reverse();

/** Whether `place` is in the namespace or module of `declaration`, or in one inside that. */
export const isInNamespaceOf = (declaration: SyntaxNode, place: SyntaxNode): boolean =>
  pathOf(declaration).every((name, index) => pathOf(place)[index] === name);

/** Of `namesakes`, those in the same namespace or module as `place`; if there is none, all. */
export function nearest<T>(
  namesakes: readonly T[],
  place: SyntaxNode,
  nodeOf: (each: T) => SyntaxNode,
): readonly T[] {
  if (namesakes.length < 2) return namesakes;
  const path = pathOf(place).join();
  const near = namesakes.filter((each) => pathOf(nodeOf(each)).join() === path);
  return near.length > 0 ? near : namesakes;
}
