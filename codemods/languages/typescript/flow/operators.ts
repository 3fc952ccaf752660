// Constant folding, as far as options and rights need it.
import { ts } from '../syntax/ts.js';

import {
  BOOLEANS,
  constant,
  type Literal,
  NOTHING,
  numberOf,
  originOf,
  PRIMITIVE,
  primitive,
  union,
  type Value,
  type Values,
} from './values.js';

const Kind = ts.SyntaxKind;

type Fold = (a: number, b: number) => number;

/** The option keeps its origin through these, since flags are built with them. */
export const BITWISE = new Map<ts.SyntaxKind, Fold>([
  [Kind.BarToken, (a, b) => a | b],
  [Kind.BarEqualsToken, (a, b) => a | b],
  [Kind.AmpersandToken, (a, b) => a & b],
  [Kind.AmpersandEqualsToken, (a, b) => a & b],
  [Kind.CaretToken, (a, b) => a ^ b],
  [Kind.CaretEqualsToken, (a, b) => a ^ b],
]);

const ARITHMETIC = new Map<ts.SyntaxKind, Fold>([
  [Kind.PlusToken, (a, b) => a + b],
  [Kind.MinusToken, (a, b) => a - b],
  [Kind.AsteriskToken, (a, b) => a * b],
  [Kind.LessThanLessThanToken, (a, b) => a << b],
  [Kind.GreaterThanGreaterThanToken, (a, b) => a >> b],
  [Kind.GreaterThanGreaterThanGreaterThanToken, (a, b) => a >>> b],
]);

export const COMPARISONS: readonly ts.SyntaxKind[] = [
  Kind.EqualsEqualsToken,
  Kind.EqualsEqualsEqualsToken,
  Kind.ExclamationEqualsToken,
  Kind.ExclamationEqualsEqualsToken,
  Kind.LessThanToken,
  Kind.LessThanEqualsToken,
  Kind.GreaterThanToken,
  Kind.GreaterThanEqualsToken,
  Kind.InKeyword,
  Kind.InstanceOfKeyword,
];

const MAX_PAIRS = 256;
const MAX_MASK = 0b111;

export interface Operand {
  readonly node: ts.Node;
  readonly values: () => Values;
}

/** The values that the left side of `&&`, `||` or `??` can give as the result. */
export function shortCircuits(operator: ts.SyntaxKind, left: Operand): Values | undefined {
  const keeping = (keeps: (literal: Literal) => boolean): Values =>
    left.values().filter((value) => value.kind !== 'constant' || keeps(value.value));
  if (operator === Kind.BarBarToken || operator === Kind.BarBarEqualsToken) return keeping(Boolean);
  if (operator === Kind.QuestionQuestionToken || operator === Kind.QuestionQuestionEqualsToken)
    return keeping((literal) => literal != null);
  if (operator !== Kind.AmpersandAmpersandToken && operator !== Kind.AmpersandAmpersandEqualsToken)
    return undefined;
  const falsy = keeping((literal) => !literal);
  const mayBeAny = falsy.some(({ kind }) => kind === 'unknown' || kind === 'primitive');
  return union([falsy.filter(({ kind }) => kind === 'constant'), mayBeAny ? [PRIMITIVE] : NOTHING]);
}

export function compute(operator: ts.SyntaxKind, left: Operand, right: Operand): Values {
  if (COMPARISONS.includes(operator)) return BOOLEANS;
  const isBitwise = BITWISE.has(operator);
  const fold = BITWISE.get(operator) ?? ARITHMETIC.get(operator);
  if (!fold) return [PRIMITIVE];
  const [first, second] = [left.values(), right.values()];
  // Arithmetic on more than single constants would go on growing in a loop.
  const isTooMany = first.length * second.length > (isBitwise ? MAX_PAIRS : 1);
  if (isTooMany)
    return union([
      [PRIMITIVE],
      isBitwise ? [...first, ...second].map((each) => primitive(originOf(each))) : NOTHING,
    ]);
  const results = first.flatMap((a) =>
    second.flatMap((b) => {
      const origins = isBitwise
        ? [carried(fold, a, left, b), carried(fold, b, right, a)].filter(Boolean)
        : [];
      const literals = outcomes(operator, fold, a, b);
      return (origins.length > 0 ? origins : [undefined]).flatMap(
        (origin): Values[] =>
          literals?.map((literal) => [constant(literal, origin)]) ?? [[primitive(origin)]],
      );
    }),
  );
  return union(results);
}

const isMask = (fold: Fold): boolean => fold(1, 0) === 0;

/** The origin that `value` brings to the result: none where a mask picks other bits out of a set of flags. */
function carried(fold: Fold, value: Value, operand: Operand, other: Value): ts.Node | undefined {
  const origin = originOf(value);
  const isMaskedOut = isMask(fold) && !originOf(other) && ((numberOf(other) ?? 1) & 1) === 0;
  return isMaskedOut && origin !== operand.node ? undefined : origin;
}

function outcomes(operator: ts.SyntaxKind, fold: Fold, a: Value, b: Value): Literal[] | undefined {
  if (a.kind === 'constant' && b.kind === 'constant') {
    if (typeof a.value === 'bigint' || typeof b.value === 'bigint') return [0n, 1n];
    const isText =
      operator === Kind.PlusToken && (typeof a.value === 'string' || typeof b.value === 'string');
    return [isText ? `${a.value}${b.value}` : fold(Number(a.value), Number(b.value))];
  }
  const mask = BITWISE.has(operator) && isMask(fold) ? (numberOf(a) ?? numberOf(b)) : undefined;
  if (mask === undefined || (mask & MAX_MASK) !== mask) return undefined;
  return Array.from({ length: MAX_MASK + 1 }, (_, bits) => bits & mask);
}
