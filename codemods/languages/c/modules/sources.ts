import { posix } from 'node:path';
import { addTo, closure, groupBy, once, remember } from '../../../model/collections.js';
import type { Project } from '../../../model/project.js';
import { filesMatching, scan, unlessUnreadable } from '../../native/search.js';
import type { Parse } from '../../native/syntax/node.js';
import { isSource } from '../search.js';
import { Source } from '../syntax/source.js';

const INCLUDE = /#[ \t]*(?:include|import)[ \t]*["<]([^">\r\n]+)/g;

const stemOf = (path: string): string => posix.parse(path).name;
const baseNameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

const owners = new WeakMap<Source, Sources>();

/** The project that `source` was read from. */
export function sourcesAround(source: Source): Sources {
  const sources = owners.get(source);
  if (!sources) throw new Error(`${source.path} belongs to no project.`);
  return sources;
}

/** Matches `name` as a whole word. */
export const wordPattern = (name: string): RegExp =>
  new RegExp(String.raw`\b${name.replace(/\W/g, '\\$&')}\b`);

/** The project's C and C++ files, and how they include each other. With no build to ask, paths match by their ends. */
export class Sources {
  private readonly sources = new Map<string, Source | undefined>();
  private readonly includes = new Map<string, string[]>();
  private readonly includers = new Map<string, string[]>();
  private readonly companions = new Map<Source, string[]>();
  private readonly texts = new Map<string, string>();
  private readonly searches = new Map<string, readonly string[]>();

  constructor(
    private readonly project: Project,
    private readonly parse: Parse,
  ) {}

  private readonly paths = once(() => this.project.files.filter(isSource));

  private readonly pathsByName = once(() => groupBy(this.paths(), baseNameOf));

  /** Every `#include`, by the name of its file. This reads all files again, so it waits until a rewrite needs it. */
  private readonly allIncludes = once(() => {
    const byName = new Map<string, { from: string; included: string }[]>();
    scan(this.project, this.paths(), (from, text) => {
      // The copy lets go of the file's text, which a match would keep in memory.
      for (const [, match = ''] of text.matchAll(INCLUDE)) {
        const included = Buffer.from(match).toString();
        addTo(byName, baseNameOf(included), { from, included });
      }
    });
    return byName;
  });

  at(path: string): Source | undefined {
    return remember(this.sources, path, () =>
      unlessUnreadable(() => {
        const source = new Source(path, this.project.read(path), this.parse);
        owners.set(source, this);
        return source;
      }),
    );
  }

  /** The paths of `source` and of the project's files that it includes, directly or not. */
  visibleFrom(source: Source): string[] {
    return [...closure([source.path], (path) => this.includedBy(path))];
  }

  /** Those of `paths` whose text matches `pattern`. */
  matching(paths: readonly string[], pattern: RegExp): Source[] {
    return paths.flatMap((path) => (pattern.test(this.textOf(path)) ? (this.at(path) ?? []) : []));
  }

  /** Whether other files can see what `source` keeps to itself. */
  isIncluded(source: Source): boolean {
    return source.isHeader || this.includersOf(source.path).length > 0;
  }

  /** The files that match `pattern`, among `header` and all that include it, or else in the whole project. */
  find(pattern: RegExp, header?: Source): Source[] {
    const paths = remember(this.searches, `${header?.path} ${pattern.source}`, () => {
      const among = header ? closure([header.path], (path) => this.includersOf(path)) : this.paths();
      return filesMatching(this.project, among, pattern).files;
    });
    return paths.flatMap((path) => this.at(path) ?? []);
  }

  /** The files that match `pattern`, among all that are compiled together with `header`. */
  findBeside(pattern: RegExp, header: Source): Source[] {
    const paths = remember(this.companions, header, () => {
      const includers = closure([header.path], (path) => this.includersOf(path));
      return [...closure(includers, (path) => this.includedBy(path))];
    });
    return this.matching(paths, pattern);
  }

  /** The header that declares what `source` defines, and the files that include either, if they match `sign`. */
  neighboursOf(source: Source, sign: RegExp): Source[] {
    const headers = this.includedBy(source.path).filter((path) => stemOf(path) === stemOf(source.path));
    const users = [source.path, ...headers]
      .flatMap((path) => this.includersOf(path))
      .filter((path) => sign.test(this.textOf(path)));
    return [...new Set([...headers, ...users])].flatMap((path) =>
      path === source.path ? [] : (this.at(path) ?? []),
    );
  }

  private textOf(path: string): string {
    return remember(this.texts, path, () => unlessUnreadable(() => this.project.peek(path)) ?? '');
  }

  private includedBy(path: string): string[] {
    return remember(this.includes, path, () =>
      [...this.textOf(path).matchAll(INCLUDE)].flatMap(([, included = '']) => this.resolve(path, included)),
    );
  }

  private includersOf(path: string): string[] {
    return remember(this.includers, path, () =>
      (this.allIncludes().get(baseNameOf(path)) ?? [])
        .filter(({ from, included }) => this.resolve(from, included).includes(path))
        .map(({ from }) => from),
    );
  }

  private resolve(from: string, included: string): string[] {
    const namesakes = this.pathsByName().get(baseNameOf(included)) ?? [];
    const beside = posix.join(posix.dirname(from), included);
    const ending = `/${included.replace(/^(?:\.\.?\/)+/, '')}`;
    return namesakes.includes(beside) ? [beside] : namesakes.filter((path) => `/${path}`.endsWith(ending));
  }
}
