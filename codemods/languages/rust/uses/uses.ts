import { memoized } from '../../../model/collections.js';
import { OPTION } from '../../native/search/names.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { type Span, spanOf, startingIn } from '../../native/syntax/spans.js';
import type { Tokens, Word } from '../../native/syntax/tokens.js';
import { OPTIONS_TYPE } from '../modules/aliases.js';
import { sourcesAround } from '../modules/sources.js';
import type { Source } from '../syntax/source.js';
import { originsOf } from './option-flow.js';

/** A place that names the option, or makes a `StreamWriteOptions` that may hold it. */
export interface Occurrence extends Span {
  /** The word `APPEND`, where it is named through its type. */
  readonly constant?: Span;
}

/** A call of `write`, `writev` or the raw system call, with the occurrences that reach its options. */
export interface Write {
  readonly callee: Word;
  readonly options: Span;
  readonly isRaw: boolean;
  /** The options as an expression; undefined inside a macro that is not parsed. */
  readonly node: SyntaxNode | undefined;
  readonly feeders: readonly Occurrence[];
}

const MAY_HOLD_OPTION =
  /\s*>?\s*::\s*(?:(APPEND)\b|all\b|from_(?:bits\w*|name)\b(?!\(\s*0\s*\))|empty\(\)\s*\.\s*complement\b)/y;

/** The bodies of `impl StreamWriteOptions`, and of its `struct` in `bitflags!`. */
function bodiesOfType({ code, tokens }: Source): Span[] {
  const heads = code.matchAll(new RegExp(String.raw`\b(?:struct|impl)\s+${OPTIONS_TYPE}\b[^{;(]*\{`, 'g'));
  return Array.from(heads, spanOf).map(({ end }) => ({ start: end, end: tokens.closerOf(end - 1) ?? end }));
}

export const occurrencesIn = memoized((source: Source): Occurrence[] => {
  const { tokens } = source;
  const [types = [], constants = []] = [OPTIONS_TYPE, OPTION].map((name) =>
    sourcesAround(source.tree.root).spellingsIn(source, name),
  );
  const own = bodiesOfType(source)
    .flatMap((body) => startingIn(tokens.named('APPEND'), body))
    .flatMap((word) => {
      const before = tokens.before(word.start);
      if (before.endsWith('Self::'))
        return { start: word.start - 'Self::'.length, end: word.end, constant: word };
      return /\bconst$/.test(before) ? word : [];
    });
  const typed = tokens.named(...types).flatMap(({ start, end }) => {
    MAY_HOLD_OPTION.lastIndex = end;
    const match = MAY_HOLD_OPTION.exec(tokens.code);
    if (!match) return isComplemented(tokens, start) ? { start, end } : [];
    const last = end + match[0].length;
    return {
      start,
      end: last,
      constant: match[1] ? { start: last - match[1].length, end: last } : undefined,
    };
  });
  return [...own, ...typed, ...tokens.named(...constants)].sort((a, b) => a.start - b.start);
});

/** `!StreamWriteOptions::empty()` holds every option. */
function isComplemented({ code }: Tokens, start: number): boolean {
  const before = code.slice(Math.max(0, start - 80), start);
  return /!(?:\w*::)*$/.test(before) && /^\w+::empty\(\)(?!\.)/.test(code.slice(start, start + 80));
}

/** Calls are read from the tokens, so that none is missed inside a macro. */
export function findWrites(source: Source): Write[] {
  const { tokens } = source;
  const occurrences = occurrencesIn(source);
  const feedersAmong = memoized((origins: readonly SyntaxNode[]) =>
    origins.filter((node) => node.children.length === 0).flatMap((leaf) => startingIn(occurrences, leaf)),
  );
  return tokens.named('write', 'writev', 'zx_stream_writev').flatMap((callee) => {
    const isRaw = callee.text === 'zx_stream_writev';
    const args = tokens.argumentsAfter(callee) ?? [];
    const before = tokens.before(callee.start);
    const options = args[isRaw || before.endsWith('::') ? 1 : 0];
    if (!options || args.length < 2 || (isRaw ? /\bfn$/.test(before) : !/(?:\.|::)$/.test(before))) return [];
    const node = source.expressionAt(options);
    const reached = node ? feedersAmong(originsOf(node)) : [];
    return {
      callee,
      options,
      isRaw,
      node,
      feeders: reached.length > 0 ? reached : startingIn(occurrences, options),
    };
  });
}
