// Change 3 in the preprocessor: the option's `#define`, masks that are macros, and tests of whether it is defined.
import type { Draft } from '../../native/rewrite/draft.js';
import { OPTION } from '../../native/search/names.js';
import { contains, type Span } from '../../native/syntax/spans.js';
import type { Branch, Directive } from '../syntax/preprocessor.js';
import type { Source } from '../syntax/source.js';

/**
 * Removes the option at `word` from `directive`, and adds to `gone` the code that goes with it. False if that cannot
 * be done safely.
 */
export function foldDirective(
  source: Source,
  directive: Directive,
  word: Span,
  draft: Draft,
  gone: Span[],
): boolean {
  const { keyword, operand } = directive;
  if (keyword !== 'define' && keyword !== 'undef') return foldConditional(source, directive, draft, gone);
  if (operand.start !== word.start) return foldMask(source, operand, word, draft);
  const whole = withEmptiedConditional(source, directive);
  draft.removeLines(source, whole);
  gone.push(whole);
  return true;
}

function withEmptiedConditional(source: Source, directive: Span): Span {
  const branch = source.branchesAt(directive.start).at(-1);
  const isAlone =
    branch &&
    source.code.slice(branch.start, branch.end).trim() ===
      source.code.slice(directive.start, directive.end).trim();
  const { start, end } = isAlone && branch.conditional.branches.length === 1 ? branch.conditional : directive;
  return { start: start + source.code.slice(start, end).search(/\S/), end };
}

/** `(OTHER | OPTION)` becomes `(OTHER)`, and `(OPTION)` becomes `(0u)`. */
function foldMask(source: Source, operand: Span, word: Span, draft: Draft): boolean {
  const before = source.code.slice(operand.start, word.start);
  const after = source.code.slice(word.end, operand.end);
  const [joinedBefore, joinedAfter] = [/[\s\\]*\|[\s\\]*$/.exec(before), /^[\s\\]*\|[\s\\]*/.exec(after)];
  if (joinedBefore) draft.edit(source, { start: word.start - joinedBefore[0].length, end: word.end }, '');
  else if (joinedAfter) draft.edit(source, { start: word.start, end: word.end + joinedAfter[0].length }, '');
  else draft.edit(source, word, '0u');
  // The macro may also be the test itself: `((options) & OPTION) != 0`.
  const isTest = /[\w)]\s*&[\s~(]*$/.test(before) && !/~[\s(]*\w+[\s)]*&[\s(]*$/.test(before);
  return isTest || !/[^\w\s\\()|~]|\|\|/.test(before + after);
}

/** `#ifdef OPTION` and `#ifndef OPTION`, with or without `#else`, give way to the branch that is now compiled. */
function foldConditional(source: Source, directive: Directive, draft: Draft, gone: Span[]): boolean {
  const conditional = source.conditionals.find(({ start }) => start === directive.start);
  const [first, second, third] = conditional?.branches ?? [];
  const test = first?.test?.replace(/[\s()]/g, '');
  if (
    !conditional ||
    !first ||
    third ||
    second?.test !== undefined ||
    (test !== `defined${OPTION}` && test !== `!defined${OPTION}`)
  )
    return false;
  const kept: Branch | undefined = test.startsWith('!') ? first : second;
  const rest =
    kept &&
    source.code.slice(kept.start, kept.end).replace(new RegExp(String.raw`#\s*define\s+${OPTION}\b.*`), '');
  const spans =
    kept && rest?.trim()
      ? [
          { start: conditional.start, end: kept.start },
          { start: kept.end, end: conditional.end },
        ]
      : [conditional];
  for (const span of spans) draft.removeLines(source, span);
  gone.push(...spans.filter((span) => span.start <= directive.start));
  const isInside = (node: Span): boolean => spans.some((span) => contains(span, node));
  for (const leaf of source.tree().leaves.values()) if (isInside(leaf)) draft.dropped.add(leaf);
  return true;
}
