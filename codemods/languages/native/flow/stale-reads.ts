// A write that worked out its options before its flag changed kept the old value, which a mode would not.
import { SyntaxNode } from '../syntax/node.js';
import { contains, type Span, startingIn } from '../syntax/spans.js';
import { isLoop } from '../syntax/statements.js';
import { Obstacle } from '../uses/verdicts.js';
import { type Appends, MESSAGES, type Test } from './streams.js';

/** From the end of `from` to the end of `to`, or of the loop that repeats `to` without `from`. */
export function spanBetween(from: SyntaxNode, to: SyntaxNode): Span {
  const loop = to.ancestors().findLast((node) => isLoop(node) && !contains(node, from));
  return { start: from.end, end: (loop ?? to).end };
}

/** Where the options of the write at `at` are worked out, if that is before the write is reached. */
export function earlierReadOf({ node, readAt = node }: Test, at: SyntaxNode): SyntaxNode | undefined {
  return readAt.start < at.start ? readAt : undefined;
}

/** A write whose options were worked out before one of `changes`, and so may no longer agree with the flag. */
export function staleRead(
  writes: readonly { readonly at: SyntaxNode; readonly appends: Appends }[],
  changes: readonly SyntaxNode[],
): Obstacle | undefined {
  const sorted = changes.toSorted((a, b) => a.start - b.start);
  for (const { at, appends } of writes) {
    const read = typeof appends === 'object' && earlierReadOf(appends, at);
    const change = read && startingIn(sorted, spanBetween(read, at)).find(({ root }) => root === at.root);
    if (change) return new Obstacle(change, MESSAGES.flagStale);
  }
  return undefined;
}
