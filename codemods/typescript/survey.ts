import { remember } from '../collections.js';
import type { FileError } from '../plan.js';
import { type Project, UnreadableFileError } from '../project.js';
import { hasNoExtension, isEmbeddingFile, isSourceFile, OPTION } from './names.js';

/** What a search of the bytes says about a file. It may claim too much, never too little. */
export interface Clues {
  readonly namesOption: boolean;
  readonly namesPackage: boolean;
  readonly namesOldEntry: boolean;
  /** It has a `writev` that is not plainly a call with options 0. */
  readonly hasDoubtfulWrite: boolean;
  /** It passes 1 or a named constant first to some `writev`, where Node's takes a descriptor or buffers. */
  readonly passesConstant: boolean;
}

export interface Survey {
  /** Only files with at least one clue. */
  readonly clues: ReadonlyMap<string, Clues>;
  readonly unreadable: readonly FileError[];
}

const NODE_SHEBANG = /^#!.*\b(?:node|tsx|deno|bun)\b/;
const ANY_CLUE = /ZX_STREAM_APPEND|zircon-stream|writev/;
export const OPTION_NAME = new RegExp(String.raw`\b${OPTION}\b`, 'g');
const DOUBTFUL_MEMBER = /\bwritev\b(?!\(\s*0\s*,)/;
const PLAIN_CALL = String.raw`\(\s*[\w$.#]+\s*,\s*0\s*,`;
const UNDER_ITS_OWN_NAME = String.raw`(?<=[{,]\s*zx_stream_writev)\s*(?:,[\w$\s,]*)?\}`;
const DOUBTFUL_FUNCTION = new RegExp(String.raw`\bzx_stream_writev\b(?!${PLAIN_CALL}|${UNDER_ITS_OWN_NAME})`);

function cluesIn(text: string): Clues | undefined {
  if (!ANY_CLUE.test(text)) return undefined;
  return {
    namesOption: text.search(OPTION_NAME) >= 0,
    namesPackage: text.includes('zircon-stream'),
    namesOldEntry: /zircon-stream\/(?:legacy|transition)/.test(text),
    passesConstant: /\.writev\(\s*(?:1|[A-Z_]+)\s*,/.test(text),
    hasDoubtfulWrite: DOUBTFUL_MEMBER.test(text) || DOUBTFUL_FUNCTION.test(text),
  };
}

interface Scan<T> {
  readonly found: ReadonlyMap<string, T>;
  readonly unreadable: readonly FileError[];
}

/** Runs `extract` once over every script of a project. A project made by `withTexts` rereads only what changed. */
export function scanner<T>(extract: (text: string) => T | undefined): (project: Project) => Scan<T> {
  const scans = new WeakMap<Project, Scan<T>>();
  const scan = (project: Project): Scan<T> =>
    remember(scans, project, () => {
      const base = project.basedOn && scan(project.basedOn.project);
      const found = new Map(base?.found);
      const unreadable = [...(base?.unreadable ?? [])];
      for (const file of project.basedOn?.changedFiles ?? project.files) {
        if (!isSourceFile(file) && !isEmbeddingFile(file)) continue;
        try {
          const text = project.peek(file);
          const extracted = hasNoExtension(file) && !NODE_SHEBANG.test(text) ? undefined : extract(text);
          if (extracted === undefined) found.delete(file);
          else found.set(file, extracted);
        } catch (error) {
          if (!(error instanceof UnreadableFileError)) throw error;
          if (!hasNoExtension(file)) unreadable.push({ file, message: error.message });
        }
      }
      return { found, unreadable };
    });
  return scan;
}

const scanClues = scanner(cluesIn);

export function survey(project: Project): Survey {
  const { found, unreadable } = scanClues(project);
  return { clues: found, unreadable };
}

export function filesWith(project: Project, clue: keyof Clues): string[] {
  return [...survey(project).clues].filter(([, clues]) => clues[clue]).map(([file]) => file);
}
