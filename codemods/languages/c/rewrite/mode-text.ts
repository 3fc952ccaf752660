// The code that gives a stream its mode: in the options of its creation, or through the property.
import { memoized } from '../../../model/collections.js';
import { indentationAt, lineBreakAt } from '../../../model/lines.js';
import type { Test } from '../../native/flow/streams.js';
import type { Draft } from '../../native/rewrite/draft.js';
import { insertAfter, insertBefore } from '../../native/rewrite/insertions.js';
import { MODE, PROPERTY } from '../../native/search/names.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { wordsIn } from '../../native/syntax/tokens.js';
import { unitAt } from '../modules/unit.js';
import { sourceOf } from '../syntax/source.js';

/** `ifOn` or `ifOff`, as `test` says. `condition` is its text. */
export function choice(test: Test, condition: string, ifOn: string, ifOff: string): string {
  const bindsLoosely =
    test.node.is('conditional_expression', 'binary_expression') &&
    !/^(?:[!=]=|&&|\|\|)$/.test(test.node.operator ?? '');
  const [first, second] = test.isNegated ? [ifOff, ifOn] : [ifOn, ifOff];
  const comparison = test.pattern
    ? ` == ${sourceOf(test.pattern).text.slice(test.pattern.start, test.pattern.end)}`
    : '';
  return `${bindsLoosely ? `(${condition})` : condition}${comparison} ? ${first} : ${second}`;
}

/** Adds `mode` to the options of a creation. */
export function addToOptions(draft: Draft, options: SyntaxNode, mode = MODE): void {
  const source = sourceOf(options);
  const bindsLoosely = options.is('conditional_expression', 'assignment_expression');
  if (bindsLoosely) draft.insert(source, options.start, '(');
  draft.insert(source, options.end, `${bindsLoosely ? ')' : ''} | ${mode}`);
}

/** How a stream is named at the place where its mode is set. */
export interface Handle {
  readonly text: string;
  /** A `zx::stream`, a bare handle, or a `unique_ptr` or an `optional` of a stream, which may be empty. */
  readonly kind: 'object' | 'bare' | 'optional';
}

function setProperty({ text, kind }: Handle, value: string): string {
  const args = `${PROPERTY}, &${value}, sizeof(${value})`;
  if (kind === 'optional') return `${text} ? ${text}->set_property(${args}) : ZX_OK`;
  return kind === 'object' ? `${text}.set_property(${args})` : `zx_object_set_property(${text}, ${args})`;
}

const namesIn = memoized((scope: SyntaxNode) => ({
  taken: new Set(wordsIn(scope.text)),
  counts: new Map<string, number>(),
}));

/** `stem`, or `stem` and a number, so that it is new to the function around `place`. */
function freshName(stem: string, place: SyntaxNode): string {
  const { taken, counts } = namesIn(place.enclosing('function_definition') ?? place);
  for (let count = (counts.get(stem) ?? 0) + 1; ; count++) {
    const name = count === 1 ? stem : `${stem}${count}`;
    counts.set(stem, count);
    if (!taken.has(name)) return name;
  }
}

const usesAssert = memoized((root: SyntaxNode) =>
  /\bZX_ASSERT\s*\(|<zircon\/assert\.h>/.test(sourceOf(root).code),
);

/**
 * Sets the mode to `value`, with names that are new at `place`. On a stream that was created with its rights this
 * fails only if the handle is closed, which the next write reports as before. Any other status stops the program.
 */
export function settingLines(
  handle: Handle,
  value: string,
  place: SyntaxNode,
  names = { mode: freshName('append_mode', place), status: freshName('mode_status', place) },
): string[] {
  const { mode, status } = names;
  return [
    `const uint8_t ${mode} = ${value};`,
    `const zx_status_t ${status} =`,
    `\t\t${setProperty(handle, mode)};`,
    usesAssert(place.root)
      ? `ZX_ASSERT(${status} == ZX_OK || ${status} == ZX_ERR_BAD_HANDLE);`
      : `if (${status} != ZX_OK && ${status} != ZX_ERR_BAD_HANDLE) __builtin_abort();`,
  ];
}

/** As `settingLines`, in a test whose stream is known to be open. */
export function assertedSettingLines(handle: Handle, isOn: boolean, place: SyntaxNode): string[] {
  const mode = freshName(isOn ? 'append_on' : 'append_off', place);
  return [`const uint8_t ${mode} = ${Number(isOn)};`, `ASSERT_OK(${setProperty(handle, mode)});`];
}

const hasGoto = memoized((scope: SyntaxNode) => /\bgoto\b/.test(scope.text));

/** A jump may not pass a declaration, so near one the new variables get a block of their own. */
function scoped(lines: readonly string[], statement: SyntaxNode): readonly string[] {
  const mayBeJumpedOver =
    statement.parent?.is('case_statement', 'labeled_statement') ||
    hasGoto(statement.enclosing('function_definition') ?? statement);
  return lines.length > 1 && mayBeJumpedOver ? ['{', ...lines.map((line) => `\t${line}`), '}'] : lines;
}

export function runBefore(draft: Draft, statement: SyntaxNode, lines: readonly string[]): void {
  insertBefore(draft, statement, scoped(lines, statement));
}

/** Runs `lines` after `statement`, which is given braces if it is the whole body of another. */
export function runAfter(draft: Draft, statement: SyntaxNode, lines: readonly string[]): void {
  const { parent } = statement;
  if (parent?.is('compound_statement', 'case_statement', 'labeled_statement'))
    return insertAfter(draft, statement, scoped(lines, statement));
  const source = sourceOf(statement);
  const { text } = source;
  const head = parent?.children[parent.children.indexOf(statement) - 1] ?? statement;
  const hasOwnLine = /[\r\n]/.test(text.slice(head.end, statement.start));
  draft.insert(source, head.end, ' {');
  if (!hasOwnLine)
    return draft.insert(source, statement.end, ` ${lines.map((line) => line.trim()).join(' ')} }`);
  insertAfter(draft, statement, lines, lineBreakAt(text, head.end) + indentationAt(text, head.start) + '}');
}

/** A file that only changes the flag may know Zircon's types and not its calls. */
export function includeSystemCalls(draft: Draft, place: SyntaxNode): void {
  const unit = unitAt(place);
  const { text, directives } = unit.source;
  const first = directives.find(({ keyword, start }) => keyword === 'include' && start < place.start);
  const lacksCalls =
    unit.visible(/<zircon\/types\.h>/).length > 0 &&
    unit.visible(/zircon\/syscalls\.h|lib\/zx\/|\bzx_(?:object|stream)_\w+\(/).length === 0;
  if (first && lacksCalls)
    draft.insert(unit.source, first.end, `${lineBreakAt(text, first.end)}#include <zircon/syscalls.h>`);
}
