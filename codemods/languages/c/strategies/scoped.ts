import { groupBy } from '../../../model/collections.js';
import type { Cause, Edit } from '../../../model/plan.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { type Manual, Obstacle, type Verdict } from '../../native/uses/verdicts.js';
import { orderMatters } from '../flow/evaluation-order.js';
import { Hazards, sharingOf } from '../flow/hazards.js';
import { streamsOf } from '../flow/holders.js';
import type { Unit } from '../modules/unit.js';
import { provideHelper } from '../rewrite/helper.js';
import { isMarked } from '../syntax/declarations.js';
import type { Write } from '../uses/writes.js';

const REORDERED: Manual = {
  reason: 'evaluation-order',
  seen: 'The receiver and the arguments may affect each other.',
};
const NO_PLACE: Manual = {
  reason: 'no-place-for-helper',
  seen: 'No place in this file is safe for the helper.',
};

/** Sends each write in `unplanned`, which says why it has no mode of its own, through the helper where that is safe. */
export function planScoped(
  unit: Unit,
  unplanned: ReadonlyMap<Write, Obstacle>,
  newNames: Set<string>,
): { verdicts: Map<Write, Verdict>; edits: Edit[] } {
  const verdicts = new Map<Write, Verdict>();
  const causesOf = (write: Write): Cause[] => [unplanned.get(write)?.cause ?? []].flat();
  const hazards = new Hazards(unit);
  const safe: Write[] = [];
  for (const write of [...unplanned.keys()].sort((a, b) => a.call.node.start - b.call.node.start)) {
    const manual =
      hazards.of(write) ??
      streamsOf(write).map(sharingOf).find(Boolean) ??
      (cannotCallStatic(unit, write) ? NO_PLACE : undefined) ??
      (orderMatters(write, true) ? REORDERED : undefined);
    if (manual) verdicts.set(write, { ...manual, related: manual.related ?? causesOf(write) });
    else safe.push(write);
  }

  // A file that has both kinds of write gets one helper, for handles, unless some write needs its object.
  const hasHandles = safe.some(({ call }) => !call.receiver);
  const edits: Edit[] = [];
  const taken = new Set<string>();
  for (const [takesObject, writes] of groupBy(safe, (write) => !hasHandles || orderMatters(write, false))) {
    const helper = provideHelper(
      unit,
      writes.map(({ call }) => call.node),
      takesObject,
      unit.sources.isIncluded(unit.source) ? newNames : taken,
    );
    for (const write of writes) {
      const related = causesOf(write);
      verdicts.set(
        write,
        helper ? { strategy: 'scoped', message: explain(helper.name), related } : { ...NO_PLACE, related },
      );
      if (helper) edits.push(...callHelper(unit, write, helper.name, takesObject));
    }
    edits.push(...(helper?.edits ?? []));
  }
  return { verdicts, edits };
}

const explain = (helper: string): string =>
  `${helper} turns append mode on for this one write. This assumes both property rights, and no other thread on the stream.`;

/** C forbids an inline function with external linkage to call a static one. */
function cannotCallStatic({ source }: Unit, { call }: Write): boolean {
  const caller = call.node.enclosing('function_definition');
  if (!caller || !isMarked(caller, 'inline') || isMarked(caller, 'static', 'extern')) return false;
  return source.isC || (source.isHeader && !/::|\b(?:class|namespace|template)\b/.test(source.code));
}

/** Only tokens are edited, so comments and line breaks in the call stay where they are. */
function callHelper({ source }: Unit, { call, callee }: Write, name: string, takesObject: boolean): Edit[] {
  const replace = ({ start, end }: SyntaxNode, text: string): Edit => ({ start, end, text });
  const { receiver, node } = call;
  const operator = callee.parent?.child('operator');
  const open = node.child('arguments')?.children[0];
  if (!receiver || !operator || !open) return [replace(node.child('function') ?? callee, name)];
  const isPointer = operator.text === '->';
  const isJoined = source.text.slice(receiver.end, open.end + 1).search(/\s/) < 0;
  return [
    { start: receiver.start, end: receiver.start, text: `${name}(${takesObject && isPointer ? '*' : ''}` },
    {
      start: receiver.end,
      end: receiver.end,
      text: `${takesObject ? '' : `${operator.text}get()`},${isJoined ? ' ' : ''}`,
    },
    ...[operator, callee, open].map((token) => replace(token, '')),
  ];
}
