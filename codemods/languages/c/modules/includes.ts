import { posix } from 'node:path';
import { addTo, closure, groupBy, memoized, once, remember } from '../../../model/collections.js';
import { peekIfPossible, type Project } from '../../../model/project.js';
import { scan } from '../../native/search/files.js';
import { detached } from '../../native/search/words.js';
import { isSource } from '../search/patterns.js';

const INCLUDE = /#[ \t]*(?:include|import)[ \t]*["<]([^">\r\n]+)/g;

const baseNameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

interface Include {
  readonly from: string;
  readonly included: string;
}

/** Every `#include`, by the name of its file. This reads all files again, so it waits until a rewrite needs it. */
const includesByName = memoized((project: Project) => {
  const byName = new Map<string, Include[]>();
  scan(project, [...(project.basedOn?.changedFiles ?? project.files)].filter(isSource), (from, text) => {
    for (const [, match = ''] of text.matchAll(INCLUDE)) {
      const included = detached(match);
      addTo(byName, baseNameOf(included), { from, included });
    }
  });
  return byName;
});

/** The includes of files called `name`. After a change, only the files that it edited are read again. */
function includesNamed(project: Project, name: string): Include[] {
  const { basedOn } = project;
  const kept = basedOn
    ? includesNamed(basedOn.project, name).filter(({ from }) => !basedOn.changedFiles.has(from))
    : [];
  return [...kept, ...(includesByName(project).get(name) ?? [])];
}

/** How a project's files include each other. With no build to ask, a path matches any file that ends in it. */
export class Includes {
  private readonly includes = new Map<string, readonly string[]>();
  private readonly endings = new Map<string, readonly string[]>();
  private readonly includers = new Map<string, Map<string, string[]>>();

  constructor(
    private readonly project: Project,
    private readonly paths: readonly string[],
  ) {}

  private readonly pathsByName = once(() => groupBy(this.paths, baseNameOf));
  private readonly allPaths = once(() => new Set(this.paths));

  /** `paths`, and all that they include, directly or not. */
  seenFrom(paths: Iterable<string>): string[] {
    return [...closure(paths, (path) => this.includedBy(path))];
  }

  /** `path`, and all that include it, directly or not. */
  seeing(path: string): string[] {
    return [...closure([path], (each) => this.includersOf(each))];
  }

  includedBy(path: string): readonly string[] {
    return remember(this.includes, path, () => {
      const text = peekIfPossible(this.project, path);
      return [...text.matchAll(INCLUDE)].flatMap(([, included = '']) => this.resolve(path, included));
    });
  }

  includersOf(path: string): readonly string[] {
    const byPath = remember(this.includers, baseNameOf(path), () => {
      const found = new Map<string, string[]>();
      for (const { from, included } of includesNamed(this.project, baseNameOf(path)))
        for (const target of this.resolve(from, included)) addTo(found, target, from);
      return found;
    });
    return byPath.get(path) ?? [];
  }

  private resolve(from: string, included: string): readonly string[] {
    const beside = posix.join(posix.dirname(from), included);
    if (this.allPaths().has(beside)) return [beside];
    const ending = `/${included.replace(/^(?:\.\.?\/)+/, '')}`;
    const namesakes = this.pathsByName().get(baseNameOf(included)) ?? [];
    return remember(this.endings, ending, () => namesakes.filter((path) => `/${path}`.endsWith(ending)));
  }
}
