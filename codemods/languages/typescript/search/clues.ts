import { posix } from 'node:path';

import { memoized, remember } from '../../../model/collections.js';
import type { FileError } from '../../../model/plan.js';
import { hasAnyOf, type Project, readIfPossible, UnreadableFileError } from '../../../model/project.js';
import { hasNoExtension, isScriptFile, OPTION, PACKAGE } from '../names.js';
import { aliasPatternOf, isManifest, withoutAliases } from './aliases.js';
import { isUnrelatedBundle } from './bundles.js';
import { stemOf } from './import-text.js';
import { peekScript } from './texts.js';

/** What a search of the bytes says about a file. It may claim too much, never too little. */
export interface Clues {
  readonly namesOption: boolean;
  readonly namesPackage: boolean;
  readonly namesOldEntry: boolean;
  /** It names something by which a stream is written to, or its mode is read or set. */
  readonly mayTouchMode: boolean;
  /** It has a `writev` that is not plainly Node's, nor a call with options 0. */
  readonly hasDoubtfulWrite: boolean;
}

export interface ProjectClues {
  /** Only files with at least one clue. */
  readonly clues: ReadonlyMap<string, Clues>;
  readonly unreadable: readonly FileError[];
}

const ANY_CLUE = [OPTION, PACKAGE, 'writev', 'appendMode'];
export const OPTION_NAME = new RegExp(String.raw`\b${OPTION}\b`, 'g');
export const OLD_ENTRY = /zircon-stream(?:@[^/\s'"`]+)?\\*\/[(?:]*(?:legacy|transition)\b/g;
/** Read as a member, taken by a pattern, or named in a string. A method's own declaration is none of these. */
const DOUBTFUL_MEMBER =
  /(?<!\bfs)\.\s*writev\b(?!\(\s*(?:0\s*,|\[))|['"`]writev['"`]|\bwritev\s*(?:[,}]|:\s*[\w$]+\s*[,}])/;
const PLAIN_CALL = String.raw`\(\s*[\w$.#]+\s*,\s*0\s*,`;
const UNDER_ITS_OWN_NAME = String.raw`(?<=[{,]\s*zx_stream_writev)\s*(?:,[\w$\s,]*)?\}`;
const DOUBTFUL_FUNCTION = new RegExp(String.raw`\bzx_stream_writev\b(?!${PLAIN_CALL}|${UNDER_ITS_OWN_NAME})`);

function cluesIn(text: string): Clues | undefined {
  if (!hasAnyOf(text, ANY_CLUE)) return undefined;
  return {
    namesOption: text.search(OPTION_NAME) >= 0,
    namesPackage: text.includes(PACKAGE),
    namesOldEntry: text.search(OLD_ENTRY) >= 0,
    mayTouchMode: /writev|appendMode|getInfo|[gs]etProperty|zx_object_/.test(text),
    hasDoubtfulWrite: DOUBTFUL_MEMBER.test(text) || DOUBTFUL_FUNCTION.test(text),
  };
}

/** Begins the search of the scripts that `searchForClues` has to read, and gives the function that finishes it. */
export const startSearch = memoized((project: Project): (() => readonly string[]) => {
  const scripts = [...(project.basedOn?.changedFiles ?? project.files)].filter(isScriptFile);
  return (aliasPatternOf(project) ? undefined : project.sift?.(scripts, ANY_CLUE)) ?? (() => scripts);
});

const searches = new WeakMap<Project, ProjectClues>();

/** Searches every script of a project, reading each once. A project made by `withTexts` rereads only what changed. */
export function searchForClues(project: Project): ProjectClues {
  return remember(searches, project, () => {
    const base = project.basedOn && searchForClues(project.basedOn.project);
    const clues = new Map(base?.clues);
    const unreadable = [...(base?.unreadable ?? [])];
    for (const file of startSearch(project)()) {
      try {
        const text = withoutAliases(project, peekScript(project, file));
        const found = cluesIn(text);
        if (found && !isUnrelatedBundle(file, text)) clues.set(file, found);
        else clues.delete(file);
      } catch (error) {
        if (!(error instanceof UnreadableFileError)) throw error;
        if (!hasNoExtension(file)) unreadable.push({ file, message: error.message });
      }
    }
    return { clues, unreadable };
  });
}

export function filesWith(project: Project, clue: keyof Clues): string[] {
  return [...searchForClues(project).clues].filter(([, clues]) => clues[clue]).map(([file]) => file);
}

/** The files with that clue, and the manifests whose `imports` may give an entry another name. */
export function filesNamingEntries(project: Project, clue: 'namesPackage' | 'namesOldEntry'): string[] {
  const hasAlias = (file: string): boolean => {
    const text = readIfPossible(project, file) ?? '';
    const start = text.indexOf('"imports"');
    return start >= 0 && cluesIn(text.slice(start))?.[clue] === true;
  };
  return [...filesWith(project, clue), ...project.files.filter((file) => isManifest(file) && hasAlias(file))];
}

/** The files that may hold a use. A `writev` counts only in a project that has something to do with the runtime. */
export function suspectFiles(project: Project, userModules: readonly string[]): string[] {
  const writers = filesWith(project, 'hasDoubtfulWrite');
  const usesRuntime = (): boolean =>
    userModules.length > 0 ||
    filesWith(project, 'namesPackage').length > 0 ||
    project.files.some((file) => isManifest(file) && readIfPossible(project, file)?.includes(PACKAGE));
  const withoutExtension = (path: string): string => posix.join(posix.dirname(path), stemOf(path));
  const own = new Set(userModules.flatMap((path) => [withoutExtension(path), posix.join(path, 'index')]));
  const files = [
    ...filesWith(project, 'namesOption'),
    ...(writers.length > 0 && usesRuntime() ? writers : []),
  ];
  return [...new Set(files)].filter((file) => !own.has(withoutExtension(file))).sort();
}
