import { closure, remember } from '../../../model/collections.js';
import { once } from '../../native/collections.js';
import type { Manual } from '../../native/verdicts.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { isConstant } from '../syntax/declarations.js';
import { only, unwrap } from '../syntax/expressions.js';
import { type Copy, type Holder, Holders } from './aliases.js';
import { findThreads, THREAD_SIGN } from './threads.js';
import type { Unit } from '../modules/unit.js';
import type { Write } from '../uses/writes.js';

const SIGN = new RegExp(String.raw`${THREAD_SIGN}|(?:duplicate|replace)\s*\(`);

const SHARED: Manual = {
  reason: 'shared-with-thread',
  seen: 'The stream reaches another thread, which would see its mode change for this write.',
};
const RESTRICTED: Manual = {
  reason: 'missing-rights',
  seen: 'The handle is a duplicate or replacement that may lack the property rights.',
};

/** Looks for what makes it wrong to switch the mode around a write, in the file and those that share its header. */
export class Hazards {
  private readonly byStream = new Map<Holder | SyntaxNode, Manual | undefined>();

  constructor(private readonly unit: Unit) {}

  of({ stream }: Write): Manual | undefined {
    const model = this.model();
    if (!model) return undefined;
    const { holders, threads, restricted } = model;
    const own = holders.behind(stream, this.unit.source);
    return remember(this.byStream, only(own) ?? stream, () => {
      const origins = [...holders.origins(own)];
      const all = [...holders.destinations(origins)];
      if (origins.some((each) => threads.parameters.has(each))) return SHARED;
      if (all.some((each) => threads.shared.has(each))) return SHARED;
      // A callee can replace the handle through a pointer or a reference.
      const aliases = all.filter((each) => typeof each !== 'string' && !each.declarations[0]?.isPlain);
      const assigned = holders.origins(aliases.flatMap((each) => holders.assignedTo(each)));
      return [...origins, ...aliases, ...assigned].some((each) => restricted.has(each))
        ? RESTRICTED
        : undefined;
    });
  }

  private readonly model = once(() => {
    const { source, sources } = this.unit;
    const related = [source, ...sources.neighboursOf(source, SIGN)];
    if (!related.some((each) => SIGN.test(each.code))) return undefined;
    const holders = new Holders(this.unit, related);
    const narrowed = holders.copies.filter((copy) => !this.keepsPropertyRights(copy));
    const restricted = new Set(narrowed.flatMap(({ into }) => into));
    return { holders, threads: findThreads(holders, related), restricted };
  });

  private keepsPropertyRights({ rights, source }: Copy): boolean {
    const granted = closure([unwrap(rights)], (node) => {
      if (node.operator === '|') return node.parts.map(unwrap);
      const declaration = only(this.unit.variableAt(node, source)?.declarations ?? []);
      return declaration?.value && isConstant(declaration) ? [unwrap(declaration.value)] : [];
    });
    const has = (name: RegExp): boolean => [...granted].some(({ text }) => name.test(text));
    return (
      has(/^ZX_(?:RIGHT_SAME_RIGHTS|RIGHTS_PROPERTY|DEFAULT_STREAM_RIGHTS)$/) ||
      (has(/^ZX_RIGHT_GET_PROPERTY$/) && has(/^ZX_RIGHT_SET_PROPERTY$/))
    );
  }
}
