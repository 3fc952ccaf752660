// The code that gives a stream its mode: in the options of its creation, or through the property.
import { allOf } from '../../../model/collections.js';
import type { Test } from '../../native/flow/streams.js';
import type { Draft } from '../../native/rewrite/draft.js';
import { insertAfter } from '../../native/rewrite/insertions.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { appendModeFor } from '../flow/creation-modes.js';
import { sourceOf } from '../syntax/source.js';

/** A test as text. */
export interface Condition {
  readonly text: string;
  readonly isNegated: boolean;
}

/** `test` as a condition, given the text of its expression. */
export function conditionFor({ pattern, isNegated }: Test, text: string, draft?: Draft): Condition {
  return { text: pattern ? `matches!(${text}, ${draft?.quote(pattern) ?? pattern.text})` : text, isNegated };
}

/** Asks for append mode in the options of a creation: always, or if `condition` holds. */
export function addToOptions(draft: Draft, options: SyntaxNode, condition?: Condition): void {
  const source = sourceOf(options);
  const mode = ` | ${appendModeFor(options)}`;
  if (!condition) return draft.insert(source, options.end, mode);
  const plain = source.text.slice(options.start, options.end);
  const [first, second] = condition.isNegated ? [plain, plain + mode] : [plain + mode, plain];
  draft.edit(source, options, `if ${condition.text} { ${first} } else { ${second} }`);
}

/** The statement that sets the mode of `stream` at `place`. A failure is returned if it can be, and else panics. */
export function setting(stream: string, mode: boolean | Condition, place: SyntaxNode): string {
  const operand =
    typeof mode === 'object' && mode.isNegated
      ? `!${/^[\w.()]+$/.test(mode.text) ? mode.text : `(${mode.text})`}`
      : undefined;
  const value = typeof mode === 'boolean' ? Number(mode) : `u8::from(${operand ?? mode.text})`;
  const result =
    place.enclosing('function_item', 'closure_expression', 'async_block')?.child('return_type')?.text ?? '';
  const check = failsWithStatus(result, place) ? '?' : '.expect("a stream has the right to set its mode")';
  return `${stream}.set_mode_append(&${value})${check};`;
}

/** Whether the error of the type `result` is Zircon's `Status`, and not another crate's. */
function failsWithStatus(result: string, place: SyntaxNode): boolean {
  const [, path] = /^Result<.*,\s*((?:\w+::)*)Status>$/s.exec(result) ?? [];
  const origins = path === '' ? sourceOf(place).code.match(/\buse\s[^;]*\bStatus\b/g) : [path];
  return allOf(origins ?? [], (origin) => /\bzx|zircon/.test(origin ?? ''));
}

/** Runs `line` after `statement`, which may be an arm of a `match`, or end its block with no semicolon. */
export function runAfter(draft: Draft, statement: SyntaxNode, line: string): void {
  if (statement.parent?.is('match_arm')) {
    draft.insert(sourceOf(statement), statement.start, '{ ');
    return draft.insert(sourceOf(statement), statement.end, `; ${line} }`);
  }
  if (!statement.text.endsWith(';')) draft.insert(sourceOf(statement), statement.end, ';');
  insertAfter(draft, statement, [line]);
}
