import { remember } from '../../../model/collections.js';
import { type Span, startingIn } from '../../native/syntax/spans.js';
import { type Suppressor, withSuppression } from '../../native/uses/suppressing.js';
import type { Decision, Manual } from '../../native/uses/verdicts.js';
import { unitOf } from '../modules/unit.js';
import { type Source, statementOf } from '../syntax/source.js';
import { excuseGuards, judgeOtherUse } from './other-uses.js';
import { type Feed, findUses, type Uses } from './uses.js';
import type { Write } from './writes.js';

export interface FileUses extends Uses {
  readonly source: Source;
  readonly suppressor: Suppressor;
  /** The writes that a rewrite may take. */
  readonly open: readonly Write[];
  /** The writes that are suppressed, or that no rewrite can take. */
  readonly settled: readonly Decision[];
}

export function sortUses(source: Source, suppressor: Suppressor): FileUses {
  const uses = findUses(unitOf(source));
  const settled: Decision[] = [];
  const open: Write[] = [];
  const suppressions = new Map<Feed, ReturnType<Suppressor>>();
  for (const { span, anchors, feeds = [], write, manual } of uses.writes) {
    const ofFeed = (feed: Feed): ReturnType<Suppressor> =>
      remember(suppressions, feed, () => suppressor(span, feed.starts));
    const verdict = suppressor(span, anchors) ?? feeds.map(ofFeed).find(Boolean) ?? manual;
    if (verdict) settled.push({ file: source.path, span, verdict });
    else if (write) open.push(write);
  }
  return { ...uses, source, suppressor, open, settled };
}

/** Decides on the occurrences of the option that the finding of no write stands for. */
export function judgeOthers({
  source,
  occurrences,
  isCaller,
  writes,
  settled,
  suppressor,
}: FileUses): Decision[] {
  const covered = new Set(settled.flatMap(({ span }) => startingIn(occurrences, span)));
  const others = occurrences.filter((each) => !each.flow?.writes.size && !covered.has(each));
  const judged = new Map<Span, Manual>(
    others.map((each) => [each, judgeOtherUse(source, each, each.flow, isCaller)]),
  );
  excuseGuards(
    source,
    judged,
    writes.map(({ span }) => span).sort((a, b) => a.start - b.start),
  );
  return [...judged].map(([span, manual]) => {
    const node = source.tree().leaves.get(span.start);
    const suppression = suppressor(span, [((node && statementOf(node)) ?? span).start]);
    return { file: source.path, span, verdict: withSuppression(manual, suppression) };
  });
}
