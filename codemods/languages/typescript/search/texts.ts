import { remember } from '../../../model/collections.js';
import { type Project, unlessUnreadable } from '../../../model/project.js';
import { hasNoExtension, isMarkdownFile, isScriptFile } from '../names.js';
import { isUnrelatedBundle } from './bundles.js';
import { mayHold, wordFilterOf } from './word-filter.js';

const NODE_SHEBANG = /^#!.*\b(?:node|tsx|deno|bun)\b/;
const FENCE = /^[ \t]*(`{3,}|~{3,})[^]*?^[ \t]*\1/gm;
const SCRIPT = /^<script\b[^]*?<\/script>/gm;
/** Texts are kept for later searches up to this many characters. The rest are read again each time. */
const MAX_KEPT = 64 * 2 ** 20;
/** To index the words of all texts costs about as much as this many searches. */
const SEARCHES_WITHOUT_INDEX = 6;

/** A script's text for searching. @throws {UnreadableFileError} */
export function peekScript(project: Project, file: string): string {
  const text = project.peek(file);
  if (isMarkdownFile(file))
    return text.includes('<script') ? (text.replace(FENCE, '').match(SCRIPT)?.join('\n') ?? '') : '';
  return hasNoExtension(file) && !NODE_SHEBANG.test(text) ? '' : text;
}

/** The bytes of a project's scripts, searched for one word after another. */
export class Texts {
  static readonly #known = new WeakMap<Project, Texts>();

  static of(project: Project): Texts {
    return remember(Texts.#known, project, () => new Texts(project));
  }

  readonly #project: Project;
  readonly #kept = new Map<string, string>();
  readonly #filesByWord = new Map<string, string[]>();
  #keptLength = 0;
  #files?: string[];
  #searched?: string[];
  #filters?: Uint8Array[];

  private constructor(project: Project) {
    this.#project = project;
  }

  get files(): readonly string[] {
    return (this.#files ??= this.#project.files.filter((file) => isScriptFile(file) || isMarkdownFile(file)));
  }

  of(file: string): string {
    const { basedOn } = this.#project;
    if (basedOn && !basedOn.changedFiles.has(file)) return Texts.of(basedOn.project).of(file);
    const kept = this.#kept.get(file);
    if (kept !== undefined) return kept;
    const text = unlessUnreadable(() => peekScript(this.#project, file)) ?? '';
    if ((this.#keptLength += text.length) <= MAX_KEPT) this.#kept.set(file, text);
    return text;
  }

  /** The scripts in which `word` may stand as a whole word, but for unrelated bundles. */
  filesWith(word: string): readonly string[] {
    return remember(this.#filesByWord, word, () => {
      const pattern = new RegExp(patternOf(word));
      return this.#candidatesFor(word).filter((file) => pattern.test(this.of(file)));
    });
  }

  #candidatesFor(word: string): readonly string[] {
    const files = (this.#searched ??= this.files.filter((file) => !isUnrelatedBundle(file, this.of(file))));
    if (this.#filesByWord.size < SEARCHES_WITHOUT_INDEX) return files;
    const filters = (this.#filters ??= files.map((file) => wordFilterOf(this.of(file))));
    const passes = mayHold(word);
    return files.filter((_, index) => passes(filters[index]!));
  }
}

/** A pattern for `word` in searched text, where only ASCII is exact. */
export function patternOf(word: string): string {
  const escaped = word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replace(/[^ -~]+/g, '[^ -~]+');
  return `${/^\w/.test(word) ? '\\b' : ''}${escaped}${/\w$/.test(word) ? '\\b' : ''}`;
}
