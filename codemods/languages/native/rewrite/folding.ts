// Change 3 takes the option for a bit that is never set. Each rule below settles the node around one that is settled:
//   if (options & OPTION) { a(); } else { b(); }   →   if (0) { a(); } else { b(); }   →   b();
import { allOf } from '../../../model/collections.js';
import type { SyntaxNode } from '../syntax/node.js';
import { fileOf } from '../syntax/source-file.js';
import { branchOf, IFS } from '../syntax/statements.js';
import { keepBranch } from './branches.js';
import { CarriedBit, type CarryingRules, isSubsetTest, otherSideOf } from './carried-bit.js';
import type { Draft } from './draft.js';
import type { Declared, DeclaredAt } from './unused.js';

/** `option` is 0 in a mask, but equal to nothing. `all` is its complement. */
export type Constant = 'option' | 'zero' | 'all' | boolean;

export interface FoldingRules extends CarryingRules {
  readonly declaredAt: DeclaredAt;
  /** Whether leaving `expression` out changes nothing. */
  readonly isPure: (expression: SyntaxNode) => boolean;
  /** The value of `node` if it is a literal. */
  readonly literalOf: (node: SyntaxNode) => Constant | undefined;
  /** The text for a `value` that has to be written in place of `node`. */
  readonly spell: (value: Constant, node: SyntaxNode) => string;
  /** For casts, calls and statements that only this language has: what `node` settles, or whether it was dealt with. */
  readonly around: (
    node: SyntaxNode,
    value: Constant,
  ) => { nodes: readonly SyntaxNode[]; value: Constant } | boolean | undefined;
  /** Whether `node` is known to be true or false, not any number. */
  readonly isBoolean: (node: SyntaxNode) => boolean;
  /** Whether `node` may be any number, since only its truth is taken. */
  readonly isTruthValue: (node: SyntaxNode) => boolean;
}

const truthOf = (value: Constant): boolean => value === true || value === 'all';
const isZero = (value: Constant | undefined): boolean => value === 'option' || value === 'zero';

export class Folder {
  private readonly settled = new Map<SyntaxNode, Constant>();
  /** For each expression that was reduced to one of its operands, that operand. */
  private readonly reduced = new Map<SyntaxNode, SyntaxNode>();
  private readonly spread = new Set<Declared>();
  private readonly carried: CarriedBit;
  private hasFailed = false;

  constructor(
    private readonly draft: Draft,
    private readonly rules: FoldingRules,
  ) {
    this.carried = new CarriedBit(rules);
  }

  /** Folds all that follows from the option at `node`. False if some of it cannot be folded safely. */
  fold(node: SyntaxNode): boolean {
    this.hasFailed = false;
    this.settle(node, 'option');
    return !this.hasFailed;
  }

  /** Folds the variables that were left with one value when dead branches took their other assignments. */
  foldLeftovers(): void {
    for (const dropped of this.draft.dropped) {
      for (const node of dropped.descendants()) {
        if (node.role === 'left' && node.parent?.is('assignment_expression', 'compound_assignment_expr'))
          this.spreadFrom(this.rules.declaredAt(node));
      }
    }
  }

  private settle(node: SyntaxNode, value: Constant): void {
    const { draft, rules } = this;
    const { parent } = node;
    if (draft.isDropped(node) || !parent) return;
    this.settled.set(node, value);
    if (this.reduced.get(parent) === node || parent.is('parenthesized_expression'))
      return this.settle(parent, value);
    const special = rules.around(node, value);
    if (typeof special === 'object') for (const each of special.nodes) this.settle(each, special.value);
    else if (special !== undefined) this.hasFailed ||= !special;
    else if (parent.is('unary_expression')) this.foldUnary(parent, value);
    else if (parent.is('binary_expression')) this.foldBinary(parent, node, value);
    else if (node.role === 'condition') this.foldCondition(parent, node, truthOf(value));
    else if (
      node.role === 'right' &&
      parent.is('assignment_expression', 'compound_assignment_expr') &&
      this.isIdle(parent, value)
    ) {
      this.leaveOut(node, value);
      keepBranch(draft, parent.parent ?? parent, undefined);
    } else if (!this.write(node, value)) this.leaveOut(node, value);
  }

  /** `node` loses the option's bit, and what it goes on to is not folded. */
  private leaveOut(node: SyntaxNode, value: Constant): void {
    if (value === 'option' && !this.carried.onlyMasks(node)) this.hasFailed = true;
  }

  /** `mask |= 0;` and `options &= ~0;` */
  private isIdle({ operator, parent }: SyntaxNode, value: Constant): boolean {
    return (
      parent?.is('expression_statement') === true &&
      (operator === '|=' ? isZero(value) : operator === '&=' && value === 'all')
    );
  }

  private foldUnary(node: SyntaxNode, value: Constant): void {
    const isLogical =
      node.operator === '!' && (typeof value === 'boolean' || this.rules.isTruthValue(node.parts[0] ?? node));
    if (isLogical) this.settle(node, !truthOf(value));
    else if (/^[!~]$/.test(node.operator ?? '') && typeof value !== 'boolean')
      this.settle(node, value === 'all' ? 'zero' : 'all');
    else this.hasFailed = true;
  }

  private foldBinary(node: SyntaxNode, side: SyntaxNode, value: Constant): void {
    const isLeft = side.role === 'left';
    const other = otherSideOf(side) ?? side;
    const operator = node.operator ?? '';
    const isLogical = operator === '&&' || operator === '||';
    const result = isSubsetTest(node)
      ? 'open'
      : resultOf(operator, isLeft, value, this.valueOf(other), other.text);
    // `~options & OPTION` is true where the option is not set.
    const isOfSetBit =
      operator === '&' &&
      value === 'option' &&
      (!this.carried.masksOther(side) || /^\(*[~!]/.test(other.text));
    if (result === 'unsafe' || isOfSetBit) this.hasFailed = true;
    else if (result === 'open') this.write(side, value);
    else if (result !== 'other') {
      // The other side goes, so it must have no effect, or be one that never ran.
      if ((isLeft && isLogical) || this.rules.isPure(other)) this.settle(node, result);
      else this.hasFailed = true;
    } else if (isLogical && !this.isBoolean(other) && !this.rules.isTruthValue(node))
      this.write(side, truthOf(value));
    else {
      if (!isLogical) this.leaveOut(node, value);
      this.reduce(node, other);
    }
  }

  private foldCondition(node: SyntaxNode, condition: SyntaxNode, isTrue: boolean): void {
    const branch = branchOf(node, isTrue);
    const isNeverEntered = node.is('while_statement', 'while_expression') && !isTrue;
    if (node.is('conditional_expression') && branch) this.reduce(node, branch);
    else if (node.is(...IFS) || isNeverEntered) this.hasFailed ||= !keepBranch(this.draft, node, branch);
    else if (condition.is('condition_clause')) this.hasFailed = true;
    else this.write((node.is('do_statement') && condition.parts[0]) || condition, isTrue);
  }

  /** Reduces `node` to one of its operands, and drops the parentheses that it no longer needs. */
  private reduce(node: SyntaxNode, kept: SyntaxNode): void {
    const { draft } = this;
    const known = this.valueOf(kept);
    if (
      known !== undefined &&
      known !== 'option' &&
      kept.children.length === 0 &&
      node.is('conditional_expression')
    ) {
      return this.settle(node, known);
    }
    const statement = node.parent?.operator === '=' ? node.parent.parent : undefined;
    const assignsItself = statement?.is('expression_statement') && otherSideOf(node)?.text === kept.text;
    if (statement && assignsItself && this.rules.isPure(kept) && keepBranch(draft, statement, undefined))
      return;
    draft.keepOnly(node, kept);
    this.reduced.set(node, kept);
    const isSimple = !kept.is(
      'binary_expression',
      'conditional_expression',
      'assignment_expression',
      'comma_expression',
    );
    const { parent } = node;
    if (parent?.is('parenthesized_expression') && isSimple) {
      draft.keepOnly(parent, node);
      this.reduced.set(parent, node);
    } else if (
      node.operator === '&' &&
      isSimple &&
      parent?.is('condition_clause') &&
      !parent.parent?.is('switch_statement')
    ) {
      draft.edit(fileOf(node), { start: kept.end, end: node.end }, ' != 0');
    }
    // `(a && b) || OPTION` leaves `a && b`, where that stands alone.
    const [inner] = kept.is('parenthesized_expression') ? kept.parts : [];
    const standsAlone =
      node.role === 'condition'
        ? parent?.is('if_expression')
        : parent?.is('condition_clause', 'parenthesized_expression');
    if (inner && standsAlone && !inner.is('assignment_expression', 'comma_expression'))
      draft.keepOnly(kept, inner);
  }

  /** Writes `value` for `node`. True if that settles the variable that it is stored in. */
  private write(node: SyntaxNode, value: Constant): boolean {
    this.draft.replace(node, this.rules.spell(value, node));
    const receiver = this.rules.receiverOf(node);
    this.spreadFrom(receiver);
    return receiver !== undefined && this.spread.has(receiver);
  }

  /** Settles the reads of a variable that has only one value left. */
  private spreadFrom(declared: Declared | undefined): void {
    if (!declared?.values || this.spread.has(declared)) return;
    const left = declared.values.filter((node) =>
      this.settled.has(node) ? !this.draft.isDropped(node.parent ?? node) : !this.draft.isDropped(node),
    );
    const [value] = left.map((node) => this.valueOf(node));
    if (value === undefined || !allOf(left, (node) => this.valueOf(node) === value)) return;
    this.spread.add(declared);
    for (const read of declared.reads) this.settle(read, value);
  }

  private valueOf(node: SyntaxNode): Constant | undefined {
    const inner = node.is('parenthesized_expression') ? node.parts[0] : undefined;
    return this.settled.get(node) ?? (inner ? this.valueOf(inner) : this.rules.literalOf(node));
  }

  private isBoolean(node: SyntaxNode): boolean {
    const inner = node.is('parenthesized_expression') ? node.parts[0] : undefined;
    return inner
      ? this.isBoolean(inner)
      : /^(?:!|[!=<>]=|[<>]|&&|\|\|)$/.test(node.operator ?? '') || this.rules.isBoolean(node);
  }
}

/**
 * What a binary operation with `value` on one side comes to: a constant, just its `other` side, something that is still
 * `open`, or something in which it is `unsafe` to take the option for 0.
 */
function resultOf(
  operator: string,
  isLeft: boolean,
  value: Constant,
  other: Constant | undefined,
  otherText: string,
): Constant | 'other' | 'open' | 'unsafe' {
  const truth = truthOf(value);
  if (operator === '&&' || operator === '||') return truth === (operator === '||') ? truth : 'other';
  if (operator === '&' && value === 'all') return 'other';
  if (operator === '&' && !truth) return value === false ? false : 'zero';
  if (operator === '^' && value === 'option') return 'unsafe';
  if (/^[|^+]$/.test(operator) && !truth) return 'other';
  if (operator === '==' || operator === '!=') {
    if (value === 'option' || other === 'option' || (!truth && /^1u?$/i.test(otherText)))
      return operator === '!=';
    return other === undefined || value === 'all'
      ? 'open'
      : (truthOf(other) === truth) === (operator === '==');
  }
  if (value === 'zero' && isLeft && operator === '>' && isZero(other)) return false;
  // Of the option's orderings only `options > OPTION`, the test for an unknown option, keeps its meaning with 0.
  return value !== 'option' || (isLeft ? /^(?:<|>=)$/ : /^(?:>|<=)$/).test(operator) ? 'open' : 'unsafe';
}
