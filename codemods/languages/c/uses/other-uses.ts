import type { SyntaxNode } from '../../native/syntax/node.js';
import { contains, holding, lastStartedBy, type Span, startingIn } from '../../native/syntax/spans.js';
import { DEFINITION, DOUBT, ESCAPE, type Manual, MASK_TEST } from '../../native/uses/verdicts.js';
import { classOf, declarationAt, nameOf } from '../syntax/declarations.js';
import type { Source } from '../syntax/source.js';
import { isInNamedMask, isMasking } from './masks.js';
import type { Destinations } from './option-flow.js';

export const IN_MACRO: Manual = { reason: 'in-preprocessor', seen: 'The use is in the body of a macro.' };
export const FEATURE_TEST: Manual = {
  reason: 'in-preprocessor',
  seen: 'The preprocessor tests for the option.',
};

/** Whether `node` is in the system call itself, or in the C++ method that only forwards to it. */
export function isInImplementation(node: SyntaxNode): boolean {
  const definition = node.enclosing('function_definition');
  const name = (definition && nameOf(definition)?.text) ?? '';
  return /^(?:_?zx|sys)_stream_writev$/.test(name) || (name === 'writev' && classOf(node) === 'stream');
}

/** Why an occurrence of the option that reaches no write stays. `isCaller` tells whether the file writes to streams. */
export function judgeOtherUse(
  source: Source,
  word: Span,
  flow: Destinations | undefined,
  isCaller: boolean,
): Manual {
  const directive = holding(source.directives, word.start);
  if (directive) {
    if (!/^(?:define|undef)$/.test(directive.keyword)) return FEATURE_TEST;
    if (directive.operand.start === word.start) return DEFINITION;
    return isInNamedMask(source, word) || (!isCaller && isMasking(source.allTokens(), word))
      ? MASK_TEST
      : IN_MACRO;
  }
  const node = source.tree().leaves.get(word.start);
  if (node && declarationAt(node)) return DEFINITION;
  if (node && isInImplementation(node)) return MASK_TEST;
  if (!flow) return DOUBT;
  if (flow.escapes && (source.isHeader || !isCaller) && isInNamedMask(source, word)) return MASK_TEST;
  const assertion = node?.enclosing('static_assert_declaration');
  // It pins the option's own number, and ties no other name to it.
  if (assertion?.descendants().every((each) => each === node || !each.type.endsWith('identifier')))
    return MASK_TEST;
  if (isCaller || !flow.isTested) return ESCAPE;
  const isOnlyTest = !flow.escapes && (!assertion || isMasking(source.allTokens(), word));
  return isOnlyTest || source.nodesNamed('sys_stream_writev').some(isInImplementation) ? MASK_TEST : ESCAPE;
}

/** `#ifdef ZX_STREAM_APPEND` around nothing but definitions and mask tests belongs to them. Spans are in order. */
export function excuseGuards(source: Source, uses: Map<Span, Manual>, callers: readonly Span[]): void {
  const guarded = [...uses].flatMap(([span, manual]) => (manual === FEATURE_TEST ? [] : { ...span, manual }));
  for (const [word, manual] of uses) {
    if (manual !== FEATURE_TEST) continue;
    let conditional = lastStartedBy(source.conditionals, word.start);
    while (conditional && !contains(conditional, word)) conditional = conditional.outer?.conditional;
    if (!conditional || startingIn(callers, conditional).length > 0) continue;
    const inside = startingIn(guarded, conditional).map((each) => each.manual);
    const [first] = inside;
    if (first && inside.every(({ reason }) => reason === 'not-a-caller')) uses.set(word, first);
  }
}
