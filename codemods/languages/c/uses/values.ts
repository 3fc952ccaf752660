import { NestingError, type SyntaxNode } from '../../native/syntax.js';
import { isConstant, isMarked } from '../syntax/declarations.js';
import { only } from '../../native/collections.js';
import { OPTION } from '../../native/search.js';
import {
  callTaking,
  integerOf,
  isIntegerType,
  isOnlyTested,
  isTest,
  unwrap,
  withWrappers,
} from '../syntax/expressions.js';
import { HELPER_NAME } from '../rewrite/helper-text.js';
import { argumentsFor, parameterFor } from './parameters.js';
import { constantValueOf, isUnknownMember, type Member, memberAt } from '../modules/members.js';
import { memoized } from '../../native/collections.js';
import { type Unit, unitAt } from '../modules/unit.js';
import { isParameter, type Variable } from '../syntax/variables.js';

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

/** Works out the values of options. The order of statements is ignored: a variable has every value it is ever given. */
class Values {
  private readonly known = new Map<Variable | Member | string, ValueSet>();
  private chain = 0;

  constructor(private readonly unit: Unit) {}

  of(expression: SyntaxNode | undefined): ValueSet {
    if (!expression) return undefined;
    const node = unwrap(expression);
    const part = (role: string): ValueSet => this.of(node.child(role));
    if (node.is('conditional_expression')) return union([part('consequence'), part('alternative')]);
    if (isTest(node)) return [0, 1];
    if (node.is('binary_expression')) return combine(node.operator, part('left'), part('right'));
    if (node.operator === '~') return part('argument')?.map((value) => ~value >>> 0);
    if (node.operator === '-') return part('argument')?.map((value) => -value >>> 0);
    if (node.is('initializer_list') && node.parts.length === 0) return [0];
    const member = node.is('identifier') && !CONSTANTS.has(node.text) ? memberAt(node) : undefined;
    if (member?.owner) return this.remember(member, () => this.of(constantValueOf(member)));
    const variable = node.text === OPTION ? undefined : this.unit.variableAt(node);
    if (variable && !variable.scope.parent && isUnknownMember(node)) return undefined;
    return variable ? this.remember(variable, () => this.ofVariable(variable)) : this.ofWord(node.text);
  }

  /** Whether `bit` is set in every value, even if the other bits are unknown. */
  alwaysHas(expression: SyntaxNode, bit: number): boolean {
    const node = unwrap(expression);
    if (node.operator === '|') return node.parts.some((side) => this.alwaysHas(side, bit));
    return this.of(node)?.every((value) => value & bit) ?? false;
  }

  /** A cycle finds its own entry unknown, and so ends. */
  private remember(key: Variable | Member | string, find: () => ValueSet): ValueSet {
    if (!this.known.has(key)) {
      if (++this.chain > MAX_CHAIN)
        throw new NestingError(`options pass through more than ${MAX_CHAIN} names`);
      this.known.set(key, undefined).set(key, find());
      this.chain--;
    }
    return this.known.get(key);
  }

  /** A literal, a constant of the API, or a macro that joins such words with `|`. */
  private ofWord(word: string): ValueSet {
    const value = CONSTANTS.get(word) ?? integerOf(word);
    if (value !== undefined) return [value];
    return this.remember(word, () => {
      const macro = !/^\w+$/.test(word) ? undefined : only(this.unit.macrosNamed(word));
      if (!macro || macro.parameters) return undefined;
      const words = macro.body.replace(/\(uint32_t\)|[\s\\()]/g, '').split('|');
      return words.reduce<ValueSet>((all, each) => combine('|', all, this.ofWord(each)), [0]);
    });
  }

  private ofVariable(variable: Variable): ValueSet {
    const { source, declarations } = variable;
    if (declarations.every(({ isPlain, type }) => isPlain && type === 'bool')) return [0, 1];
    if (!holdsInteger(variable)) return undefined;
    const isFixed = !variable.scope.parent && declarations.every(({ name }) => source.isSound(name));
    if (!isFixed && !this.unit.isClosed(variable)) return undefined;
    const initial = isParameter(variable) ? argumentsFor(this.unit, variable) : initialValuesOf(variable);
    if (!initial) return undefined;
    const sets = initial.map((node) => this.of(node));
    if (declarations.some(({ owner, value }) => !value && isMarked(owner, 'static', 'thread_local')))
      sets.push([0]);
    return declarations.every(isConstant) ? union(sets) : this.afterAssignments(variable, sets);
  }

  private afterAssignments(variable: Variable, initial: ValueSet[]): ValueSet {
    const assignments: SyntaxNode[] = [];
    for (const mention of variable.mentions.map(withWrappers)) {
      if (mention.role === 'left' && mention.parent?.is('assignment_expression')) {
        if (!mention.parent.parent?.is('expression_statement')) return undefined;
        assignments.push(mention.parent);
      } else if (!this.isOnlyRead(mention)) return undefined;
    }
    const step = (values: ValueSet): ValueSet =>
      union([
        values,
        ...assignments.map((node) => {
          const right = node.child('right');
          if (node.operator !== '=') return combine(node.operator?.slice(0, -1), values, this.of(right));
          const isUpdate = right?.is('binary_expression') && right.child('left')?.text === variable.name;
          return isUpdate ? combine(right?.operator, values, this.of(right?.child('right'))) : this.of(right);
        }),
      ]);
    let values = union(initial);
    for (let next = step(values); next?.length !== values?.length; next = step(next)) values = next;
    return values?.length ? values : undefined;
  }

  /** In C++ a callee or an initialiser may bind a reference, and in either language a macro may assign. */
  private isOnlyRead(node: SyntaxNode): boolean {
    const { parent } = node;
    if (!parent || isOnlyTested(node) || parent.is('lambda_capture_specifier')) return true;
    if (parent.is('binary_expression')) return parent.operator !== '>>';
    if (parent.is('unary_expression', 'assignment_expression')) return true;
    if (parent.is('conditional_expression')) return this.isOnlyRead(withWrappers(parent));
    const call = callTaking(node);
    if (call && (/^(?:_?zx_stream_\w+|writev|create)$/.test(call.name) || HELPER_NAME.test(call.name)))
      return true;
    if (call && this.unit.source.isC)
      return /[a-z]/.test(call.name) && this.unit.macrosNamed(call.name).length === 0;
    const declared = parent.is('init_declarator') ? parent.child('declarator') : undefined;
    const copy = call ? parameterFor(this.unit, call, node) : declared && this.unit.variableAt(declared);
    return copy !== undefined && holdsInteger(copy);
  }
}

const valuesIn = memoized((unit: Unit) => new Values(unit));

export const valuesOf = (node: SyntaxNode): ValueSet => valuesIn(unitAt(node)).of(node);

export const alwaysHas = (node: SyntaxNode, bit: number): boolean =>
  valuesIn(unitAt(node)).alwaysHas(node, bit);

export function holdsInteger({ declarations }: Variable): boolean {
  return declarations.every(({ isPlain, type }) => isPlain && (type === 'auto' || isIntegerType(type)));
}

function initialValuesOf({ declarations }: Variable): SyntaxNode[] | undefined {
  const lists = declarations.map(({ owner, value }) => {
    if (owner.is('for_range_loop')) return value?.is('initializer_list') ? value.parts : undefined;
    return value ? [value] : [];
  });
  return lists.every((list) => list !== undefined) ? lists.flat() : undefined;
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
