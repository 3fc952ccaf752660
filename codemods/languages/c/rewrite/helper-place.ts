import { aboveComments } from '../../native/rewrite/deletions.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { contains, type Span, startingIn } from '../../native/syntax/spans.js';
import { wordsIn } from '../../native/syntax/tokens.js';
import { conditionsOf } from '../syntax/preprocessor.js';
import type { Source } from '../syntax/source.js';

export interface HelperPlace {
  readonly offset: number;
  /** The `#if` test to put around the helper, where every call of it is conditional. */
  readonly guard: string | undefined;
}

/**
 * The last place from which all of `calls` (in order) can see the helper: the later it comes, the surer it is that
 * the API is declared. Undefined if it might not be, or if the guard might mean something else there.
 */
export function placeHelper(source: Source, calls: readonly SyntaxNode[]): HelperPlace | undefined {
  const [first] = calls;
  const last = calls.at(-1);
  if (!first || !last) return undefined;
  const all = { start: first.start, end: last.end };
  const anchor = first
    .ancestors()
    .find(
      ({ parent }) => parent && (!parent.parent || (parent.is('declaration_list') && contains(parent, all))),
    );
  const start = anchor && startOfDeclaration(source, anchor);
  if (start === undefined) return undefined;
  const offset =
    source.branchesAt(start).find((branch) => !contains(branch, all))?.conditional.start ?? start;
  const guard = guardFor(source, offset, calls);
  const passed = startingIn(source.directives, { start: offset, end: (guard ? last : first).start });
  const tested = wordsIn(guard ?? '');
  const changesMeaning = passed.some(
    ({ keyword, operand }) =>
      keyword === 'include' ||
      (/^(?:define|undef)$/.test(keyword) &&
        tested.includes(wordsIn(source.code.slice(operand.start, operand.end))[0] ?? '')),
  );
  return changesMeaning ? undefined : { offset: aboveComments(source, offset), guard };
}

/** Found in the text, since a macro in a function's head can make the tree start it too late. */
export function startOfDeclaration(source: Source, node: Span): number | undefined {
  const code = source.statements();
  let start = node.start;
  while (start > 0 && !';{}'.includes(code.charAt(start - 1))) start--;
  // Whatever comes before an #include, such as __BEGIN_CDECLS, is not part of the declaration.
  const include = startingIn(source.directives, { start, end: node.start }).findLast(
    ({ keyword }) => keyword === 'include',
  );
  start = include?.end ?? start;
  while (/\s/.test(code.charAt(start))) start++;
  return /[\w[:]/.test(code.charAt(start)) ? start : undefined;
}

function guardFor(source: Source, offset: number, calls: readonly SyntaxNode[]): string | undefined {
  const shared = source.branchesAt(offset);
  const tests = calls.map(({ start }) =>
    source
      .branchesAt(start)
      .filter((branch) => !shared.includes(branch))
      .flatMap(conditionsOf)
      .join(' && '),
  );
  if (tests.includes('')) return undefined;
  const distinct = [...new Set(tests)];
  return distinct
    .map((test) => (distinct.length > 1 && test.includes(' && ') ? `(${test})` : test))
    .join(' || ');
}
