import { holding, type Span } from '../../native/syntax/spans.js';
import type { Tokens } from '../../native/syntax/tokens.js';
import { sourcesAround } from '../modules/sources.js';
import { macroOf } from '../syntax/preprocessor.js';
import type { Source } from '../syntax/source.js';

/** Whether `word` is an operand of `&`. */
export const isMasking = (tokens: Tokens, word: Span): boolean =>
  /(?<!&)&=?[\s~(]*$/.test(tokens.before(word.start)) || /^\)*\s*&(?!&)/.test(tokens.after(word.end));

/**
 * Whether the option at `word` is part of a macro or a constant that the whole project uses only as a mask:
 *   #define WRITE_OPTIONS_MASK (ZX_STREAM_APPEND)   …   if (options & ~WRITE_OPTIONS_MASK)
 */
export function isInNamedMask(source: Source, word: Span, outer: readonly string[] = []): boolean {
  const directive = holding(source.directives, word.start);
  const macro = directive && macroOf(source.code, directive);
  const owner = source
    .tree()
    .leaves.get(word.start)
    ?.enclosing('init_declarator', 'field_declaration', 'enumerator', 'compound_statement');
  const constant = owner?.child(owner.is('enumerator') ? 'name' : 'declarator');
  const name = macro ? macro.name : constant?.text;
  const definedAt = directive?.operand.start ?? constant?.start;
  if (
    name === undefined ||
    outer.includes(name) ||
    (macro ? macro.parameters : !constant?.is('identifier', 'field_identifier'))
  )
    return false;
  const mentions = sourcesAround(source)
    .naming(name)
    .flatMap((each) =>
      each
        .allTokens()
        .named(name)
        .map((mention) => ({ each, mention })),
    )
    .filter(({ each, mention }) => each !== source || mention.start !== definedAt);
  // A mask that is compared whole, as in `(options & MASK) == MASK`, would change its meaning, and fails this test.
  return (
    (mentions.length > 0 || /MASK|Mask/.test(name)) &&
    mentions.every(
      ({ each, mention }) =>
        isMasking(each.allTokens(), mention) || isInNamedMask(each, mention, [...outer, name]),
    )
  );
}
