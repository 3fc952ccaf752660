import { addTo, once, remember } from '../../../model/collections.js';
import type { Project } from '../../../model/project.js';
import { filesMatching, scan } from './files.js';

/** Reading the files again for each word is cheaper than an index, until this many words have been asked for. */
const SEARCHES_BEFORE_INDEX = 16;

/** Matches `word` as a whole. */
export const wordPattern = (word: string): RegExp =>
  new RegExp(String.raw`\b${word.replace(/\W/g, '\\$&')}\b`);

/** A copy of `match`, which would otherwise keep the whole text of its file in memory. */
export const detached = (match: string): string => Buffer.from(match).toString();

/** A function that gives those of `paths` whose text has a word. */
export function wordSearch(project: Project, paths: readonly string[]): (word: string) => readonly string[] {
  const answers = new Map<string, readonly string[]>();
  const index = once(() => {
    const byWord = new Map<string, string[]>();
    scan(project, paths, (path, text) => {
      for (const word of new Set(text.match(/\w+/g)))
        addTo(byWord, byWord.has(word) ? word : detached(word), path);
    });
    return byWord;
  });
  return (word) =>
    remember(answers, word, () =>
      answers.size < SEARCHES_BEFORE_INDEX || /\W/.test(word)
        ? filesMatching(project, paths, { words: [word], pattern: wordPattern(word) }).files
        : (index().get(word) ?? []),
    );
}
