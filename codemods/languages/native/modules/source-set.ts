import { remember } from '../../../model/collections.js';
import { type Project, unlessUnreadable } from '../../../model/project.js';
import type { SourceFile } from '../syntax/source-file.js';

const owners = new WeakMap<SourceFile, object>();

/** The files of one language in a project, each read at most once. */
export abstract class SourceSet<S extends SourceFile> {
  private readonly sources = new Map<string, S | undefined>();

  constructor(
    protected readonly project: Project,
    private readonly open: (path: string, text: string) => S,
  ) {}

  /** The files at `paths`, but for those that cannot be read. */
  at(paths: Iterable<string>): S[] {
    const read = (path: string): S => {
      const source = this.open(path, this.project.read(path));
      owners.set(source, this);
      return source;
    };
    return [...paths].flatMap(
      (path) => remember(this.sources, path, () => unlessUnreadable(() => read(path))) ?? [],
    );
  }
}

/** The set of the class `kind` that `file` was read by. */
export function setAround<T>(file: SourceFile, kind: abstract new (...args: never[]) => T): T {
  const set = owners.get(file);
  if (set instanceof kind) return set;
  throw new Error(`${file.path} belongs to no project.`);
}
