// A stream in a field follows a flag in the same struct: its mode is chosen where the struct is made, and set where
// the flag or the stream changes. A stream that only appends is the same with no flag.
import { staleRead } from '../../native/flow/stale-reads.js';
import { type HeldEvent, MESSAGES } from '../../native/flow/streams.js';
import type { Draft } from '../../native/rewrite/draft.js';
import { rewriteFor, type Strategy, writesOf } from '../../native/strategies/strategy.js';
import { contains } from '../../native/syntax/spans.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import { creationInAppendMode } from '../flow/creation-modes.js';
import { changesAt, throughParameters, useOfOwnerBefore } from '../flow/flags.js';
import { type Holder, isBinding } from '../flow/holders.js';
import { initialValueAt, mentionsOf } from '../modules/fields.js';
import { runAfter, setting } from '../rewrite/mode-text.js';
import { isPure } from '../syntax/expressions.js';
import { fieldTestOf, isSpellableAt, ownerOf, spellTest } from './field-test.js';
import { firstModeAt, type Step } from './first-mode.js';

export const followFieldFlag: Strategy<Holder> = (stream) => {
  const field = stream.appender;
  if (!field || isBinding(field) || !field.is('field_declaration')) return undefined;
  if (!/^[\w:]+$/.test(field.child('type')?.text ?? '')) return new Obstacle(field, MESSAGES.notOwner);
  const isPlainBeforeMove = (event: HeldEvent<Holder>): boolean =>
    event.kind === 'write' && event.appends === false && isBinding(event.holder);
  const other = stream.events.find((event) =>
    event.holder === field
      ? event.kind === 'departure' || event.kind === 'inspection'
      : event.kind === 'write' && !isPlainBeforeMove(event),
  );
  if (other) return new Obstacle(other.at, MESSAGES.otherName);
  const writes = writesOf(stream, field, throughParameters);
  const followed = creationInAppendMode(stream) ?? fieldTestOf(field, writes);
  if (!followed || followed instanceof Obstacle) return followed;

  const arrivals = stream.all('creation', 'arrival').filter(({ holder }) => holder === field);
  const flagMentions = [...new Set(followed.flags.values())].map(mentionsOf);
  const hiddenAt = flagMentions.find((each) => each.hiddenAt)?.hiddenAt;
  if (hiddenAt) return new Obstacle(hiddenAt, MESSAGES.flagHidden);
  const mentions = [...flagMentions.flatMap(({ nodes }) => nodes), ...arrivals.map(({ at }) => at)];
  const readsCell = /\.get\(/.test(spellTest(followed, (flag) => flag.text)?.text ?? '');
  const changes = changesAt(
    mentions.flatMap((mention) => (initialValueAt(mention) ? [] : (mention.parent ?? []))),
    readsCell,
  );
  if (changes instanceof Obstacle) return changes;
  const [stale = staleRead(writes, [...changes.keys()])] = writes.flatMap(
    ({ at, appends }) => (typeof appends === 'object' && useOfOwnerBefore(appends, at, ownerOf(at))) || [],
  );
  if (stale) return stale;

  const steps: Step[] = [];
  for (const { at } of arrivals.filter((each) => initialValueAt(each.at))) {
    const step = firstModeAt(at, followed, stream);
    if (step instanceof Obstacle) return step;
    if (step) steps.push(step);
  }
  for (const [statement, place] of changes) {
    const owner = place.child('value') ?? place;
    const item = statement.enclosing('function_item') ?? statement;
    const isConstant = item.parts.some(
      (part) => part.is('function_modifiers') && part.text.includes('const'),
    );
    const mayBeMoved = stream.all('closing').some(({ at, holder }) => holder === field && contains(item, at));
    if (
      !isPure(owner) ||
      statement.enclosing('closure_expression') ||
      place.root !== field.root ||
      !isSpellableAt(followed, place) ||
      isConstant ||
      mayBeMoved
    )
      return new Obstacle(place, MESSAGES.flagUnfollowed);
    const apply = (draft: Draft): void => {
      const mode = spellTest(
        followed,
        (flag) => `${owner.text}.${draft.quote(flag.child('field') ?? flag)}`,
        draft,
      );
      runAfter(
        draft,
        statement,
        setting(`${owner.text}.${field.child('name')?.text}`, mode ?? true, statement),
      );
    };
    steps.push({ place, setsProperty: true, apply });
  }
  return {
    ...rewriteFor(
      steps.some(({ setsProperty }) => setsProperty),
      followed.test,
    ),
    places: [field, ...steps.map(({ place }) => place)],
    apply: (draft) => steps.forEach((step) => step.apply(draft)),
  };
};
