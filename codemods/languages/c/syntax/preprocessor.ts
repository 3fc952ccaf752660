import { type Span, spanOf, trim } from '../../native/syntax/spans.js';
import { wordsIn } from '../../native/syntax/tokens.js';

export interface Directive extends Span {
  /** `define`, `if`, `include`… */
  readonly keyword: string;
  /** What follows the keyword, without comments at its ends. */
  readonly operand: Span;
}

export interface Macro {
  readonly name: string;
  /** Undefined for a macro that takes no parentheses. */
  readonly parameters: readonly string[] | undefined;
  readonly body: string;
}

/** From `#if` to `#endif`. */
export interface Conditional {
  readonly start: number;
  end: number;
  /** The branch that it is nested in. */
  readonly outer: Branch | undefined;
  readonly branches: Branch[];
  hasElse: boolean;
}

export interface Branch {
  readonly start: number;
  end: number;
  readonly conditional: Conditional;
  /** Its own test, as an operand for `&&`; undefined for `#else`. */
  readonly test: string | undefined;
}

export function findDirectives(code: string): Directive[] {
  return Array.from(code.matchAll(/^([ \t]*#[ \t]*)(\w*)(?:\\\r?\n|[^\r\n])*/gm), (match) => {
    const { start, end } = spanOf(match);
    const [, hash = '', keyword = ''] = match;
    return { start, end, keyword, operand: trim(code, { start: start + hash.length + keyword.length, end }) };
  });
}

export function macroOf(code: string, { keyword, operand }: Directive): Macro | undefined {
  if (keyword !== 'define') return undefined;
  const [, name, parameters, body = ''] =
    /^(\w+)(\([^)]*\))?([^]*)/.exec(code.slice(operand.start, operand.end)) ?? [];
  return name === undefined
    ? undefined
    : { name, parameters: parameters ? wordsIn(parameters) : undefined, body };
}

export function findConditionals(text: string, directives: readonly Directive[]): Conditional[] {
  const found: Conditional[] = [];
  const open: Conditional[] = [];
  for (const { keyword, operand, start, end } of directives) {
    if (!/^(?:(?:el)?if(?:n?def)?|else|endif)$/.test(keyword)) continue;
    if (keyword.startsWith('if')) {
      const conditional = {
        start,
        end: text.length,
        outer: open.at(-1)?.branches.at(-1),
        branches: [],
        hasElse: false,
      };
      open.push(conditional);
      found.push(conditional);
    }
    const conditional = open.at(-1);
    if (!conditional) continue;
    const previous = conditional.branches.at(-1);
    if (previous) previous.end = start;
    if (keyword === 'endif') {
      conditional.end = end;
      open.pop();
    } else {
      conditional.hasElse = keyword === 'else';
      const test = testOf(keyword, text.slice(operand.start, operand.end));
      conditional.branches.push({ start: end, end: text.length, conditional, test });
    }
  }
  return found;
}

function testOf(keyword: string, operand: string): string | undefined {
  if (keyword === 'else') return undefined;
  if (keyword.endsWith('def')) return `${keyword.endsWith('ndef') ? '!' : ''}defined(${operand})`;
  return /^!?\w+(?:\(\w+\))?$/.test(operand) ? operand : `(${operand})`;
}

/** The tests that all hold where `branch` is compiled, leaving aside the conditionals around it. */
export function conditionsOf(branch: Branch): string[] {
  const { branches } = branch.conditional;
  const failed = branches.slice(0, branches.indexOf(branch)).map(({ test }) => `!${test}`.replace(/^!!/, ''));
  return branch.test === undefined ? failed : [...failed, branch.test];
}

/** Whether some branch opens or closes a bracket for the code outside it. */
export function splitsBrackets(code: string, { branches }: Conditional): boolean {
  return branches.some(({ start, end }) => {
    let depth = 0;
    for (const [bracket] of code.slice(start, end).matchAll(/[(){}]/g)) {
      depth += '({'.includes(bracket) ? 1 : -1;
      if (depth < 0) return true;
    }
    return depth !== 0;
  });
}
