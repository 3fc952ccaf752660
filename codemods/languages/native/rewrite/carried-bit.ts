// Where the option is one of a value's bits, or one of a variable's values, it may just be left out only if that value
// is a mask. Here it is a request that the kernel makes itself, which would be lost:
//   if (mode & MODE_APPEND) options |= OPTION;   …   if (options & OPTION) Append();
import { compact, type SyntaxNode } from '../syntax/node.js';
import type { Declared } from './unused.js';

export interface CarryingRules {
  /** The variable or parameter that `value` is stored in. */
  readonly receiverOf: (value: SyntaxNode) => Declared | undefined;
  /** The outermost expression that only wraps `node`, as parentheses and casts do. */
  readonly withWrappers: (node: SyntaxNode) => SyntaxNode;
  /** Whether `node` is part of a constant that other files can name, and use only as a mask. */
  readonly isInNamedMask: (node: SyntaxNode) => boolean;
}

export const otherSideOf = ({ parent, role }: SyntaxNode): SyntaxNode | undefined =>
  parent?.child(role === 'left' ? 'right' : 'left');

const CONSTANT = /^\(*(?:\w+::)*(?:[A-Z_]{2}|k[A-Z]|\d)\w*\)*$/;

/** `(options | MASK) != MASK`, where both sides are the mask. */
export const isSubsetTest = (node: SyntaxNode): boolean => /^\(\w+\|([\w:]+)\)[!=]=\1$/.test(compact(node));

export class CarriedBit {
  private readonly carriers = new Set<SyntaxNode>();
  private readonly followed = new Set<Declared>();

  constructor(private readonly rules: CarryingRules) {}

  /** Notes that `operand`, of an `&`, has the bit. False if the other operand has it too. */
  masksOther(operand: SyntaxNode): boolean {
    this.carriers.add(operand);
    return !this.carriers.has(otherSideOf(operand) ?? operand);
  }

  /** Whether all that is done with `value`, which has the bit, is to mask values that come from elsewhere. */
  onlyMasks(value: SyntaxNode): boolean {
    const node = this.rules.withWrappers(value);
    const { parent } = node;
    if (!parent) return false;
    const operator = parent.is('binary_expression', 'unary_expression') ? parent.operator : undefined;
    if (operator === '|' || operator === '+' || parent.is('conditional_expression'))
      return node.role !== 'condition' && this.onlyMasks(parent);
    if (operator === '~') return true;
    // In Rust this is the complement too, and in C a test.
    if (operator === '!') return /^&=?$/.test(this.rules.withWrappers(parent).parent?.operator ?? '');
    if (operator === '&') return this.masksOther(node) && !CONSTANT.test(compact(otherSideOf(node)));
    if (operator) return isSubsetTest(parent);
    if (parent.operator === '&=') return true;
    const receiver = this.rules.receiverOf(node);
    if (!receiver) return this.rules.isInNamedMask(node);
    if (this.followed.has(receiver)) return true;
    this.followed.add(receiver);
    return receiver.reads.every((read) => this.onlyMasks(read));
  }
}
