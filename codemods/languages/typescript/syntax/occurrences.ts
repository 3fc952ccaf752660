import { ts } from './ts.js';

import { addTo, remember } from '../../../model/collections.js';
import { visit } from './nodes.js';
import { componentOf } from './parse.js';

export type Word = ts.MemberName | ts.StringLiteralLike;

const indexes = new WeakMap<ts.SourceFile, Map<string, Word[]>>();

/** Every name and string in `source` that reads `word`, in order. */
export function occurrencesIn(source: ts.SourceFile, word: string): readonly Word[] {
  const index = remember(indexes, source, () => {
    const found = new Map<string, Word[]>();
    visit(source, (node) => {
      if (ts.isMemberName(node) || ts.isStringLiteralLike(node)) addTo(found, node.text, node);
    });
    return found;
  });
  return index.get(word) ?? [];
}

const markupWords = new WeakMap<ts.SourceFile, ReadonlySet<string>>();

/** The words in a component's markup, each of which may name a variable or a member. Svelte's `$name` reads `name`. */
export function wordsInMarkup(source: ts.SourceFile): ReadonlySet<string> | undefined {
  const markup = componentOf(source)?.markup.replace(
    /<!--[^]*?-->|<style\b[^]*?<\/style>|<\/?[a-z][\w-]*/g,
    '',
  );
  if (markup === undefined) return undefined;
  return remember(markupWords, source, () => {
    const words = markup.match(/[\p{ID_Continue}$]+/gu) ?? [];
    return new Set(words.flatMap((word) => [word, word.replace(/^\$/, '')]));
  });
}
