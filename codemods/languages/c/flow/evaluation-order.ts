import { localAt } from '../syntax/variables.js';
import { remember } from '../../../model/collections.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { OPTION } from '../../native/search.js';
import { callNamedBy, callOf, wrappedBy } from '../syntax/expressions.js';
import { creationInto } from './stream-calls.js';
import { hasEffect, PURE_CALL } from './effects.js';
import type { Variable } from '../syntax/variables.js';
import type { Write } from '../uses/writes.js';

/** A receiver is evaluated before the arguments, but as an argument of the helper it may be evaluated after them. */
export class EvaluationOrder {
  private readonly privateLocals = new Map<Variable, boolean>();

  /** `takesObject`: the helper binds a reference, so the receiver's handle is read only after the arguments. */
  constructor(private readonly takesObject: boolean) {}

  /** Whether the other order could make `write` do something else. */
  mattersTo({ call: { receiver, args } }: Write): boolean {
    if (!receiver) return false;
    if (this.takesObject && receiver.parent?.operator === '.' && hasFixedAddress(receiver)) return false;
    return this.disturbs([receiver], args) || this.disturbs(args, [receiver]);
  }

  /** Whether evaluating `actors` could change what `readers` give. */
  private disturbs(actors: readonly SyntaxNode[], readers: readonly SyntaxNode[]): boolean {
    const acting = actors.flatMap((node) => node.descendants());
    if (!acting.some((node) => hasEffect(node))) return false;
    const touched = new Set(acting.filter((node) => node.is('identifier')).map(({ text }) => text));
    return !readers.every((reader) => reader.descendants().every((node) => this.isSteady(node, touched)));
  }

  /** Whether no callee, and no expression that names only `touched`, can change what `node` itself reads. */
  private isSteady(node: SyntaxNode, touched: ReadonlySet<string>): boolean {
    const call = callOf(node);
    if (call) return PURE_CALL.test(call.name) || wrappedBy(node) !== undefined;
    if (hasEffect(node) || node.operator === '->') return false;
    if (!node.is('identifier') || node.text === OPTION || callNamedBy(node)) return true;
    if (isAddressed(node)) return true;
    const local = localAt(node);
    if (!local || touched.has(node.text)) return false;
    // What a pointer or a reference leads to can change behind its back; a pointer's own value cannot.
    const isFollowed =
      node.parent?.is('pointer_expression', 'subscript_expression', 'field_expression') === true;
    const isShared = local.declarations.some(
      ({ name, isPlain }) =>
        name.parent?.is('reference_declarator') || (!isPlain && isFollowed && !this.isBoundWhole(node)),
    );
    return !isShared && remember(this.privateLocals, local, () => isPrivate(local));
  }

  /** `pointer` in `pointer->writev(…)`, which becomes the reference `*pointer`. */
  private isBoundWhole(node: SyntaxNode): boolean {
    return this.takesObject && node.parent?.child('field')?.text === 'writev';
  }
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
function isPrivate({ declarations, mentions }: Variable): boolean {
  const home = declarations[0]?.name.enclosing('lambda_expression');
  return mentions.every(
    (each) => (!isAddressed(each) || creationInto(each)) && each.enclosing('lambda_expression') === home,
  );
}
