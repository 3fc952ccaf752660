import type { ts } from '../syntax/ts.js';

import { remember } from '../../../model/collections.js';
import type { Project } from '../../../model/project.js';
import { isParsedFile } from '../names.js';
import { Texts } from '../search/texts.js';
import { fileOf, parseFile } from '../syntax/parse.js';
import { Importers } from './importers.js';
import { asJson, type Package, Packages, stringsIn } from './packages.js';
import { type Resolution, Resolver } from './resolver.js';

const EXPORTS_SOMETHING =
  /^\s*export\s+(?!\{\s*\})|[;}]export\b|\bmodule\.exports\b|\bexports(?:\.\w+\s*=|,|\[)/m;

/** A project's scripts and how they are connected. Nothing is read, resolved or parsed until it is asked for. */
export class Codebase {
  static readonly #known = new WeakMap<Project, Map<string, Codebase>>();

  static of(project: Project, userModules: readonly string[]): Codebase {
    const byModules = remember(Codebase.#known, project, () => new Map());
    return remember(byModules, userModules.join('\0'), () => new Codebase(project, userModules));
  }

  readonly project: Project;
  readonly userModules: readonly string[];
  readonly texts: Texts;
  readonly packages: Packages;
  readonly resolver: Resolver;
  readonly #publicFiles = new Map<Package, ReadonlySet<string> | 'all'>();
  #importers?: Importers;

  private constructor(project: Project, userModules: readonly string[]) {
    this.project = project;
    this.userModules = userModules;
    this.texts = Texts.of(project);
    this.packages = new Packages(project);
    this.resolver = new Resolver(project, this.packages, userModules);
  }

  get importers(): Importers {
    return (this.#importers ??= new Importers(this.project.files, this.texts, this.packages, this.resolver));
  }

  /** Undefined for a file that is out of view: it does not parse, or is the user's own runtime. */
  sourceOf(file: string): ts.SourceFile | undefined {
    return isParsedFile(file) && !this.resolver.isUsersRuntime(file)
      ? parseFile(this.project, file).source
      : undefined;
  }

  resolve(specifier: string, at: ts.Node): Resolution {
    return this.resolver.resolve(specifier, fileOf(at));
  }

  /** Whether the package of `file` has users out of view. */
  isInLibrary(file: string): boolean {
    const files = this.#publicFilesAround(file);
    return files === 'all' || files.size > 0;
  }

  /** Whether those users can import `file` itself. */
  isPublic(file: string): boolean {
    const files = this.#publicFilesAround(file);
    return files === 'all' || files.has(file);
  }

  #publicFilesAround(file: string): ReadonlySet<string> | 'all' {
    const owner = this.packages.of(file);
    return owner ? remember(this.#publicFiles, owner, () => this.#publicFilesOf(owner)) : 'all';
  }

  #publicFilesOf({ folder, manifest }: Package): ReadonlySet<string> | 'all' {
    if (manifest.private === true) return new Set();
    const { main, module, browser, exports, bin, scripts } = manifest;
    const named = stringsIn([main, module, browser, exports]).filter(
      (path) => !/\.(?:json|css|d\.[cm]?ts)$/.test(path),
    );
    const entries = (named.length > 0 ? named : ['index']).map(
      (path) => this.resolver.resolve(`./${path}`, `${folder}/package.json`).files,
    );
    if (entries.some((files) => files.length === 0)) {
      // `npm init` names an index.js whether or not there is one, and a command needs no entry.
      const isUnused = named.length === 0 ? bin !== undefined : named.join() === 'index.js';
      return isUnused &&
        !['build', 'prepare', 'prepack'].some((name) => named.length > 0 && name in asJson(scripts))
        ? new Set()
        : 'all';
    }
    if (!entries.flat().some((file) => EXPORTS_SOMETHING.test(this.texts.of(file)))) return new Set();
    // Without `exports`, any file can be imported by its path.
    return exports === undefined ? 'all' : new Set(entries.flat());
  }
}
