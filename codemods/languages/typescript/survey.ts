import { remember } from '../../model/collections.js';
import type { FileError } from '../../model/plan.js';
import { type Project, UnreadableFileError } from '../../model/project.js';
import { type ImportText, importTextOf } from './modules/import-text.js';
import { readIfPossible } from './modules/manifests.js';
import { hasNoExtension, isEmbeddingFile, isSourceFile, OPTION } from './names.js';

/** What a search of the bytes says about a file. It may claim too much, never too little. */
export interface Clues {
  readonly namesOption: boolean;
  readonly namesPackage: boolean;
  readonly namesOldEntry: boolean;
  /** It has a `writev` that is not plainly a call with options 0. */
  readonly hasDoubtfulWrite: boolean;
  /** It calls a `writev` with something first that is not 0, nor plainly the descriptor or buffers that Node's takes. */
  readonly mayPassOptions: boolean;
}

export interface Survey {
  /** Only files with at least one clue. */
  readonly clues: ReadonlyMap<string, Clues>;
  /** Only files that may import something. */
  readonly imports: ReadonlyMap<string, ImportText>;
  readonly unreadable: readonly FileError[];
}

const NODE_SHEBANG = /^#!.*\b(?:node|tsx|deno|bun)\b/;
const ANY_CLUE = /ZX_STREAM_APPEND|zircon-stream|writev/;
export const OPTION_NAME = new RegExp(String.raw`\b${OPTION}\b`, 'g');
const DOUBTFUL_MEMBER = /\bwritev\b(?!\(\s*0\s*,)/;
export const OPTIONS_FIRST =
  /(?<!\bfs)(?:\.writev|['"]writev['"]\])(?:\?\.)?\((?!\s*(?:0\s*,|[[)]|\.\.\.|[\w$.#]*(?:fd|descriptor|buf|chunk|iov|vec|data)\w*\s*[,)]))/i;
const PLAIN_CALL = String.raw`\(\s*[\w$.#]+\s*,\s*0\s*,`;
const UNDER_ITS_OWN_NAME = String.raw`(?<=[{,]\s*zx_stream_writev)\s*(?:,[\w$\s,]*)?\}`;
const DOUBTFUL_FUNCTION = new RegExp(String.raw`\bzx_stream_writev\b(?!${PLAIN_CALL}|${UNDER_ITS_OWN_NAME})`);

function cluesIn(text: string): Clues | undefined {
  if (!ANY_CLUE.test(text)) return undefined;
  return {
    namesOption: text.search(OPTION_NAME) >= 0,
    namesPackage: text.includes('zircon-stream'),
    namesOldEntry: /zircon-stream\/(?:legacy|transition)/.test(text),
    mayPassOptions: OPTIONS_FIRST.test(text),
    hasDoubtfulWrite: DOUBTFUL_MEMBER.test(text) || DOUBTFUL_FUNCTION.test(text),
  };
}

const surveys = new WeakMap<Project, Survey>();

function setOrDelete<T>(table: Map<string, T>, file: string, value: T | undefined): void {
  if (value === undefined) table.delete(file);
  else table.set(file, value);
}

/** Searches every script of a project, reading each once. A project made by `withTexts` rereads only what changed. */
export function survey(project: Project): Survey {
  return remember(surveys, project, () => {
    const base = project.basedOn && survey(project.basedOn.project);
    const [clues, imports] = [new Map(base?.clues), new Map(base?.imports)];
    const unreadable = [...(base?.unreadable ?? [])];
    for (const file of project.basedOn?.changedFiles ?? project.files) {
      if (!isSourceFile(file) && !isEmbeddingFile(file)) continue;
      try {
        const content = project.peek(file);
        const text = hasNoExtension(file) && !NODE_SHEBANG.test(content) ? '' : content;
        setOrDelete(clues, file, cluesIn(text));
        setOrDelete(imports, file, importTextOf(text));
      } catch (error) {
        if (!(error instanceof UnreadableFileError)) throw error;
        if (!hasNoExtension(file)) unreadable.push({ file, message: error.message });
      }
    }
    return { clues, imports, unreadable };
  });
}

export function filesWith(project: Project, clue: keyof Clues): string[] {
  return [...survey(project).clues].filter(([, clues]) => clues[clue]).map(([file]) => file);
}

/** The files with that clue, and the manifests whose `imports` may give an entry another name. */
export function filesNamingEntries(project: Project, clue: 'namesPackage' | 'namesOldEntry'): string[] {
  const hasAlias = (file: string): boolean => {
    const text = readIfPossible(project, file) ?? '';
    const start = text.indexOf('"imports"');
    return start >= 0 && cluesIn(text.slice(start))?.[clue] === true;
  };
  return [
    ...filesWith(project, clue),
    ...project.files.filter((file) => /(?:^|\/)package\.json$/.test(file) && hasAlias(file)),
  ];
}
