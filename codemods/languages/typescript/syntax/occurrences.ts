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

/** Astro's front matter and its client scripts cannot see each other's names. */
const OTHER_MODULE = /^\s*---[^]*?\n---|(?<=<script\b[^>]*>)[^]*?<\/script>/g;
/** Comments, styles, text between tags that has nothing of code in it, the names of tags, and HTML's own attributes. */
const PROSE =
  /<!--[^]*?-->|<style\b[^]*?<\/style>|(?<=[\w"'/}]>)[^<>{}=()"]*(?=<\/?[a-z]|\{)|(?<=\})[^<>{}=()"]*(?=<\/[a-z])|<\/?[a-z][\w-]*|\s(?:class|id|for|name|type|role|title|href)="[^"{]*"/g;

/**
 * The words in a component's markup, each of which may name a variable or a member. Svelte's `$name` reads `name`, and
 * Vue reads the `value` of a ref unasked.
 */
export function wordsInMarkup(source: ts.SourceFile): ReadonlySet<string> | undefined {
  const markup = componentOf(source)?.markup;
  if (markup === undefined) return undefined;
  return remember(markupWords, source, () => {
    const own = /\.astro$/i.test(source.fileName) ? markup.replace(OTHER_MODULE, ' ') : markup;
    const code = own.replace(PROSE, ' ');
    // Vue takes `:log-stream` for `logStream`.
    const camelCase = code.replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase());
    const words = `${code} ${camelCase}`.match(/[\p{ID_Continue}$]+/gu) ?? [];
    return new Set(['value', ...words.flatMap((word) => [word, word.replace(/^\$/, '')])]);
  });
}
