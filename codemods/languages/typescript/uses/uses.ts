import { ts } from '../syntax/ts.js';

import { allOf } from '../../../model/collections.js';
import type { Facts } from '../facts/facts.js';
import { type Appends, appendsOf } from '../facts/options.js';
import { calleesAt, readAtNode } from '../flow/lookups.js';
import { operationOf } from '../flow/runtime.js';
import type { Write } from '../flow/streams.js';
import { type Handle, isHandle, isThing, isUnknown, numberOf, originOf, type Value } from '../flow/values.js';
import type { RuntimeModule } from '../modules/resolver.js';
import { filesWith } from '../search/clues.js';
import { hasSignOfRuntime } from '../search/signs.js';
import { unwrap } from '../syntax/nodes.js';
import { occurrencesIn, type Word } from '../syntax/occurrences.js';
import { byPlace } from '../syntax/parse.js';
import { type Manual } from './obstacles.js';
import { modulesOfMention, obstacleOfMention, type OptionReads, UNCLEAR_MENTION } from './option-reads.js';
import { Receivers } from './receivers.js';

/** A write that may pass the option. */
export interface Use {
  readonly write: Write;
  /** Where the finding points: the options, if they are written out. */
  readonly node: ts.Node;
  readonly appends: Exclude<Appends, 'never'>;
  readonly handles: readonly Handle[];
  /** The calls at which the streams that reach it are created, or come into view. */
  readonly sites: readonly ts.Node[];
  /** Where a stream that reaches it may come from out of view. */
  readonly unknownAt?: ts.Node;
  /** The mentions of the option that reach it. */
  readonly origins: ReadonlySet<ts.Node>;
  /** The modules that supplied the call, the streams and the option. */
  readonly modules: readonly RuntimeModule[];
  /** Set where no rewrite can be right. */
  readonly obstacle?: Manual;
}

/**
 * The solver's budget for a `writev` in a file with no sign of the runtime. Such a call is nearly always
 * Node's.
 */
const STRANGER_STEPS = 3_000;

/** The calls of anything that `source` reads under the name `writev` or `zx_stream_writev`. */
function writesNamedIn({ flow, streams }: Facts, source: ts.SourceFile): Write[] {
  const words = ['writev', 'zx_stream_writev'].flatMap((word) => occurrencesIn(source, word));
  const isStranger = !hasSignOfRuntime(source.text);
  const writesAt = (word: Word): Write[] => {
    const named = readAtNode(flow, word.parent);
    const isKey =
      named?.key === word.text && (word.parent as ts.PropertyAccessExpression).expression !== word;
    // A string may go on to be a computed key.
    const keyed =
      !isKey && ts.isStringLiteralLike(word) && !ts.isLiteralTypeNode(word.parent)
        ? flow.trailOf(word).tests
        : [];
    const reads = isKey
      ? [named]
      : keyed.flatMap(({ at }) => (ts.isElementAccessExpression(at) && readAtNode(flow, at)) || []);
    return reads
      .flatMap((read) => streams.writesThrough(read))
      .filter((write) => word.text === 'writev' || write.modules.length > 0);
  };
  const mayAppend = (write: Write): boolean =>
    write.options().length === 0 || appendsOf(write.options()) !== 'never';
  return words.flatMap((word) =>
    isStranger
      ? (flow.solver.attempt(STRANGER_STEPS, () => writesAt(word).filter(mayAppend)) ?? [])
      : writesAt(word),
  );
}

export function findUses(facts: Facts, mentions: OptionReads, sources: readonly ts.SourceFile[]): Use[] {
  const receivers = new Receivers(facts);
  const writes = new Set([
    ...sources.flatMap((source) => writesNamedIn(facts, source)),
    ...[...mentions.reads].flatMap((each) => mentions.journeyOf(each).writes),
  ]);
  const isReached = new Set([...mentions.reads].flatMap((each) => mentions.journeyOf(each).writes));
  return [...writes]
    .filter((write) => isReached.has(write) || write.modules.length > 0 || !receivers.isWritevOfNode(write))
    .flatMap((write) => examine(facts, mentions, receivers, write) ?? [])
    .sort((a, b) => byPlace(a.node, b.node));
}

function examine(facts: Facts, mentions: OptionReads, receivers: Receivers, write: Write): Use | undefined {
  const { flow, streams } = facts;
  const options = write.options();
  const appends = appendsOf(options.length > 0 ? options : [{ kind: 'primitive' }]);
  if (appends === 'never') return undefined;

  const held = write.streams();
  const handles = held.filter(isHandle);
  const isOwnMethod =
    write.modules.length === 0 && held.some(isThing) && handles.length === 0 && !held.some(isUnknown);
  if (isOwnMethod && !calleesAt(flow, write.call).some((callee) => operationOf(callee) === 'writev'))
    return undefined;
  const sites = [...new Set(handles.map(({ site }) => site))];
  const unknownAt =
    held.find(isUnknown)?.at ?? (handles.length === 0 ? (write.streamNode ?? write.call) : undefined);
  const origins = new Set(options.flatMap((value) => originOf(value) ?? []));
  // `zx_stream_writev` follows its own entry; the member follows the entry that created the stream.
  const deciding =
    write.modules.length > 0
      ? write.modules
      : [...new Set(sites.flatMap((site) => streams.creationAt(site)?.modules ?? []))];
  const modules = [
    ...new Set([
      ...deciding,
      ...[...origins].flatMap((origin) => modulesOfMention(flow, origin).flatMap((module) => module ?? [])),
    ]),
  ];

  const isKnownCall = write.modules.length > 0 || handles.length > 0;
  const isFromData = appends === 'unknown' && origins.size === 0 && !options.map(numberOf).includes(1);
  if (isFromData && !acceptsOption(facts, deciding, unknownAt !== undefined && write.modules.length === 0))
    return undefined;
  const isStream = isKnownCall || origins.size > 0 ? 'yes' : receivers.isTypedAsStream(write);
  if (isStream === 'no') return undefined;

  const findObstacle = (): Manual | undefined => {
    const ofMention = [...origins].map((origin) => obstacleOfMention(flow, origin)).find(Boolean);
    if (ofMention) return ofMention;
    if (appends === 'unknown' && write.optionsNode) {
      const causes = options
        .filter(isUnknown)
        .slice(0, 1)
        .map(({ at }) => ({ why: 'the options come from out of view', at }));
      return { reason: 'dynamic-options', seen: 'These options may be other than 0 or 1.', causes };
    }
    if (deciding.some(({ entry }) => entry === 'main'))
      return {
        reason: 'option-removed',
        seen: 'This write throws on the main entry, and a rewrite would make it succeed.',
      };
    if (write.form === 'indirect')
      return {
        reason: 'indirect-call',
        seen: 'writev is called through call, bind, a callback or a spread.',
      };
    const callee = ts.isCallExpression(write.call) ? unwrap(write.call.expression) : undefined;
    if (callee && ts.isElementAccessExpression(callee) && !facts.purity.of(callee.argumentExpression))
      return {
        reason: 'indirect-call',
        seen: 'The name of the method is worked out by code with an effect.',
      };
    const named = write.optionsNode && unwrap(write.optionsNode);
    if (named && mentions.reads.has(named) && !mentions.isPlain(named)) return UNCLEAR_MENTION;

    const isProxy = (value: Value): boolean =>
      isUnknown(value) && value.path === 'Proxy()' && handles.length > 0;
    const other =
      calleesAt(flow, write.call).find(
        (each) =>
          operationOf(each) !== 'writev' &&
          !(
            isUnknown(each) &&
            held.every((one) => !isHandle(one) && !isThing(one)) &&
            write.form === 'member'
          ),
      ) ?? held.find(isProxy);
    const isOddCall = !isKnownCall && ts.isCallExpression(write.call) && write.call.arguments.length !== 2;
    const isUnsure = write.form === 'member' && unknownAt !== undefined;
    const otherAt =
      (other && (isThing(other) ? other.node : isUnknown(other) ? other.at : write.call)) ??
      (isUnsure ? receivers.lookalikeOf(write) : undefined);
    if (otherAt ?? (isOddCall || isStream === 'perhaps')) {
      const causes = [
        {
          why: otherAt ? 'the other writev is' : 'the receiver comes from out of view',
          at: otherAt ?? unknownAt ?? write.call,
        },
      ];
      return {
        reason: 'unknown-receiver',
        seen: 'This call may reach a writev other than that of a stream.',
        causes,
      };
    }
    const installed = isUnsure ? receivers.installedTypeOf(write) : undefined;
    return (
      installed && {
        reason: 'unknown-receiver',
        seen: `The receiver is declared as ${installed.getText()}, which may not be a stream.`,
        causes: [{ why: 'its type is given', at: installed }],
      }
    );
  };
  return {
    write,
    node: write.optionsNode ?? write.call,
    appends,
    handles,
    sites,
    unknownAt,
    origins,
    modules,
    obstacle: findObstacle(),
  };
}

/** Once all has moved to the main entry, options from data cannot be the option any more. */
function acceptsOption(
  { flow }: Facts,
  deciding: readonly RuntimeModule[],
  hasUnknownStream: boolean,
): boolean {
  if (!hasUnknownStream && allOf(deciding, ({ entry }) => entry === 'main')) return false;
  const { project, userModules } = flow.codebase;
  return (
    deciding.some(({ entry }) => entry !== 'main') ||
    userModules.length > 0 ||
    filesWith(project, 'namesOldEntry').length > 0
  );
}
