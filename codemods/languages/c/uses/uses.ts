import { addTo, groupBy } from '../../../model/collections.js';
import { OPTION } from '../../native/search/names.js';
import { holding, type Span, startingIn, trim } from '../../native/syntax/spans.js';
import { type Word, wordsIn } from '../../native/syntax/tokens.js';
import { DOUBT, DYNAMIC, ESCAPE, type Manual } from '../../native/uses/verdicts.js';
import { declarationAt } from '../syntax/declarations.js';
import { destinationsOf } from './option-flow.js';

import type { Unit } from '../modules/unit.js';
import { HELPER_STEM } from '../search/patterns.js';
import { conditionsOf } from '../syntax/preprocessor.js';
import { statementOf } from '../syntax/source.js';
import type { Destinations } from './option-flow.js';
import { FEATURE_TEST, IN_MACRO, isInImplementation } from './other-uses.js';
import { knowsStreams, receiverKind } from './receivers.js';
import { valuesOf } from './values.js';
import { findWrites, type UnparsedWrite, type Write } from './writes.js';

/** One occurrence of the option's name. `flow` is undefined where the tree cannot be trusted. */
export interface Occurrence extends Word {
  readonly flow: Destinations | undefined;
}

/** The occurrences that have the same destinations. */
export interface Feed {
  readonly flow: Destinations;
  readonly starts: readonly number[];
}

/** A write that may pass the option: either one that a rewrite may take, or one with what stops them all. */
export type WriteUse = {
  readonly span: Span;
  /** The offsets above which a comment suppresses it. */
  readonly anchors: readonly number[];
  /** A comment above any of these does too. */
  readonly feeds?: readonly Feed[];
} & (
  { readonly write: Write; readonly manual?: undefined } | { readonly write?: Write; readonly manual: Manual }
);

export interface Uses {
  readonly writes: readonly WriteUse[];
  readonly occurrences: readonly Occurrence[];
  /** The file writes to streams, with or without the option. */
  readonly isCaller: boolean;
}

const NOT_A_STREAM: Manual = {
  reason: 'unknown-receiver',
  seen: 'The receiver is not known to be a zx::stream.',
};

export function findUses(unit: Unit): Uses {
  const { source } = unit;
  const { writes, unparsed } = findWrites(source);

  const occurrences = source
    .allTokens()
    .named(OPTION)
    .map((word) => {
      const node = source.tree().leaves.get(word.start);
      const isFollowed = node && source.isSound(node) && !declarationAt(node);
      return { ...word, flow: isFollowed ? destinationsOf(node) : undefined };
    });
  const feeds = feedsByWrite(occurrences);
  const isSpelled = (options: Span): boolean => startingIn(occurrences, options).length > 0;
  return {
    writes: [
      ...writes.flatMap(
        (write) => judgeWrite(unit, write, feeds.get(write) ?? [], isSpelled(write.options)) ?? [],
      ),
      ...unparsed
        .filter(({ callee, options }) => callee.text !== 'writev' || isSpelled(options) || knowsStreams(unit))
        .map((write) => judgeUnparsed(unit, write)),
    ],
    occurrences,
    isCaller: writes.some(({ callee }) => !isInImplementation(callee)) || source.code.includes(HELPER_STEM),
  };
}

function feedsByWrite(occurrences: readonly Occurrence[]): Map<Write, Feed[]> {
  const feeds = new Map<Write, Feed[]>();
  for (const [flow, group] of groupBy(occurrences, (each) => each.flow)) {
    if (!flow) continue;
    const feed = { flow, starts: group.map(({ start }) => start) };
    for (const write of flow.writes) addTo(feeds, write, feed);
  }
  return feeds;
}

function judgeUnparsed({ source }: Unit, { callee, options }: UnparsedWrite): WriteUse {
  const directive = holding(source.directives, callee.start);
  if (directive) return { span: options, anchors: [callee.start, directive.start], manual: IN_MACRO };
  return { span: trim(source.statements(), options), anchors: [callee.start], manual: DOUBT };
}

function judgeWrite(
  unit: Unit,
  write: Write,
  feeds: readonly Feed[],
  isSpelled: boolean,
): WriteUse | undefined {
  const { call, options } = write;
  const isNamed = isSpelled || feeds.length > 0;
  const possible = valuesOf(options);
  if (!isNamed && (possible ? !possible.includes(1) : isInImplementation(options))) return undefined;
  const kind = call.receiver ? receiverKind(unit, call.receiver) : 'stream';
  if (!isNamed && (kind === 'other' || (kind === 'presumed' && !knowsStreams(unit)))) return undefined;

  const starts = [call.node, statementOf(call.node) ?? call.node].map(({ start }) => start);
  const use = { span: options, anchors: starts, feeds, write };
  if (kind === 'other') return { ...use, manual: NOT_A_STREAM };
  const tests = unit.source.branchesAt(options.start).flatMap(conditionsOf);
  if (tests.flatMap(wordsIn).includes(OPTION)) return { ...use, manual: FEATURE_TEST };
  if (feeds.some(({ flow }) => flow.escapes)) return { ...use, manual: ESCAPE };
  return possible?.every((value) => value <= 1) ? use : { ...use, manual: DYNAMIC };
}
