import type { Edit } from '../../../model/plan.js';
import type { Manual, Verdict } from '../../native/verdicts.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { isMarked } from '../syntax/declarations.js';
import { EvaluationOrder } from '../flow/evaluation-order.js';
import type { Unplanned } from '../../native/strategies.js';
import type { Holder } from '../flow/holders.js';
import { Hazards, sharingOf } from '../flow/hazards.js';
import { provideHelper } from '../rewrite/helper.js';
import type { Unit } from '../modules/unit.js';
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
  unplanned: ReadonlyMap<Write, Unplanned<Holder>>,
  newNames: Set<string>,
): { verdicts: Map<Write, Verdict>; edits: Edit[] } {
  const verdicts = new Map<Write, Verdict>();
  const withoutRefused = (writes: Write[], refusal: (write: Write) => Manual | undefined): Write[] =>
    writes.filter((write) => {
      const manual = refusal(write);
      if (manual) verdicts.set(write, manual);
      return !manual;
    });

  const hazards = new Hazards(unit);
  const all = [...unplanned.keys()].sort((a, b) => a.call.node.start - b.call.node.start);
  const safe = withoutRefused(
    all,
    (write) =>
      hazards.of(write) ??
      unplanned.get(write)?.streams.map(sharingOf).find(Boolean) ??
      (cannotCallStatic(unit, write) ? NO_PLACE : undefined),
  );
  const takesObject = safe.every(({ call }) => call.receiver);
  const order = new EvaluationOrder(takesObject);
  const writes = withoutRefused(safe, (write) => (order.mattersTo(write) ? REORDERED : undefined));
  const helper = provideHelper(
    unit,
    writes.map(({ call }) => call.node),
    takesObject,
    newNames,
  );
  for (const write of writes) {
    verdicts.set(
      write,
      helper
        ? {
            strategy: 'scoped',
            message: explain(helper.name),
            related: [unplanned.get(write)?.obstacle.cause ?? []].flat(),
          }
        : NO_PLACE,
    );
  }
  if (!helper) return { verdicts, edits: [] };
  return {
    verdicts,
    edits: [...helper.edits, ...writes.flatMap((write) => callHelper(unit, write, helper.name, takesObject))],
  };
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
