import { allOf, remember } from '../../../model/collections.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { callNamedBy, callOf, only, OPTION, wrappedBy } from '../syntax/expressions.js';
import { creationInto } from './stream-calls.js';
import type { Unit } from '../modules/unit.js';
import type { Variable } from '../syntax/variables.js';
import type { Write } from '../uses/writes.js';

const PURE_CALL =
  /^(?:get|value|at|front|back|borrow|data|size|length|empty|min|max|c_str|strlen|countof|unowned_stream|\w+_cast)$/;
const EFFECTS = ['assignment_expression', 'update_expression', 'new_expression', 'co_await_expression'];

/** A receiver is evaluated before the arguments, but as an argument of the helper it may be evaluated after them. */
export class EvaluationOrder {
  private readonly getters = new Map<string, boolean>();
  private readonly privateLocals = new Map<Variable, boolean>();

  /** `takesObject`: the helper binds a reference, so the receiver's handle is read only after the arguments. */
  constructor(
    private readonly unit: Unit,
    private readonly takesObject: boolean,
  ) {}

  /** Whether the other order could make `write` do something else. */
  mattersTo({ call: { receiver, args } }: Write): boolean {
    if (!receiver) return false;
    if (this.takesObject && receiver.parent?.operator === '.' && hasFixedAddress(receiver)) return false;
    return this.disturbs([receiver], args) || this.disturbs(args, [receiver]);
  }

  /** Whether evaluating `actors` could change what `readers` give. */
  private disturbs(actors: readonly SyntaxNode[], readers: readonly SyntaxNode[]): boolean {
    const acting = actors.flatMap((node) => node.descendants());
    if (!acting.some((node) => this.hasEffect(node))) return false;
    const touched = new Set(acting.filter((node) => node.is('identifier')).map(({ text }) => text));
    return !readers.every((reader) => reader.descendants().every((node) => this.isSteady(node, touched)));
  }

  private hasEffect(node: SyntaxNode): boolean {
    const call = callOf(node);
    return call
      ? !PURE_CALL.test(call.name) && !wrappedBy(node) && !this.isGetter(call.name)
      : node.is(...EFFECTS);
  }

  /** Whether the functions called `name` only return a value that has no effect. A cycle finds its own entry false. */
  private isGetter(name: string): boolean {
    return remember(this.getters, name, () => {
      this.getters.set(name, false);
      const bodies = this.unit.declarationsOf(name).flatMap(({ owner }) => owner.child('body') ?? []);
      return allOf(
        bodies,
        (body) =>
          only(body.parts)?.is('return_statement') === true &&
          !body.descendants().some((node) => node.isBroken || this.hasEffect(node)),
      );
    });
  }

  /** Whether no callee, and no expression that names only `touched`, can change what `node` itself reads. */
  private isSteady(node: SyntaxNode, touched: ReadonlySet<string>): boolean {
    const call = callOf(node);
    if (call) return PURE_CALL.test(call.name) || wrappedBy(node) !== undefined;
    if (this.hasEffect(node) || node.operator === '->') return false;
    if (!node.is('identifier') || node.text === OPTION || callNamedBy(node)) return true;
    if (isAddressed(node)) return true;
    const local = this.unit.localsOf(this.unit.source).at(node);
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
