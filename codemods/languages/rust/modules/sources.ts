import { posix } from 'node:path';
import { memoized, once, remember } from '../../../model/collections.js';
import type { Project } from '../../../model/project.js';
import { setAround, SourceSet } from '../../native/modules/source-set.js';
import { wordSearch } from '../../native/search/words.js';
import type { Parse, SyntaxNode } from '../../native/syntax/node.js';
import { isSource } from '../search/patterns.js';
import { Source, sourceOf } from '../syntax/source.js';
import { type Alias, aliasesIn, spellingsOf } from './aliases.js';

/** The project that `node` was read from. */
export const sourcesAround = (node: SyntaxNode): Sources => setAround(sourceOf(node), Sources);

/** The project's Rust files. A crate is taken to be the folder of the nearest `lib.rs` or `main.rs`. */
export class Sources extends SourceSet<Source> {
  private readonly searches = new Map<string, (word: string) => readonly string[]>();
  private readonly spellings = new Map<string, string[]>();

  constructor(
    project: Project,
    parse: Parse,
    /** The aliases that files of the project offer to others. */
    private readonly exported: readonly Alias[],
  ) {
    super(project, (path, text) => new Source(path, text, parse));
  }

  private readonly paths = once(() => new Set(this.project.files.filter(isSource)));

  /** The names that `name` has in `source`. */
  spellingsIn(source: Source, name: string): string[] {
    return remember(this.spellings, `${source.path} ${name}`, () =>
      spellingsOf(name, [...this.exported, ...aliasesIn(source.code)]),
    );
  }

  /** The files of the crate of `source` that have the word `name`. */
  naming(name: string, source: Source): Source[] {
    const { folder } = this.crateOf(source);
    const isInCrate = (path: string): boolean => folder === '.' || path.startsWith(`${folder}/`);
    const search = remember(this.searches, folder, () =>
      wordSearch(this.project, [...this.paths()].filter(isInCrate)),
    );
    return this.at(search(name));
  }

  /** The files that can name `item`, a function or a field called `name`, and do. */
  filesSeeing(item: SyntaxNode, name: string): Source[] {
    const source = sourceOf(item);
    const isKeptInFile = !visibilityOf(item) && !hasChildFiles(source);
    return isKeptInFile ? [source] : this.naming(name, source);
  }

  /** Whether other crates can name `item`. Nothing can depend on a program. */
  isExported(item: SyntaxNode): boolean {
    return visibilityOf(item) === 'pub' && !this.crateOf(sourceOf(item)).isProgram;
  }

  private crateOf({ path }: Source): { folder: string; isProgram: boolean } {
    if (posix.basename(path) === 'main.rs') return { folder: posix.dirname(path), isProgram: true };
    for (let folder = posix.dirname(path); ; folder = posix.dirname(folder)) {
      const has = (name: string): boolean => this.paths().has(posix.join(folder, name));
      if (has('lib.rs') || has('main.rs')) return { folder, isProgram: !has('lib.rs') };
      if (folder === posix.dirname(folder)) return { folder, isProgram: false };
    }
  }
}

export const hasChildFiles = memoized((source: Source) =>
  source.nodesNamed('mod').some(({ parent }) => !parent?.child('body')),
);

export const visibilityOf = (item: SyntaxNode): string | undefined =>
  item.parts.find((part) => part.is('visibility_modifier'))?.text;
