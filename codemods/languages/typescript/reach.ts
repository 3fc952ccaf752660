import { closure, remember } from '../../model/collections.js';
import type { Project } from '../../model/project.js';
import { ImportIndex } from './modules/import-index.js';
import { Resolver } from './modules/resolver.js';
import { ENTRY_SPECIFIERS } from './names.js';
import { filesWith } from './survey.js';

/** How the files of a project are connected, as far as that is known without a parser. */
export class Reach {
  static readonly #known = new WeakMap<Project, Map<string, Reach>>();

  static of(project: Project, userModules: readonly string[]): Reach {
    const byModules = remember(Reach.#known, project, () => new Map());
    return remember(byModules, userModules.join('\0'), () => new Reach(project, userModules));
  }

  readonly project: Project;
  readonly #userModules: readonly string[];
  #resolver?: Resolver;
  #imports?: ImportIndex;
  #suspects?: string[];

  private constructor(project: Project, userModules: readonly string[]) {
    this.project = project;
    this.#userModules = userModules;
  }

  get resolver(): Resolver {
    return (this.#resolver ??= new Resolver(this.project, this.#userModules));
  }

  get imports(): ImportIndex {
    return (this.#imports ??= new ImportIndex(this.project, this.resolver));
  }

  /** The files that may hold a use: they name the option, or have a doubtful write that a stream could get to. */
  get suspects(): readonly string[] {
    return (this.#suspects ??= [
      ...new Set([
        ...filesWith(this.project, 'namesOption'),
        ...filesWith(this.project, 'mayPassOptions').filter((file) => this.mayUseRuntime(file)),
        ...this.#reachable(filesWith(this.project, 'hasDoubtfulWrite')),
      ]),
    ].filter((file) => !this.resolver.isUsersRuntime(file)));
  }

  /** Whether a stream may come to `file` from an installed package, with no import of the runtime on the way. */
  mayUseRuntime(file: string): boolean {
    return this.resolver.manifests.dependsOn(file, ENTRY_SPECIFIERS.main);
  }

  /** A stream is made or typed below an importer of the runtime, and can be handed down to whatever that imports. */
  #reachable(files: readonly string[]): readonly string[] {
    const usesRuntime = this.#userModules.length > 0 || filesWith(this.project, 'namesPackage').length > 0;
    if (files.length === 0 || !usesRuntime) return [];
    const { imports } = this;
    const above = (starts: Iterable<string>): Set<string> =>
      closure(starts, (file) => imports.importersOf(file).map((importer) => importer.file));
    const holders = above(imports.runtimeImporters);
    const loaded = new Set([...holders].flatMap((file) => imports.loadersOf(file)));
    const reached = closure([...holders, ...loaded], (file) => imports.importsOf(file));
    return files.filter(
      (file) => reached.has(file) || imports.loadersOf(file).some((loader) => holders.has(loader)),
    );
  }
}
