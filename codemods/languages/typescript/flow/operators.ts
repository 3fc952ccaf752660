import { ts } from 'ts-morph';

import { Cell, type Graph } from './graph.js';
import { BOOLEANS, type Literal, numberOf, originOf, OUTSIDE, PRIMITIVE, type Value } from './values.js';

const Kind = ts.SyntaxKind;

type Fold = (a: number, b: number) => number;

/** The option keeps its origin through these, since flags are built with them. */
const BITWISE = new Map<ts.SyntaxKind, Fold>([
  [Kind.BarToken, (a, b) => a | b],
  [Kind.AmpersandToken, (a, b) => a & b],
  [Kind.CaretToken, (a, b) => a ^ b],
]);

const ARITHMETIC = new Map<ts.SyntaxKind, Fold>([
  [Kind.PlusToken, (a, b) => a + b],
  [Kind.MinusToken, (a, b) => a - b],
  [Kind.AsteriskToken, (a, b) => a * b],
  [Kind.LessThanLessThanToken, (a, b) => a << b],
  [Kind.GreaterThanGreaterThanToken, (a, b) => a >> b],
  [Kind.GreaterThanGreaterThanGreaterThanToken, (a, b) => a >>> b],
]);

const COMPOUND = new Map<ts.SyntaxKind, ts.SyntaxKind>([
  [Kind.BarEqualsToken, Kind.BarToken],
  [Kind.AmpersandEqualsToken, Kind.AmpersandToken],
  [Kind.CaretEqualsToken, Kind.CaretToken],
  [Kind.PlusEqualsToken, Kind.PlusToken],
  [Kind.BarBarEqualsToken, Kind.BarBarToken],
  [Kind.AmpersandAmpersandEqualsToken, Kind.AmpersandAmpersandToken],
  [Kind.QuestionQuestionEqualsToken, Kind.QuestionQuestionToken],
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

const MAX_RESULTS = 24;
const MAX_MASK = 0b111;

export interface Operand {
  readonly node: ts.Node;
  readonly cell: Cell;
}

const literalTest =
  (test: (literal: Literal) => boolean) =>
  (value: Value): boolean =>
    value.kind !== 'constant' || test(value.value);

/** Constant folding, as far as options and rights need it. */
export class Operators {
  /** Places that look at a value rather than pass it on. The option has no business reaching one. */
  readonly observations: Operand[] = [];
  readonly #graph: Graph;

  constructor(graph: Graph) {
    this.#graph = graph;
  }

  observe(...operands: readonly Operand[]): void {
    this.observations.push(...operands);
  }

  binary(token: ts.SyntaxKind, left: Operand, right: Operand): Cell {
    const graph = this.#graph;
    const operator = COMPOUND.get(token) ?? token;
    const leftOrRight = (keepsLeft: (value: Value) => boolean): Cell =>
      graph.union(graph.filter(left.cell, keepsLeft), right.cell);
    if (operator === Kind.CommaToken) return right.cell;
    if (operator === Kind.BarBarToken) return leftOrRight(literalTest(Boolean));
    if (operator === Kind.QuestionQuestionToken)
      return leftOrRight(literalTest((literal) => literal != null));
    if (operator === Kind.AmpersandAmpersandToken) {
      this.observe(left);
      const falsy = graph.map(left.cell, (value) => {
        if (value.kind === 'instance' || value.kind === 'modelled') return undefined;
        if (value.kind === 'constant') return value.value ? undefined : value;
        return value === OUTSIDE ? PRIMITIVE : value;
      });
      return graph.union(falsy, right.cell);
    }
    if (!BITWISE.has(operator)) this.observe(left, right);
    if (COMPARISONS.includes(operator)) return graph.cell(...BOOLEANS);
    const fold = BITWISE.get(operator) ?? ARITHMETIC.get(operator);
    return fold ? this.#fold(operator, fold, left, right) : graph.cell(PRIMITIVE);
  }

  unary(operator: ts.SyntaxKind, operand: Operand): Cell {
    const constant = (value: number): Operand => ({
      node: operand.node.parent,
      cell: this.#graph.cell(this.#graph.constant(value)),
    });
    if (operator === Kind.TildeToken) return this.binary(Kind.CaretToken, operand, constant(-1));
    if (operator === Kind.PlusToken) return this.binary(Kind.AsteriskToken, operand, constant(1));
    if (operator === Kind.MinusToken) return this.binary(Kind.MinusToken, constant(0), operand);
    this.observe(operand);
    return this.#graph.cell(...BOOLEANS);
  }

  #fold(operator: ts.SyntaxKind, fold: Fold, left: Operand, right: Operand): Cell {
    const graph = this.#graph;
    const result = new Cell();
    const seen = new Set<Literal>();
    const combine = (a: Value, b: Value): void => {
      for (const value of [a, b]) if (value.kind === 'unknown' && value.unparsed) graph.add(result, value);
      const origins = BITWISE.has(operator)
        ? [carried(operator, a, left, b), carried(operator, b, right, a)]
        : [];
      const literals = seen.size < MAX_RESULTS ? outcomes(operator, fold, a, b) : undefined;
      for (const origin of origins.some(Boolean) ? origins.filter(Boolean) : [undefined]) {
        if (!literals) graph.add(result, graph.primitive(origin));
        for (const literal of literals ?? []) {
          seen.add(literal);
          graph.add(result, graph.constant(literal, origin));
        }
      }
    };
    graph.each(left.cell, (a) => graph.each(right.cell, (b) => combine(a, b)));
    return result;
  }
}

/** The origin that `value` brings to the result: none where a mask picks other bits out of a set of flags. */
function carried(operator: ts.SyntaxKind, value: Value, operand: Operand, other: Value): ts.Node | undefined {
  const origin = originOf(value);
  const isMaskedOut =
    operator === Kind.AmpersandToken && !originOf(other) && ((numberOf(other) ?? 1) & 1) === 0;
  return isMaskedOut && origin !== operand.node ? undefined : origin;
}

function outcomes(operator: ts.SyntaxKind, fold: Fold, a: Value, b: Value): Literal[] | undefined {
  if (a.kind === 'constant' && b.kind === 'constant') {
    const isText =
      operator === Kind.PlusToken && (typeof a.value === 'string' || typeof b.value === 'string');
    if (!isText) return [fold(Number(a.value), Number(b.value))];
    const text = `${a.value}${b.value}`;
    return text.length < 256 ? [text] : undefined;
  }
  const mask = operator === Kind.AmpersandToken ? (numberOf(a) ?? numberOf(b)) : undefined;
  if (mask === undefined || (mask & MAX_MASK) !== mask) return undefined;
  return Array.from({ length: MAX_MASK + 1 }, (_, bits) => bits & mask);
}
