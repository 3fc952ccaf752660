import { posix } from 'node:path';
import { addTo, closure, remember } from '../../../model/collections.js';
import { type Project, UnreadableFileError } from '../../../model/project.js';
import { groupBy, once } from '../../native/collections.js';
import { languageOf } from '../../native/languages.js';
import type { Parse } from '../../native/syntax.js';
import { HELPER_NAMES } from '../rewrite/helper-text.js';
import { Source } from '../syntax/source.js';

const INCLUDE = /#[ \t]*include[ \t]*["<]([^">\r\n]+)/g;

const stemOf = (path: string): string => posix.parse(path).name;

/** The project's C and C++ files, and how they include each other. With no build to ask, paths match by their ends. */
export class Sources {
  private readonly sources = new Map<string, Source | undefined>();
  private readonly includes = new Map<Source, Source[]>();

  constructor(
    private readonly project: Project,
    private readonly parse: Parse,
  ) {}

  private readonly paths = once(() => this.project.files.filter((file) => languageOf(file) === 'c'));

  private readonly pathsByName = once(() => groupBy(this.paths(), (path) => posix.basename(path)));

  /** One more search of every file, made only when a rewrite depends on what other files do. */
  private readonly survey = once(() => {
    const includers = new Map<string, string[]>();
    const helperHolders = new Map<string, string[]>();
    for (const path of this.paths()) {
      const text = unlessUnreadable(() => this.project.peek(path)) ?? '';
      for (const [, included = ''] of text.matchAll(INCLUDE)) {
        for (const target of this.resolve(path, included)) addTo(includers, target, path);
      }
      for (const name of new Set(text.match(HELPER_NAMES))) addTo(helperHolders, name, path);
    }
    return { includers, helperHolders };
  });

  /** `source` and the project's files that it includes, directly or not. */
  visibleFrom(source: Source): Source[] {
    return [...closure([source], (each) => this.includedBy(each).filter(({ path }) => path !== source.path))];
  }

  /** Whether other files can see what `source` keeps to itself. */
  isIncluded(source: Source): boolean {
    return source.isHeader || this.survey().includers.has(source.path);
  }

  /** The header that declares what `source` defines, and the files that include either, if they match `sign`. */
  neighboursOf(source: Source, sign: RegExp): Source[] {
    const headers = this.includedBy(source)
      .map(({ path }) => path)
      .filter((path) => stemOf(path) === stemOf(source.path));
    const users = [source.path, ...headers]
      .flatMap((path) => this.survey().includers.get(path) ?? [])
      .filter((path) => sign.test(unlessUnreadable(() => this.project.peek(path)) ?? ''));
    return [...new Set([...headers, ...users])].flatMap((path) =>
      path === source.path ? [] : (this.at(path) ?? []),
    );
  }

  /** The files in which `name`, a name that the helper might be given, is written. */
  holdersOf(name: string): readonly string[] {
    return this.survey().helperHolders.get(name) ?? [];
  }

  private at(path: string): Source | undefined {
    return remember(this.sources, path, () =>
      unlessUnreadable(() => new Source(path, this.project.read(path), this.parse)),
    );
  }

  private includedBy(source: Source): Source[] {
    return remember(this.includes, source, () =>
      source.directives
        .filter(({ keyword }) => keyword === 'include')
        .flatMap(({ operand }) =>
          this.resolve(source.path, source.text.slice(operand.start + 1, operand.end - 1)),
        )
        .flatMap((path) => this.at(path) ?? []),
    );
  }

  private resolve(from: string, included: string): string[] {
    const namesakes = this.pathsByName().get(posix.basename(included)) ?? [];
    const beside = posix.join(posix.dirname(from), included);
    return namesakes.includes(beside)
      ? [beside]
      : namesakes.filter((path) => `/${path}`.endsWith(`/${included}`));
  }
}

/** An unreadable file is reported by the search for uses, so here it only has to be passed over. */
function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof UnreadableFileError) return undefined;
    throw error;
  }
}
