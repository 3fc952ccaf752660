import { posix } from 'node:path';
import { memoized, remember } from '../../../model/collections.js';
import { peekIfPossible, type Project } from '../../../model/project.js';
import { setAround, SourceSet } from '../../native/modules/source-set.js';
import { filesMatching } from '../../native/search/files.js';
import { wordSearch } from '../../native/search/words.js';
import type { Parse } from '../../native/syntax/node.js';
import { isSource } from '../search/patterns.js';
import { Source } from '../syntax/source.js';
import { Includes } from './includes.js';

/** The project that `source` was read from. */
export const sourcesAround = (source: Source): Sources => setAround(source, Sources);

/** The project's C and C++ files, found by what they say and by what they include. */
export class Sources extends SourceSet<Source> {
  readonly includes: Includes;
  private readonly texts = new Map<string, string>();
  private readonly searches = new Map<string, Source[]>();
  private readonly namingInProject: (word: string) => readonly string[];

  constructor(project: Project, parse: Parse) {
    super(project, (path, text) => new Source(path, text, parse));
    const paths = project.files.filter(isSource);
    this.includes = new Includes(project, paths);
    this.namingInProject = wordSearch(project, paths);
  }

  private readonly namingBelow = memoized((header: Source) =>
    wordSearch(this.project, this.includes.seeing(header.path)),
  );

  private readonly namingAround = memoized((header: Source) =>
    wordSearch(this.project, this.includes.seenFrom(this.includes.seeing(header.path))),
  );

  /** The files that have `word`, among `header` and all that include it, or else in the whole project. */
  naming(word: string, header?: Source): Source[] {
    return this.at((header ? this.namingBelow(header) : this.namingInProject)(word));
  }

  /** The files that have `word`, among all that are compiled together with `header`. */
  namingBeside(word: string, header: Source): Source[] {
    return this.at(this.namingAround(header)(word));
  }

  /** The files that match `pattern`, among `header` and all that include it. */
  find(pattern: RegExp, header: Source): Source[] {
    return remember(this.searches, `${header.path} ${pattern.source}`, () =>
      this.at(filesMatching(this.project, this.includes.seeing(header.path), { pattern }).files),
    );
  }

  /** Those of `paths` whose text matches `pattern`. The texts are kept, since headers are asked about often. */
  matching(paths: readonly string[], pattern: RegExp): Source[] {
    const textOf = (path: string): string =>
      remember(this.texts, path, () => peekIfPossible(this.project, path));
    return this.at(paths.filter((path) => pattern.test(textOf(path))));
  }

  /** Whether other files can see what `source` keeps to itself. */
  isIncluded(source: Source): boolean {
    return source.isHeader || this.includes.includersOf(source.path).length > 0;
  }

  /** The header that declares what `source` defines, and the files that include either, if they match `sign`. */
  neighboursOf({ path }: Source, sign: RegExp): Source[] {
    const headers = this.includes
      .includedBy(path)
      .filter((each) => posix.parse(each).name === posix.parse(path).name);
    const users = [path, ...headers].flatMap((each) => this.includes.includersOf(each));
    return [...new Set([...this.at(headers), ...this.matching(users, sign)])].filter(
      (each) => each.path !== path,
    );
  }
}
