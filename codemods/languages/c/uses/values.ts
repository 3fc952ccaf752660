import { memoized, memoizedWithCycles, only } from '../../../model/collections.js';
import { OPTION } from '../../native/search/names.js';
import { callOf, callTaking } from '../../native/syntax/calls.js';
import { NestingError, type SyntaxNode } from '../../native/syntax/node.js';
import { resultsOfGetter } from '../modules/getters.js';
import { constantValueOf, isUnknownMember, type Member, memberAt } from '../modules/members.js';
import { type Unit, unitAt } from '../modules/unit.js';
import { HELPER_STEM } from '../search/patterns.js';
import { type Declaration, isConstant, isMarked } from '../syntax/declarations.js';
import {
  assignmentTo,
  integerOf,
  isOnlyTested,
  isTest,
  unwrap,
  withWrappers,
} from '../syntax/expressions.js';
import type { Macro } from '../syntax/preprocessor.js';
import { sourceOf } from '../syntax/source.js';
import { localAt } from '../syntax/variables.js';
import { type OptionHolder, optionHolderAt, optionHolderGiven } from './option-holders.js';

/** Every number that an expression can give; undefined if that is not known. */
export type ValueSet = readonly number[] | undefined;

export const MODE_WRITE = 2;
export const MODE_APPEND = 4;

const CONSTANTS = new Map([
  [OPTION, 1],
  ['ZX_STREAM_MODE_READ', 1],
  ['ZX_STREAM_MODE_WRITE', MODE_WRITE],
  ['ZX_STREAM_MODE_APPEND', MODE_APPEND],
  ['UINT32_MAX', 0xffffffff],
  ['UINT_MAX', 0xffffffff],
  ['std::numeric_limits<uint32_t>::max()', 0xffffffff],
  ['true', 1],
  ['false', 0],
]);

const OPERATORS: Record<string, (left: number, right: number) => number> = {
  '|': (left, right) => left | right,
  '&': (left, right) => left & right,
  '^': (left, right) => left ^ right,
  '<<': (left, right) => left << right,
};

const MAX_VALUES = 16;
const MAX_CHAIN = 200;

/** Every value of `expression`. The order of statements is ignored: a variable has every value it is ever given. */
export function valuesOf(expression: SyntaxNode | undefined): ValueSet {
  if (!expression) return undefined;
  const node = unwrap(expression);
  const part = (role: string): ValueSet => valuesOf(node.child(role));
  if (node.is('conditional_expression')) return union([part('consequence'), part('alternative')]);
  if (isTest(node)) return [0, 1];
  if (node.is('binary_expression')) return combine(node.operator, part('left'), part('right'));
  if (node.operator === '~') return part('argument')?.map((value) => ~value >>> 0);
  if (node.operator === '-') return part('argument')?.map((value) => -value >>> 0);
  if (node.is('initializer_list', 'argument_list') && node.parts.length === 0) return [0];
  if (CONSTANTS.has(node.text) || node.is('number_literal')) return valuesOfWord(unitAt(node), node.text);
  return callOf(node) ? valuesOfCall(node) : valuesOfName(node);
}

/** Whether `bit` is set in every value, even if the other bits are unknown. */
export function alwaysHas(expression: SyntaxNode, bit: number): boolean {
  const node = unwrap(expression);
  if (node.operator === '|') return node.parts.some((side) => alwaysHas(side, bit));
  return valuesOf(node)?.every((value) => value & bit) ?? false;
}

let chain = 0;

/** `find`, asked once for each key. A cycle finds its own values unknown, and so ends. */
function followed<K extends object>(find: (key: K) => ValueSet): (key: K) => ValueSet {
  return memoizedWithCycles<K, ValueSet>(
    () => undefined,
    (key) => {
      try {
        if (++chain > MAX_CHAIN) throw new NestingError(`options pass through more than ${MAX_CHAIN} names`);
        return find(key);
      } finally {
        chain--;
      }
    },
  );
}

const valuesOfCall = followed((call: SyntaxNode) => {
  const results = resultsOfGetter(call);
  return results && union(results.map(valuesOf));
});

const valuesOfConstant = followed((member: Member) => valuesOf(constantValueOf(member)));

function valuesOfName(node: SyntaxNode): ValueSet {
  const member = node.is('identifier') ? memberAt(node) : undefined;
  if (member?.owner && constantValueOf(member)) return valuesOfConstant(member);
  const variable = member?.owner ? undefined : unitAt(node).variableAt(node);
  if (variable && !variable.scope.parent && isUnknownMember(node)) return undefined;
  if (variable?.declarations.every(({ isPlain, type }) => isPlain && type === 'bool')) return [0, 1];
  const holder = optionHolderAt(node);
  if (holder) return valuesOfHolder(holder);
  return variable || member?.owner ? undefined : valuesOfWord(unitAt(node), node.text);
}

/** A literal, a constant of the API, or a macro. */
function valuesOfWord(unit: Unit, word: string): ValueSet {
  const value = CONSTANTS.get(word) ?? integerOf(word);
  if (value !== undefined) return [value];
  const macro = /^\w+$/.test(word) ? only(unit.macrosNamed(word)) : undefined;
  return macro && !macro.parameters ? macroValuesIn(unit)(macro) : undefined;
}

/** A macro is understood if it joins such words with `|`. */
const macroValuesIn = memoized((unit: Unit) =>
  followed(({ body }: Macro): ValueSet => {
    const words = body.replace(/\(uint32_t\)|[\s\\()]/g, '').split('|');
    return words.reduce<ValueSet>((all, each) => combine('|', all, valuesOfWord(unit, each)), [0]);
  }),
);

/** Who else names such a constant does not matter to its value. */
const isOuterConstant = (declaration: Declaration): boolean =>
  isConstant(declaration) &&
  !localAt(declaration.name) &&
  !declaration.name.enclosing('field_declaration_list') &&
  sourceOf(declaration.name).isSound(declaration.name);

const valuesOfHolder = followed(({ declarations, mentions, isClosed, initialValues }: OptionHolder) => {
  const isFixed = declarations.every(isConstant);
  const initial =
    isClosed || declarations.every(isOuterConstant) ? initialValues()?.map(valuesOf) : undefined;
  if (!initial) return undefined;
  const startsAtZero = declarations.some(
    ({ owner, value }) =>
      !value && (owner.is('field_declaration') ? !isFixed : isMarked(owner, 'static', 'thread_local')),
  );
  const values = union(startsAtZero ? [...initial, [0]] : initial);
  return isFixed ? values : afterAssignments(mentions.map(withWrappers), values);
});

function afterAssignments(mentions: readonly SyntaxNode[], initial: ValueSet): ValueSet {
  if (!mentions.every((mention) => assignmentTo(mention) ?? isOnlyRead(mention))) return undefined;
  const assignments = mentions.flatMap((mention) => assignmentTo(mention) ?? []);
  const assigned = (node: SyntaxNode, old: ValueSet): ValueSet => {
    const right = node.child('right');
    if (node.operator !== '=') return combine(node.operator?.slice(0, -1), old, valuesOf(right));
    const isUpdate = right?.is('binary_expression') && right.child('left')?.text === node.child('left')?.text;
    return isUpdate ? combine(right?.operator, old, valuesOf(right?.child('right'))) : valuesOf(right);
  };
  const step = (old: ValueSet): ValueSet => union([old, ...assignments.map((node) => assigned(node, old))]);
  let values = initial;
  for (let next = step(values); next?.length !== values?.length; next = step(next)) values = next;
  return values?.length ? values : undefined;
}

/** In C++ a callee or an initialiser may bind a reference, and in either language a macro may assign. */
function isOnlyRead(node: SyntaxNode): boolean {
  const { parent } = node;
  if (!parent || isOnlyTested(node) || parent.is('lambda_capture_specifier')) return true;
  if (parent.is('binary_expression')) return parent.operator !== '>>';
  if (parent.is('unary_expression', 'assignment_expression')) return node.role !== 'left';
  if (parent.is('conditional_expression')) return isOnlyRead(withWrappers(parent));
  const call = callTaking(node);
  if (call && (/^(?:_?zx_stream_\w+|writev|create)$/.test(call.name) || call.name.startsWith(HELPER_STEM)))
    return true;
  if (call && sourceOf(node).isC)
    return /[a-z]/.test(call.name) && unitAt(node).macrosNamed(call.name).length === 0;
  return optionHolderGiven(node) !== undefined;
}

function union(sets: readonly ValueSet[]): ValueSet {
  if (!sets.every((set) => set !== undefined)) return undefined;
  const values = [...new Set(sets.flat())];
  return values.length > MAX_VALUES ? undefined : values;
}

function combine(operator: string | undefined, left: ValueSet, right: ValueSet): ValueSet {
  const apply = OPERATORS[operator ?? ''];
  if (apply && left && right) return union(left.map((a) => right.map((b) => apply(a, b) >>> 0)));
  return operator === '&' && (left ?? right)?.every((value) => value <= 1) ? [0, 1] : undefined;
}
