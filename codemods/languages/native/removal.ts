// Change 3. No caller is left, so each occurrence of the option is a definition or a test for it.
import { suppressionAt } from '../../model/suppression.js';
import type { Job, Outcome } from './planner.js';
import type { Draft } from './rewrite/draft.js';
import { type DeclaredAt, removeUnused } from './rewrite/unused.js';
import { inFile } from './syntax/failures.js';
import type { SourceFile } from './syntax/source-file.js';
import type { Span } from './syntax/spans.js';
import { type Manual, OUTSIDE, UNFOLDABLE } from './uses/verdicts.js';

export interface RemovalRules<S> {
  readonly files: readonly S[];
  readonly occurrencesIn: (file: S) => readonly Span[];
  readonly defines: (file: S) => boolean;
  /** Drafts the removal from one file, and gives the occurrences that stand in its way. */
  readonly removeOption: (file: S, draft: Draft) => readonly Span[];
  readonly declaredAt: DeclaredAt;
}

const KEPT: Manual = {
  reason: 'cannot-fold',
  seen: 'A comment keeps this, but the option that it tests for would be gone.',
};

/** A file that is not to be edited keeps its own definition, but may not test for one that goes. */
export function planRemoval<S extends SourceFile>({ options, draft }: Job, rules: RemovalRules<S>): Outcome {
  const isKept = (file: S): boolean =>
    rules.occurrencesIn(file).some(({ start }) => suppressionAt(file.text, [start]) !== undefined);
  const editable = new Set(rules.files.filter((file) => options.isEditable(file.path) && !isKept(file)));
  const losesDefinition = [...editable].some(rules.defines);
  const decisions = rules.files.flatMap((file) => {
    const refuse = (spans: readonly Span[], verdict: Manual): Outcome['decisions'] =>
      spans.map((span) => ({ file: file.path, span, verdict }));
    if (editable.has(file))
      return refuse(
        inFile(file.path, () => rules.removeOption(file, draft)),
        UNFOLDABLE,
      );
    return refuse(
      losesDefinition && !rules.defines(file) ? rules.occurrencesIn(file) : [],
      options.isEditable(file.path) ? KEPT : OUTSIDE,
    );
  });
  removeUnused(draft, rules.declaredAt);
  return { decisions };
}
