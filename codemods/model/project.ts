/**
 * All that a language may know of the disk. Every path is relative to `root` and uses `/`.
 * The workspace implements it over real files, and `memoryProject` over strings.
 */
export interface Project {
  /** The absolute path of the git root, else of the nearest folder with a `package.json`. */
  readonly root: string;
  /** Every file in view, of any extension, sorted. A file that links lead to is listed once, by its real path. */
  readonly files: readonly string[];
  /**
   * What git knows of but has not put on disk, sorted: the files that a sparse checkout leaves out, and the folder of
   * each submodule that is not checked out, with a final `/`. A file that the user deleted is not among them.
   */
  readonly absentFiles: readonly string[];
  /**
   * The file's content for searching only, made as cheaply as possible and not kept: ASCII is exact, while other
   * characters and offsets may not be. A binary file gives ''.
   * @throws {UnreadableFileError}
   */
  peek(file: string): string;
  /**
   * Starts a search, which may go on in the background. The function that it gives finishes it: `files` in order,
   * less some that can be read and whose `peek` has none of `words`.
   */
  sift?(files: readonly string[], words: readonly string[]): () => readonly string[];
  /**
   * The decoded text without a byte-order mark; edits and offsets refer to it. It also reads files that are not in
   * view, such as those under `node_modules`.
   * @throws {UnreadableFileError}
   */
  read(file: string): string;
  /** The path with its symbolic links resolved, or the path itself where it has none or leads nowhere. */
  realPath(path: string): string;
  /** Set by `withTexts`, so that what was learnt of the other files need not be learnt again. */
  readonly basedOn?: { readonly project: Project; readonly changedFiles: ReadonlySet<string> };
}

/** A file is missing, forbidden, too large or cannot be decoded. The message says which, without the path. */
export class UnreadableFileError extends Error {
  override readonly name = 'UnreadableFileError';
}

/** The search for uses reports an unreadable file, so any later question only has to pass it over. */
export function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof UnreadableFileError) return undefined;
    throw error;
  }
}

export const readIfPossible = (project: Project, file: string): string | undefined =>
  unlessUnreadable(() => project.read(file));

export const peekIfPossible = (project: Project, file: string): string =>
  unlessUnreadable(() => project.peek(file)) ?? '';

/** Many times faster than a regular expression that lists `words` as alternatives. */
export const hasAnyOf = (text: string, words: readonly string[]): boolean =>
  words.some((word) => text.includes(word));

/** A project made of strings, keyed by path. */
export function memoryProject(texts: ReadonlyMap<string, string>, root = '/'): Project {
  const read = (file: string): string => {
    const text = texts.get(file);
    if (text === undefined) throw new UnreadableFileError('no such file');
    return text;
  };
  return {
    root,
    files: [...texts.keys()].sort(),
    absentFiles: [],
    peek: read,
    read,
    realPath: (path) => path,
  };
}

/** `project` as it would be with `texts` in place of those of its files. */
export function withTexts(project: Project, texts: ReadonlyMap<string, string>): Project {
  if (texts.size === 0) return project;
  return {
    root: project.root,
    files: project.files,
    absentFiles: project.absentFiles,
    peek: (file) => texts.get(file) ?? project.peek(file),
    read: (file) => texts.get(file) ?? project.read(file),
    realPath: (path) => project.realPath(path),
    basedOn: { project, changedFiles: new Set(texts.keys()) },
  };
}
