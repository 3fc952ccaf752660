import { ts } from 'ts-morph';

import { allOf } from '../../model/collections.js';
import type { Reason } from '../../model/reasons.js';
import type { Facts } from './facts/facts.js';
import { type Appends, appendsOf } from './facts/options.js';
import { escapedLookalike, installedTypeOf, isTypedAsStream } from './facts/receivers.js';
import type { Flow } from './flow/flow.js';
import { OptionName } from './flow/option.js';
import { Handle, type StreamSite, type Write } from './flow/stream-values.js';
import { isUnknown, originOf } from './flow/values.js';
import type { RuntimeModule } from './modules/resolver.js';
import { OPTION } from './names.js';
import { filesWith } from './survey.js';
import { unwrap } from './syntax/nodes.js';
import { placeOf } from './syntax/parse.js';

/** Why something is left to a person. `seen` is a sentence. */
export interface Manual {
  readonly reason: Reason;
  readonly seen: string;
}

export const UNCLEAR_MENTION: Manual = {
  reason: 'option-escapes',
  seen: 'The option is read by an expression that does more than name it.',
};

/** A write that may pass the option. */
export interface Use {
  readonly write: Write;
  /** Where the finding points: the options, if they are written out. */
  readonly node: ts.Node;
  readonly appends: Exclude<Appends, 'never'>;
  readonly handles: readonly Handle[];
  readonly sites: readonly StreamSite[];
  readonly hasUnknownStream: boolean;
  /** The mentions of the option that reach it. */
  readonly origins: ReadonlySet<ts.Node>;
  /** The modules that supplied the call, the streams and the option. */
  readonly modules: readonly RuntimeModule[];
  /** Set where no rewrite can be right. */
  readonly obstacle?: Manual;
}

/** The modules that a mention of the option may have it from; undefined where that is not known. */
export function modulesOfMention(flow: Flow, mention: ts.Node): (RuntimeModule | undefined)[] {
  const values = flow.valuesIn(flow.world.optionMentions.get(mention) ?? flow.world.links.get(mention));
  return values.flatMap((value) => (value instanceof OptionName ? [value.module] : []));
}

export function obstacleOfMention(flow: Flow, mention: ts.Node): Manual | undefined {
  const modules = modulesOfMention(flow, mention);
  if (modules.includes(undefined)) {
    return {
      reason: 'unresolved-import',
      seen: `${OPTION} (${placeOf(mention)}) comes from code that is not in view.`,
    };
  }
  const isRemoved = modules.some((module) => module?.entry === 'main');
  return isRemoved
    ? { reason: 'option-removed', seen: `zircon-stream does not export ${OPTION}.` }
    : undefined;
}

export function findUses(facts: Facts): Map<Write, Use> {
  const uses = new Map<Write, Use>();
  const { flow } = facts;
  let lookalike: { node?: ts.Node } | undefined;
  const findLookalike = (): ts.Node | undefined => (lookalike ??= { node: escapedLookalike(flow) }).node;
  for (const write of flow.streams.writes.values()) {
    const use = examine(facts, write, findLookalike);
    if (use) uses.set(write, use);
  }
  return uses;
}

function examine(facts: Facts, write: Write, findLookalike: () => ts.Node | undefined): Use | undefined {
  const { flow } = facts;
  const options = flow.valuesIn(write.options);
  const appends = appendsOf(options);
  if (appends === 'never') return undefined;

  const receivers = flow.valuesIn(write.streams);
  const handles = receivers.filter((value) => value instanceof Handle);
  const sites = [...new Set(handles.map(({ site }) => site))];
  const hasUnknownStream = receivers.some(isUnknown) || handles.length === 0;
  const origins = new Set(options.flatMap((value) => originOf(value) ?? []));
  // `zx_stream_writev` follows its own entry; the member follows the entry that created the stream.
  const deciding =
    write.modules.size > 0
      ? [...write.modules]
      : sites.flatMap((site) => [...(site.creation?.modules ?? [])]);
  const modules = [
    ...deciding,
    ...[...origins].flatMap((origin) => modulesOfMention(flow, origin).flatMap((module) => module ?? [])),
  ];

  const isKnownCall = write.modules.size > 0 || handles.length > 0;
  const isStream = isKnownCall || origins.size > 0 ? 'yes' : isTypedAsStream(facts, write);
  if (isStream === 'no') return undefined;
  if (
    appends === 'unknown' &&
    origins.size === 0 &&
    !acceptsOption(flow, deciding, hasUnknownStream && write.modules.size === 0)
  )
    return undefined;

  const findObstacle = (): Manual | undefined => {
    const ofMention = [...origins].map((origin) => obstacleOfMention(flow, origin)).find(Boolean);
    if (ofMention) return ofMention;
    if (appends === 'unknown' && write.optionsNode)
      return {
        reason: 'dynamic-options',
        seen: 'These options come from data or from code out of view, so they may be other than 0 or 1.',
      };
    if (deciding.some(({ entry }) => entry === 'main')) {
      return {
        reason: 'option-removed',
        seen: 'This write throws, since the main entry refuses the option; a rewrite would make it succeed.',
      };
    }
    const others = flow
      .calleesAt(write.call)
      .filter((callee) => flow.streams.operationOf.get(callee)?.name !== 'writev');
    if (write.form === 'indirect')
      return {
        reason: 'indirect-call',
        seen: 'writev is called through call, bind, a callback or a spread.',
      };
    const callee = ts.isCallExpression(write.call) ? unwrap(write.call.expression) : undefined;
    if (callee && ts.isElementAccessExpression(callee) && !facts.purity.of(callee.argumentExpression)) {
      return {
        reason: 'indirect-call',
        seen: 'The name of the method is worked out by code with an effect.',
      };
    }
    const named = write.optionsNode && unwrap(write.optionsNode);
    if (named && flow.world.optionMentions.has(named) && !isPlainMention(facts, named))
      return UNCLEAR_MENTION;
    const isOddCall = !isKnownCall && ts.isCallExpression(write.call) && write.call.arguments.length !== 2;
    const isPatched =
      write.form === 'member' && sites.some(({ uses }) => uses.some(({ kind }) => kind === 'patches'));
    if (others.length > 0 || isPatched || isOddCall || isStream === 'perhaps') {
      return {
        reason: 'unknown-receiver',
        seen: 'This call may reach a writev other than that of a stream.',
      };
    }
    const lookalike = write.form === 'member' && hasUnknownStream ? findLookalike() : undefined;
    if (lookalike && isTypedAsStream(facts, write) !== 'yes') {
      return {
        reason: 'unknown-receiver',
        seen: `The receiver may be the object with its own writev at ${placeOf(lookalike)}.`,
      };
    }
    const installed =
      write.form === 'member' &&
      hasUnknownStream &&
      write.streamNode &&
      installedTypeOf(flow, write.streamNode);
    return installed
      ? {
          reason: 'unknown-receiver',
          seen: `The receiver is declared as ${installed}, which may not be a stream.`,
        }
      : undefined;
  };
  const node = write.optionsNode ?? write.call;
  return {
    write,
    node,
    appends,
    handles,
    sites,
    hasUnknownStream,
    origins,
    modules,
    obstacle: findObstacle(),
  };
}

/** Once all has moved to the main entry, options from data cannot be the option any more. */
function acceptsOption(flow: Flow, deciding: readonly RuntimeModule[], hasUnknownStream: boolean): boolean {
  if (!hasUnknownStream && allOf(deciding, ({ entry }) => entry === 'main')) return false;
  const { project, resolver } = flow.sources.reach;
  return (
    deciding.some(({ entry }) => entry !== 'main') ||
    resolver.hasUserModules ||
    filesWith(project, 'namesOldEntry').length > 0
  );
}

/** Whether `node` reads the option and nothing else, so that the number 1 can stand for it. */
export function isPlainMention({ flow, purity }: Facts, node: ts.Node): boolean {
  const values = flow.world.optionMentions.get(node)?.values;
  if (!values || obstacleOfMention(flow, node) || !values.every((value) => value instanceof OptionName))
    return false;
  return (
    ts.isTypeNode(node) || ts.isPropertyAccessExpression(node) || (ts.isExpression(node) && purity.of(node))
  );
}
