// The test that the writes to a member stream follow, and how it reads beside another mention of the same object.
import { earlierReadOf } from '../../native/flow/stale-reads.js';
import { type HeldEvent, MESSAGES, type Test } from '../../native/flow/streams.js';
import { Draft } from '../../native/rewrite/draft.js';
import { commonTest } from '../../native/strategies/strategy.js';
import { compact, SyntaxNode } from '../../native/syntax/node.js';
import { wordsIn } from '../../native/syntax/tokens.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import { callBetween, type Flag, flagsIn, localVisibleAt, meansSameAt } from '../flow/flags.js';
import { type Holder, isMember } from '../flow/holders.js';
import { classAround } from '../modules/classes.js';
import { ownerAt } from '../modules/members.js';
import { choice } from '../rewrite/mode-text.js';
import { statementOf } from '../syntax/source.js';

export interface MemberTest {
  /** Undefined if every write appends. */
  readonly test: Test | undefined;
  readonly flags: readonly Flag[];
  /** The mention of the stream in the write that `test` is taken from. */
  readonly write: SyntaxNode;
}

/** `log->` in `log->stream`; nothing for a member of `this`. */
export const prefixOf = (mention: SyntaxNode): string =>
  ownerAt(mention) ? `${ownerAt(mention)?.text}${mention.parent?.operator}` : '';

/** `text`, with the members of the object `from` taken from `to` instead. Both are prefixes. */
const withPrefix = (text: string, from: string, to: string): string =>
  text.replace(new RegExp(String.raw`(?<![\w.>])${from.replace(/\W/g, '\\$&')}`, 'g'), () => to);

/** The one test that all `writes` follow, each on the members of its own object. */
export function memberTestOf(
  writes: readonly HeldEvent<Holder, 'write'>[],
): MemberTest | Obstacle | undefined {
  const tested = writes.flatMap(({ at, appends }) => (typeof appends === 'object' ? { at, ...appends } : []));
  const keys = new Map(
    tested.map(({ at, node }) => [node, withPrefix(compact(node), prefixOf(at) || 'this->', '')]),
  );
  const test = commonTest(writes, (a, b) => keys.get(a) === keys.get(b));
  const write = writes[0]?.at;
  if (test instanceof Obstacle) return test;
  if (!write || test === false) return undefined;
  if (test === true) return { test: undefined, flags: [], write };

  let common: Flag[] | undefined;
  for (const { at, ...own } of tested) {
    const flags = flagsIn(own.node, ownerAt(at)?.text);
    if (flags instanceof Obstacle) return flags;
    const known = (common ??= flags);
    const stray = flags.find(
      (flag, index) =>
        !isMember(flag.variable) ||
        flag.variable !== known[index]?.variable ||
        (ownerAt(at) && !ownerAt(flag.at)),
    );
    if (stray) return new Obstacle(stray.at, MESSAGES.flagElsewhere);
    const read = earlierReadOf(own, at);
    const call = read && (callBetween(read, at, flags) ?? callBetween(at, statementOf(at) ?? at, flags));
    if (call) return new Obstacle(call, MESSAGES.flagStale);
  }
  return { test, flags: common ?? [], write };
}

/** Whether the test could be written beside `mention`, which names a member of the same object. */
export function isReadableAt({ test, flags, write }: MemberTest, mention: SyntaxNode): boolean {
  if (!test) return true;
  const { pattern } = test;
  if (pattern && (classAround(pattern) !== classAround(mention) || !meansSameAt(pattern, mention)))
    return false;
  const owner = ownerAt(write);
  if (!owner) return !ownerAt(mention) && meansSameAt(test.node, mention);
  const ownNames = wordsIn(owner.text);
  const constants = test.node
    .descendants()
    .filter((node) => node.is('identifier') && !ownNames.includes(node.text));
  const isHidden = !ownerAt(mention) && flags.some(({ at }) => localVisibleAt(at.text, mention));
  return !isHidden && constants.every((node) => meansSameAt(node, mention));
}

/** An expression for use beside `mention` that gives `ifOn` when the writes are to append, and else 0. */
export function choiceAt(
  { test, write }: MemberTest,
  mention: SyntaxNode,
  ifOn: string,
  draft: Draft,
): string {
  if (!test) return ifOn;
  const quoted = draft.quote(test.node);
  return choice(
    test,
    ownerAt(write) ? withPrefix(quoted, prefixOf(write), prefixOf(mention)) : quoted,
    ifOn,
    '0',
  );
}
