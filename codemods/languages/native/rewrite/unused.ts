import { remember } from '../../../model/collections.js';
import type { SyntaxNode } from '../syntax/node.js';
import type { Draft } from './draft.js';

/** A variable, parameter, function, field, label or import whose every use is in view. */
export interface Declared {
  readonly name: SyntaxNode;
  readonly reads: readonly SyntaxNode[];
  /** Every expression that it is given, if it is a plain variable or parameter that only those can change. */
  readonly values?: readonly SyntaxNode[];
  /** Removes it, or if that is not safe, tells the compiler that it may be unused. */
  readonly remove: (draft: Draft) => void;
  /** Called if it stays, but has lost some of its mentions. */
  readonly trim?: (draft: Draft) => void;
}

/** What a name refers to or declares. The same thing must always give the same object. */
export type DeclaredAt = (name: SyntaxNode) => Declared | undefined;

/** Removes what only the dropped text used, then what only that used, and so on. */
export function removeUnused(draft: Draft, declaredAt: DeclaredAt): void {
  const readsLeft = new Map<Declared, Set<SyntaxNode>>();
  for (const dropped of draft.dropped) {
    for (const node of dropped.descendants()) {
      const declared =
        node.children.length === 0 && node.isNamed && !draft.quoted.has(node) && declaredAt(node);
      if (!declared) continue;
      const left = remember(readsLeft, declared, () => new Set(declared.reads));
      const isUnused = left.delete(node) && left.size === 0;
      if (isUnused && !draft.isDropped(declared.name) && draft.claim([node, declared.name]))
        declared.remove(draft);
    }
  }
  for (const { name, trim } of readsLeft.keys())
    if (trim && !draft.isDropped(name) && draft.claim([name])) trim(draft);
}
