import { posix } from 'node:path';
import { once, remember } from '../../../model/collections.js';
import type { Project } from '../../../model/project.js';
import { filesMatching, unlessUnreadable } from '../../native/search.js';
import type { Parse, SyntaxNode } from '../../native/syntax/node.js';
import { isSource } from '../search.js';
import { Source, sourceOf } from '../syntax/source.js';
import { type Alias, aliasesIn, spellingsOf } from './aliases.js';

const owners = new WeakMap<Source, Sources>();

/** The project that `node` was read from. */
export function sourcesAround(node: SyntaxNode): Sources {
  const sources = owners.get(sourceOf(node));
  if (!sources) throw new Error(`${sourceOf(node).path} belongs to no project.`);
  return sources;
}

/** The project's Rust files. A crate is taken to be the folder of the nearest `lib.rs` or `main.rs`. */
export class Sources {
  private readonly sources = new Map<string, Source | undefined>();
  private readonly searches = new Map<string, readonly string[]>();
  private readonly spellings = new Map<string, string[]>();

  constructor(
    private readonly project: Project,
    private readonly parse: Parse,
    /** The aliases that files of the project offer to others. */
    private readonly exported: readonly Alias[],
  ) {}

  private readonly paths = once(() => new Set(this.project.files.filter(isSource)));

  at(path: string): Source | undefined {
    return remember(this.sources, path, () =>
      unlessUnreadable(() => {
        const source = new Source(path, this.project.read(path), this.parse);
        owners.set(source, this);
        return source;
      }),
    );
  }

  /** The names that `name` has in `source`. */
  spellingsIn(source: Source, name: string): string[] {
    return remember(this.spellings, `${source.path} ${name}`, () =>
      spellingsOf(name, [...this.exported, ...aliasesIn(source.code)]),
    );
  }

  /** The files of the crate of `source` that have the word `name`. */
  naming(name: string, source: Source): Source[] {
    const { folder } = this.crateOf(source);
    const paths = remember(this.searches, `${folder} ${name}`, () => {
      const among = [...this.paths()].filter((path) => folder === '.' || path.startsWith(`${folder}/`));
      return filesMatching(this.project, among, new RegExp(String.raw`\b${name}\b`)).files;
    });
    return paths.flatMap((path) => this.at(path) ?? []);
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

export const hasChildFiles = (source: Source): boolean =>
  source.nodesNamed('mod').some(({ parent }) => !parent?.child('body'));

export const visibilityOf = (item: SyntaxNode): string | undefined =>
  item.parts.find((part) => part.is('visibility_modifier'))?.text;
