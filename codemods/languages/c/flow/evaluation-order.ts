import { memoized } from '../../../model/collections.js';
import { OPTION } from '../../native/search/names.js';
import { callNamedBy, callOf } from '../../native/syntax/calls.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { wrappedBy } from '../syntax/expressions.js';
import { localAt, type Variable } from '../syntax/variables.js';
import type { Write } from '../uses/writes.js';
import { hasEffect, PURE_CALL } from './effects.js';
import { creationInto } from './stream-calls.js';

/**
 * Whether `write` could do something else as a call of the helper. A receiver is evaluated before the arguments, but as
 * an argument itself it may be evaluated after them. A helper that `takesObject` reads the handle last.
 */
export function orderMatters({ call: { receiver, args } }: Write, takesObject: boolean): boolean {
  if (!receiver) return false;
  if (takesObject && receiver.parent?.operator === '.' && hasFixedAddress(receiver)) return false;
  return disturbs([receiver], args, takesObject) || disturbs(args, [receiver], takesObject);
}

/** Whether evaluating `actors` could change what `readers` give. */
function disturbs(
  actors: readonly SyntaxNode[],
  readers: readonly SyntaxNode[],
  takesObject: boolean,
): boolean {
  const acting = actors.flatMap((node) => node.descendants());
  if (!acting.some(hasEffect)) return false;
  const touched = new Set(acting.filter((node) => node.is('identifier')).map(({ text }) => text));
  return !readers
    .flatMap((reader) => reader.descendants())
    .every((node) => isSteady(node, touched, takesObject));
}

/** Whether no callee, and no expression that names only `touched`, can change what `node` itself reads. */
function isSteady(node: SyntaxNode, touched: ReadonlySet<string>, takesObject: boolean): boolean {
  const call = callOf(node);
  if (call) return PURE_CALL.test(call.name) || wrappedBy(node) !== undefined;
  if (hasEffect(node) || node.operator === '->') return false;
  if (!node.is('identifier') || node.text === OPTION || callNamedBy(node) || isAddressed(node)) return true;
  const local = localAt(node);
  if (!local || touched.has(node.text)) return false;
  // What a pointer or a reference leads to can change behind its back. In `p->writev(…)` the helper binds just `*p`.
  const isBoundWhole = takesObject && node.parent?.child('field')?.text === 'writev';
  const isFollowed =
    !isBoundWhole && node.parent?.is('pointer_expression', 'subscript_expression', 'field_expression');
  const isShared = local.declarations.some(
    ({ name, isPlain }) => name.parent?.is('reference_declarator') || (!isPlain && isFollowed),
  );
  return !isShared && isPrivate(local);
}

function hasFixedAddress(node: SyntaxNode): boolean {
  const owner = node.is('field_expression') ? node.child('argument') : undefined;
  return owner
    ? owner.is('this') || (node.operator === '.' && hasFixedAddress(owner))
    : node.is('identifier');
}

function isAddressed({ parent }: SyntaxNode): boolean {
  return parent?.is('pointer_expression') === true && parent.operator === '&';
}

/** Whether `local` is kept from every pointer and lambda. */
const isPrivate = memoized(({ declarations, mentions }: Variable): boolean => {
  const home = declarations[0]?.name.enclosing('lambda_expression');
  return mentions.every(
    (each) => (!isAddressed(each) || creationInto(each)) && each.enclosing('lambda_expression') === home,
  );
});
