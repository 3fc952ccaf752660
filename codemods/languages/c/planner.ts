import { allOf, remember } from '../../model/collections.js';
import type { Edit } from '../../model/plan.js';
import type { Project } from '../../model/project.js';
import {
  CREATE_MODE,
  type Decision,
  type FileDecisions,
  type FilePlanner,
  type Manual,
  NO_DECISIONS,
  type Suppressor,
  type Verdict,
  withSuppression,
} from '../native/verdicts.js';
import { mayHoldUse } from '../native/languages.js';
import { loadParser } from '../native/parser.js';
import { type Span, startingIn } from '../native/spans.js';
import { planCreateMode } from './strategies/create-mode.js';
import type { Destinations } from './uses/option-flow.js';
import { maskCommentsAndStrings } from './syntax/masking.js';
import { excuseGuards, judgeOtherUse } from './uses/other-uses.js';
import { planScoped } from './strategies/scoped.js';
import { Source, statementOf } from './syntax/source.js';
import { Sources } from './modules/sources.js';
import { Unit } from './modules/unit.js';
import { type Feed, findUses, type Occurrence, type Uses } from './uses/uses.js';
import { Values } from './uses/values.js';
import type { Write } from './uses/writes.js';

export function createPlanner(project: Project): FilePlanner {
  let sources: Sources | undefined;
  const newNames = new Set<string>();
  return async (file, text, suppressor) => {
    if (!mayHoldUse('c', maskCommentsAndStrings(text))) return NO_DECISIONS;
    const parse = await loadParser('cpp');
    sources ??= new Sources(project, parse);
    const source = new Source(file, text, parse);
    return {
      ...decide(new Unit(source, sources), suppressor, newNames),
      stillParses: (edited) => new Source(file, edited, parse).tree().errorCount <= source.tree().errorCount,
    };
  };
}

function decide(
  unit: Unit,
  suppressor: Suppressor,
  newNames: Set<string>,
): Omit<FileDecisions, 'stillParses'> {
  const values = new Values(unit);
  const uses = findUses(unit, values);
  const decisions: Decision[] = [];
  const open: Write[] = [];
  const suppressions = new Map<Feed, ReturnType<Suppressor>>();
  for (const { span, anchors, feeds = [], write, manual } of uses.writes) {
    const ofFeed = (feed: Feed): ReturnType<Suppressor> =>
      remember(suppressions, feed, () => suppressor(span, feed.starts));
    const verdict = suppressor(span, anchors) ?? feeds.map(ofFeed).find(Boolean) ?? manual;
    if (verdict) decisions.push({ span, verdict });
    else if (write) open.push(write);
  }

  const createMode = planCreateMode(unit, values, open);
  const scoped = planScoped(unit, createMode.obstacles, newNames);
  const verdictOf = (write: Write): Verdict => scoped.verdicts.get(write) ?? CREATE_MODE;
  decisions.push(...open.map((write) => ({ span: write.options, verdict: verdictOf(write) })));

  const migrated = new Set(open.filter((write) => 'strategy' in verdictOf(write)));
  const isMigrated = new Map<Destinations, boolean>();
  const retired = uses.occurrences.filter(
    ({ flow, start }) =>
      flow &&
      remember(isMigrated, flow, () => allOf([...flow.writes], (write) => migrated.has(write))) &&
      !createMode.removed.has(unit.source.tree().leaves.get(start) ?? unit.source.tree().root),
  );
  return {
    decisions: [...decisions, ...decideOthers(unit, uses, decisions, suppressor)],
    edits: [...createMode.edits, ...scoped.edits, ...retired.map((each) => asFlag(unit.source, each))],
  };
}

/** What is left of the option on its way to the helper. `1u` has the option's type, so overloads and `auto` hold. */
function asFlag(source: Source, { start, end, flow }: Occurrence): Edit {
  const [write] = flow?.writes ?? [];
  const isWholeArgument = write?.options.start === start && write.options.end === end;
  return { start, end, text: isWholeArgument && !source.isC && !source.isHeader ? 'true' : '1u' };
}

/** Decides on the occurrences that the finding of no write stands for. */
function decideOthers(
  { source }: Unit,
  uses: Uses,
  writes: readonly Decision[],
  suppressor: Suppressor,
): Decision[] {
  const staying = writes.filter(({ verdict }) => !('strategy' in verdict));
  const covered = new Set(staying.flatMap(({ span }) => startingIn(uses.occurrences, span)));
  const others = uses.occurrences.filter((each) => !each.flow?.writes.size && !covered.has(each));
  const judged = new Map<Span, Manual>(
    others.map((each) => [each, judgeOtherUse(source, each, each.flow, uses.isCaller)]),
  );
  excuseGuards(
    source,
    judged,
    writes.map(({ span }) => span).sort((a, b) => a.start - b.start),
  );
  return [...judged].map(([span, manual]) => {
    const node = source.tree().leaves.get(span.start);
    const suppression = suppressor(span, [((node && statementOf(node)) ?? span).start]);
    return { span, verdict: withSuppression(manual, suppression) };
  });
}
