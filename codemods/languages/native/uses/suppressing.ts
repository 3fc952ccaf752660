import type { PlanOptions } from '../../../model/plan.js';
import { suppressionAt } from '../../../model/suppression.js';
import type { SourceFile } from '../syntax/source-file.js';
import type { Span } from '../syntax/spans.js';
import { isNoCaller, type Manual, type Verdict } from './verdicts.js';

/** Tells whether the use at `span` is to be left alone; a comment above any of `anchors` counts too. */
export type Suppressor = (
  span: Span,
  anchors: readonly number[],
) => { readonly suppressed: string } | undefined;

export function suppressorFor({ path, text }: SourceFile, options: PlanOptions): Suppressor {
  return ({ start }, anchors) => {
    const suppressed = options.isLeftAlone?.(path, start)
      ? 'Left alone.'
      : suppressionAt(text, [start, ...anchors]);
    return suppressed === undefined ? undefined : { suppressed };
  };
}

/** What is no caller has nothing to suppress, and would hold up change 3 if it lost its reason. */
export function withSuppression(manual: Manual, suppression: ReturnType<Suppressor>): Verdict {
  return isNoCaller(manual) ? manual : (suppression ?? manual);
}
