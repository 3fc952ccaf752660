// The one condition that decides, for every write on a stream, whether it appends.
import { codeCalledBy } from '../facts/callees.js';
import { guardsOf } from '../syntax/guards.js';
import { ts } from '../syntax/ts.js';

import type { Facts } from '../facts/facts.js';
import { codeBetween, mayInterleave } from '../facts/interleaving.js';
import { appendsOf, type Condition, conditionOf, storedConditionOf } from '../facts/options.js';
import { aliasOf, type Reference } from '../facts/slots.js';
import { accessorsAt } from '../flow/lookups.js';
import type { Write } from '../flow/streams.js';
import { type Movable, templateOf } from '../rewrite/conditions.js';
import { evaluatedIn, fieldOfThis, isOperand, isThis, runTogether, unwrap } from '../syntax/nodes.js';
import { bindingOf } from '../syntax/scopes.js';
import type { Obstacle } from '../uses/obstacles.js';
import { type Flag, flagBehind, onlyResultOf, type Viewpoint } from './flag-inputs.js';
import type { OwnedStream } from './owned-stream.js';
import { caseConditionsOf } from './switch-cases.js';

/**
 * One way to say when a write appends, such as "when `this.append` is true", with all that this depends on.
 */
export interface Reading {
  readonly condition: Condition;
  readonly flag: Flag;
}

export const movable = ({ condition, flag }: Reading): Movable => ({ ...condition, spelling: flag.spelling });

/** `!a` that appends when true is `a` that appends when false. */
function withoutNegation(condition: Condition): Condition {
  const test = unwrap(condition.test);
  const isNegated = ts.isPrefixUnaryExpression(test) && test.operator === ts.SyntaxKind.ExclamationToken;
  return isNegated && !condition.equals
    ? withoutNegation({
        test: test.operand,
        appendsWhen: condition.appendsWhen === 'false' ? 'true' : 'false',
      })
    : condition;
}

/**
 * For options such as `this.options()` or `this.options`: the expression that the method or getter just
 * returns.
 */
function ownResultOf({ flow }: Facts, node: ts.Expression, { base }: Viewpoint): ts.Expression | undefined {
  const isCall = ts.isCallExpression(node) && node.arguments.length === 0;
  if (fieldOfThis(isCall ? node.expression : node) === undefined || base?.kind !== ts.SyntaxKind.ThisKeyword)
    return undefined;
  const code = isCall ? [codeCalledBy(flow, node)] : accessorsAt(flow, node).filter(ts.isGetAccessor);
  return code.length === 1 && code[0]?.getSourceFile() === node.getSourceFile()
    ? onlyResultOf(code[0])
    : undefined;
}

/**
 * The ways to say when `write` appends: from its options if they vary, or else from the branches that lead to
 * it. `from` is where the flag is read, and so where the time starts in which it must not change.
 */
export function readingsOf(facts: Facts, write: Write, stream: Viewpoint): (Reading & { from: ts.Node })[] {
  const options = write.optionsNode as ts.Expression;
  const appends = appendsOf(write.options());
  const result = appends === 'sometimes' ? ownResultOf(facts, unwrap(options), stream) : undefined;
  const conditions =
    appends === 'sometimes'
      ? [result && conditionOf(facts, result), storedConditionOf(facts, options), conditionOf(facts, options)]
      : [
          ...guardsOf(write.call).map(({ test, wasTrue }) => ({
            ...withoutNegation({ test, appendsWhen: wasTrue === (appends === 'always') ? 'true' : 'false' }),
            guard: test,
          })),
          ...caseConditionsOf(facts, write.call, appends === 'always'),
        ];
  return conditions.flatMap((condition, index) => {
    const isInResult = result !== undefined && index === 0;
    const self = isInResult
      ? evaluatedIn(result).filter(ts.isExpression).map(unwrap).find(isThis)
      : undefined;
    const flag = condition && flagBehind(facts, self ? { ...stream, base: self } : stream, condition);
    return flag ? [{ condition, flag, from: isInResult ? options : flag.readAt }] : [];
  });
}

/** White space counts only inside a string. */
const STRING_OR_SPACE = /(['"`])(?:\\.|(?!\1)[^\\])*\1|\s/gs;

function isSameReading(a: Reading, b: Reading): boolean {
  const spelt = (reading: Reading): string => {
    const { test, equals, appendsWhen } = withoutNegation(reading.condition);
    const sides = equals ? [test, equals] : [unwrap(test)];
    // A `case` is spelt as an `if` would be, unless `===` could bind to only a part of the subject.
    const joint = isOperand(test) && !reading.flag.spelling.aliases.has(test) ? '===' : ':case:';
    const text = sides.map((side) => templateOf(side, reading.flag.spelling)).join(joint);
    return `${appendsWhen === 'false'} ${text.replace(STRING_OR_SPACE, (match) => match.trim())}`;
  };
  return (
    spelt(a) === spelt(b) &&
    a.flag.names.every((name, index) => bindingOf(name) === bindingOf(b.flag.names[index] ?? name))
  );
}

/** The write whose readings are tried: one that chooses in its own options, or else the first. */
const decidingIndex = (writes: readonly Write[]): number =>
  Math.max(
    0,
    writes.findIndex((write) => appendsOf(write.options()) === 'sometimes'),
  );

/** A reading that all of `writes` have in common. `all[i]` holds the readings of `writes[i]`. */
export function sharedReading(writes: readonly Write[], all: readonly Reading[][]): Reading | undefined {
  return all[decidingIndex(writes)]?.find((each) =>
    all.every((others) => others.some((other) => isSameReading(each, other))),
  );
}

/** The condition that all of the stream's writes follow, if it cannot change between being read and a write. */
export function commonReading(facts: Facts, { slot, writes }: OwnedStream): Reading | Obstacle {
  const references = writes.map(({ streamNode }) => streamNode && facts.slots.referenceAt(streamNode));
  const stranger = writes.find((_, index) => references[index]?.slot !== slot);
  if (stranger) return { why: 'the stream is also written by code other than its owner', at: stranger.call };
  const all = writes.map((write, index) =>
    readingsOf(facts, write, {
      owner: slot.owner,
      base: references[index]?.base,
      start: slot.binding?.declaration,
    }),
  );
  const deciding = decidingIndex(writes);
  const reading = sharedReading(writes, all);
  if (!reading) {
    const unread = writes.find(
      (write, index) => all[index]?.length === 0 && appendsOf(write.options()) === 'sometimes',
    );
    if (unread)
      return {
        why: 'the choice to append is made anew for each write',
        at: unread.optionsNode ?? unread.call,
      };
    const odd = writes.find(
      (_, index) =>
        index !== deciding &&
        !all[index]?.some((other) => all[deciding]?.some((each) => isSameReading(each, other))),
    );
    return { why: 'the stream gets both kinds of write', at: odd?.call ?? slot.owner.node };
  }
  const { changes, outerChanges, openAt } = reading.flag;
  const flagChanges = new Set([...changes.map(({ at }) => at), ...outerChanges]);
  const withStream = new Set([
    ...flagChanges,
    ...(flagChanges.size > 0 ? slot.changes.map(({ at }) => at) : []),
  ]);
  const late = writes.find(({ call, streamNode }, index) => {
    const own = all[index]?.find((other) => isSameReading(reading, other))?.from ?? call;
    const { readAt } = references[index] as Reference;
    // A stream that was taken from its slot earlier may have been replaced since, and then follows the flag no more.
    const isTaken =
      streamNode !== undefined &&
      aliasOf(unwrap(streamNode)) !== undefined &&
      (readAt.pos < own.pos || !runTogether(readAt, call)) &&
      readAt !== unwrap(streamNode);
    const between = codeBetween(isTaken ? readAt : own, call as ts.CallExpression);
    return between
      ? mayInterleave(facts.flow, between, withStream, openAt !== undefined)
      : flagChanges.size > 0 || openAt !== undefined;
  });
  return late ? { why: 'the flag may change between being read and the write', at: late.call } : reading;
}
