import type { SyntaxNode } from './node.js';
import { fileOf } from './source-file.js';
import { contains } from './spans.js';

/** Whether every configuration that has `other` has `node` too, whichever comes first. */
export function isCompiledWith(node: SyntaxNode, other: SyntaxNode): boolean {
  const { code } = fileOf(node);
  const hasAttribute = (outer: SyntaxNode): boolean =>
    outer.parent?.is('block') === true &&
    !contains(outer, other) &&
    /#\[cfg\b[^\]]*\]\s*$/.test(code.slice(Math.max(0, outer.start - 200), outer.start));
  if (node.ancestors().some(hasAttribute)) return false;
  const isFirst = node.start < other.start;
  const between = isFirst ? code.slice(node.start, other.start) : code.slice(other.start, node.start);
  const keywords = between.match(/(?<=#[ \t]*)(?:if|el|endif)/g) ?? [];
  // On the way from `node` to `other`, no branch that holds `node` may be left.
  let depth = 0;
  for (const keyword of isFirst ? keywords : keywords.reverse()) {
    if (keyword === (isFirst ? 'if' : 'endif')) depth++;
    else if (depth === 0) return false;
    else if (keyword !== 'el') depth--;
  }
  return true;
}
