// Every search of many files' bytes, for C, C++ and Rust, goes through this file.
import { memoized, once, remember } from '../../../model/collections.js';
import type { FileError } from '../../../model/plan.js';
import { hasAnyOf, type Project, UnreadableFileError } from '../../../model/project.js';

/** A file is found if it has one of `words`, which is quick to tell, and matches `pattern`. Either may be left out. */
interface Sought {
  readonly words?: readonly string[];
  readonly pattern?: RegExp;
}

/** The files that a search covers, and what it looks for in them. */
export interface Query extends Sought {
  readonly words: readonly string[];
  readonly covers: (file: string) => boolean;
}

export interface Matches {
  readonly files: readonly string[];
  readonly errors: readonly FileError[];
}

/** Calls `visit` with the text of each of `files`, and gives those that could not be read. */
export function scan(
  project: Project,
  files: Iterable<string>,
  visit: (file: string, text: string) => void,
): FileError[] {
  const errors: FileError[] = [];
  for (const file of files) {
    try {
      visit(file, project.peek(file));
    } catch (error) {
      if (!(error instanceof UnreadableFileError)) throw error;
      errors.push({ file, message: error.message });
    }
  }
  return errors;
}

/** Begins a search, and gives the function that finishes it. */
function startMatching(
  project: Project,
  among: readonly string[],
  { words, pattern }: Sought,
): () => Matches {
  const sifted = words && project.sift?.(among, words);
  return once(() => {
    const files: string[] = [];
    const errors = scan(project, sifted?.() ?? among, (file, text) => {
      if ((!words || hasAnyOf(text, words)) && (pattern?.test(text) ?? true)) files.push(file);
    });
    return { files, errors };
  });
}

export const filesMatching = (project: Project, among: readonly string[], sought: Sought): Matches =>
  startMatching(project, among, sought)();

const searchesIn = memoized<Project, Map<Query, () => Matches>>(() => new Map());

/** Begins to search the whole project, once. After a change, only the files that it edited are searched again. */
export function startSearch(project: Project, query: Query): () => Matches {
  return remember(searchesIn(project), query, () => {
    const { basedOn } = project;
    if (!basedOn) return startMatching(project, project.files.filter(query.covers), query);
    return once(() => {
      const before = search(basedOn.project, query);
      const changed = filesMatching(project, [...basedOn.changedFiles].filter(query.covers), query);
      const kept = before.files.filter((file) => !basedOn.changedFiles.has(file));
      return { files: [...kept, ...changed.files].sort(), errors: before.errors };
    });
  });
}

export const search = (project: Project, query: Query): Matches => startSearch(project, query)();
