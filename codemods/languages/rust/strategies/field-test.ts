// The test that the writes to a field follow, and its text for other places.
import { type HeldEvent, MESSAGES, type Test } from '../../native/flow/streams.js';
import { Draft } from '../../native/rewrite/draft.js';
import { commonTest } from '../../native/strategies/strategy.js';
import { compact, SyntaxNode } from '../../native/syntax/node.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import { flagsIn } from '../flow/flags.js';
import type { Holder } from '../flow/holders.js';
import { type Field, fieldAt } from '../modules/fields.js';
import { resultOfGetter } from '../modules/functions.js';
import { type Condition, conditionFor } from '../rewrite/mode-text.js';
import { selfTypeAt } from '../syntax/expressions.js';
import { sourceOf } from '../syntax/source.js';

/** The test that the writes follow, and the field that each of its flags reads. */
export interface FieldTest {
  readonly test: Test | undefined;
  readonly flags: ReadonlyMap<SyntaxNode, Field>;
}

/** `self` in `self.stream`. */
export const ownerOf = (mention: SyntaxNode): SyntaxNode => mention.parent?.child('value') ?? mention;

export function fieldTestOf(
  field: Field,
  writes: readonly HeldEvent<Holder, 'write'>[],
): FieldTest | Obstacle | undefined {
  const owners = new Map(
    writes.flatMap(({ at, appends }) =>
      typeof appends === 'object' ? [[appends.node, ownerOf(at).text] as const] : [],
    ),
  );
  const keyOf = (node: SyntaxNode): string => compact(node).replaceAll(`${owners.get(node)}.`, '.');
  const test = commonTest(writes, (a, b) => keyOf(a) === keyOf(b));
  if (typeof test === 'boolean') return test ? { test: undefined, flags: new Map() } : undefined;
  if (test instanceof Obstacle) return test;
  const flags = new Map<SyntaxNode, Field>();
  for (const [node, owner] of owners) {
    const found = flagsIn(node, owner);
    if (found instanceof Obstacle) return found;
    for (const flag of found) {
      const declared = fieldAt(flag.child('field') ?? flag);
      const isShared = /&|\b(?:Rc|Arc|Atomic\w*|Mutex|RwLock|RefCell)\b/.test(
        declared?.child('type')?.text ?? '',
      );
      if (!declared || declared.parent !== field.parent || isShared)
        return new Obstacle(flag, MESSAGES.flagElsewhere);
      flags.set(flag, declared);
    }
  }
  return { test, flags };
}

/** Whether the paths and constants in the test would mean the same if it were written at `place`. */
export function isSpellableAt(followed: FieldTest, place: SyntaxNode): boolean {
  const text = spellTest(followed, () => 'flag')?.text ?? '';
  const node = followed.test?.node ?? place;
  const moduleOf = (each: SyntaxNode): SyntaxNode => each.enclosing('mod_item') ?? each.root;
  if (/\bSelf\b/.test(text) && selfTypeAt(node) !== selfTypeAt(place)) return false;
  return !/\b[A-Z]|::/.test(text) || moduleOf(node) === moduleOf(place);
}

/** `matches!(Mode::Seek, Mode::End)` or `Mode::Seek == Mode::End`, as a test reads in a literal that gives its flag. */
const TWO_VARIANTS = /^(?:matches!\()?((?:\w+::)+)([A-Z]\w*[a-z]\w*)(?:, | == )\1([A-Z]\w*[a-z]\w*)\)?$/;

/** The test as text, with each getter written out and each flag as `spell` gives it. */
export function spellTest(
  { test, flags }: FieldTest,
  spell: (flag: SyntaxNode) => string,
  draft?: Draft,
): Condition | undefined {
  const render = (node: SyntaxNode): string => {
    if (flags.has(node)) return spell(node);
    const result = resultOfGetter(node);
    if (result)
      return result.is('binary_expression') && node !== test?.node ? `(${render(result)})` : render(result);
    if (draft && node.children.length === 0) return draft.quote(node);
    const { text } = sourceOf(node);
    const ends = [node.start, ...node.children.map(({ end }) => end)];
    const parts = node.children.map((child, index) => text.slice(ends[index], child.start) + render(child));
    return parts.join('') + text.slice(ends.at(-1), node.end);
  };
  if (!test) return undefined;
  const { text, isNegated } = conditionFor(
    test,
    render(test.node)
      .replace(/^Cell::new\((.*)\)\.get\(\)$/s, '$1')
      .replace(/\bNone\.is_(some|none)\(\)/g, (_, kind) => String(kind === 'none')),
    draft,
  );
  const [, type, left, right] = TWO_VARIANTS.exec(text) ?? [];
  return { text: type ? String(left === right) : text, isNegated };
}
