import { closure, memoized, once, only, remember } from '../../../model/collections.js';
import type { Stream } from '../../native/flow/streams.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { type Manual, Obstacle } from '../../native/uses/verdicts.js';
import { type Unit, unitAt } from '../modules/unit.js';
import { isConstant } from '../syntax/declarations.js';
import { unwrap } from '../syntax/expressions.js';
import type { Write } from '../uses/writes.js';
import { type Alias, Aliases, type Copy } from './aliases.js';
import type { Holder } from './holders.js';
import { findThreads, THREAD_SIGN } from './threads.js';

const SIGN = new RegExp(String.raw`${THREAD_SIGN}|(?:duplicate|replace)\s*\(`);

const SHARED: Manual = {
  reason: 'shared-with-thread',
  seen: 'The stream reaches another thread, which would see its mode change.',
};
const RESTRICTED: Manual = {
  reason: 'missing-rights',
  seen: 'The handle may lack the property rights.',
};

/** Looks for what makes it wrong to switch the mode around a write, in the file and those that share its header. */
export class Hazards {
  private readonly byStream = new Map<Alias | SyntaxNode, Manual | undefined>();

  constructor(private readonly unit: Unit) {}

  of({ stream }: Write): Manual | undefined {
    const model = this.model();
    if (!model) return undefined;
    const { aliasing, threads, restricted } = model;
    const own = aliasing.behind(stream, this.unit.source);
    return remember(this.byStream, only(own) ?? stream, () => {
      const origins = [...aliasing.origins(own)];
      const all = [...aliasing.destinations(origins)];
      const [start] = [
        ...origins.flatMap((each) => threads.parameters.get(each) ?? []),
        ...all.flatMap((each) => threads.shared.get(each) ?? []),
      ];
      if (start) return { ...SHARED, related: [new Obstacle(start, 'The thread starts here.').cause] };
      // A callee can replace the handle through a pointer or a reference.
      const aliases = all.filter((each) => typeof each !== 'string' && !each.declarations[0]?.isPlain);
      const assigned = aliasing.origins(aliases.flatMap((each) => aliasing.assignedTo(each)));
      const [rights] = [...origins, ...aliases, ...assigned].flatMap((each) => restricted.get(each) ?? []);
      return (
        rights && { ...RESTRICTED, related: [new Obstacle(rights, 'Its rights are chosen here.').cause] }
      );
    });
  }

  private readonly model = once(() => {
    const { source, sources } = this.unit;
    const related = [source, ...sources.neighboursOf(source, SIGN)];
    if (!related.some((each) => SIGN.test(each.code))) return undefined;
    const aliasing = new Aliases(related);
    const narrowed = aliasing.copies.filter((copy) => !this.keepsPropertyRights(copy));
    const restricted = new Map(
      narrowed.flatMap(({ into, rights }) => into.map((each) => [each, rights] as const)),
    );
    return { aliasing, threads: findThreads(aliasing, related), restricted };
  });

  private keepsPropertyRights({ rights }: Copy): boolean {
    const granted = closure([unwrap(rights)], (node) => {
      if (node.operator === '|') return node.parts.map(unwrap);
      const declaration = only(unitAt(node).variableAt(node)?.declarations ?? []);
      return declaration?.value && isConstant(declaration) ? [unwrap(declaration.value)] : [];
    });
    const has = (name: RegExp): boolean => [...granted].some(({ text }) => name.test(text));
    return (
      has(/^ZX_(?:RIGHT_SAME_RIGHTS|RIGHTS_PROPERTY|DEFAULT_STREAM_RIGHTS)$/) ||
      (has(/^ZX_RIGHT_GET_PROPERTY$/) && has(/^ZX_RIGHT_SET_PROPERTY$/))
    );
  }
}

/** The mode belongs to every handle of a stream, so it may not be touched while someone else can use one. */
export const sharingOf = memoized((stream: Stream<Holder>): Manual | undefined => {
  const [[copy], [sending]] = [stream.all('duplication'), stream.all('sending')];
  if (!copy || !sending) return undefined;
  const places = [new Obstacle(copy.at, 'The handle is duplicated here.')];
  if (sending.at !== copy.at) places.push(new Obstacle(sending.at, sending.message));
  return {
    reason: 'shared-handle',
    seen: 'Another holder of the stream would see its mode change.',
    related: places.map(({ cause }) => cause),
  };
});
