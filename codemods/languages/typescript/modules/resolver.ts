import { isBuiltin } from 'node:module';
import { posix } from 'node:path';

import { remember } from '../../../model/collections.js';
import type { Project } from '../../../model/project.js';
import { type Entry, ENTRY_SPECIFIERS, entryOf, isTypeScriptFile } from '../names.js';
import { asJson, folderOption, Manifests, type Package, splitSpecifier, stringsIn } from './manifests.js';

/** A module that offers the runtime's names: an entry of this package, or one named with `--module`. */
export interface RuntimeModule {
  readonly entry: Entry;
  readonly specifier: string;
  readonly isUsersOwn: boolean;
  /** The source of a user's module, where it is in view. */
  readonly file?: string;
}

export type Resolution =
  | { readonly kind: 'runtime'; readonly module: RuntimeModule }
  /** Several, where a package's conditions choose among them. */
  | { readonly kind: 'files'; readonly files: readonly string[] }
  | { readonly kind: 'external' }
  /** It may lead, by a bundler's alias or a build step, to a file of the project; `owners` narrows that down. */
  | { readonly kind: 'unresolved'; readonly owners: readonly Package[] };

const TYPESCRIPT = ['.ts', '.tsx', '.mts', '.cts'];
const JAVASCRIPT = ['.js', '.jsx', '.mjs', '.cjs'];
const EXTENSION = /(?:\.d)?\.(?:[cm]?[jt]s|[jt]sx)$/;
const USUAL_OUTPUT_FOLDER = /(^|\/)(?:dist|lib|build|out)(?:\/(?:esm?|cjs|types))?(?=\/|$)/;

export const isRelative = (specifier: string): boolean => /^\.\.?(?:\/|$)/.test(specifier);
export const stemOf = (path: string): string => posix.basename(path).replace(EXTENSION, '');

/** The targets of `request` in a table whose keys may hold one `*`, as `paths`, `exports` and `imports` do. */
function lookUp(table: unknown, request: string): string[] {
  const entries = asJson(table);
  if (Object.hasOwn(entries, request)) return stringsIn(entries[request]);
  const longestPrefixFirst = Object.keys(entries).sort((a, b) => b.indexOf('*') - a.indexOf('*'));
  for (const key of longestPrefixFirst) {
    const [prefix = '', suffix] = key.split('*');
    if (suffix === undefined || !request.startsWith(prefix) || !request.endsWith(suffix)) continue;
    const wildcard = request.slice(prefix.length, request.length - suffix.length);
    return stringsIn(entries[key]).map((target) => target.replaceAll('*', () => wildcard));
  }
  return [];
}

/** Resolves imports to source files in view. It never looks at what is installed, so results do not depend on it. */
export class Resolver {
  readonly manifests: Manifests;
  readonly hasUserModules: boolean;
  readonly #project: Project;
  readonly #files: ReadonlySet<string>;
  readonly #runtimes = new Map<string, RuntimeModule>();
  readonly #runtimesByFile = new Map<string, RuntimeModule>();
  readonly #resolved = new Map<string, Resolution>();

  constructor(project: Project, userModules: readonly string[]) {
    this.hasUserModules = userModules.length > 0;
    this.#project = project;
    this.#files = new Set(project.files);
    this.manifests = new Manifests(project);
    for (const [entry, specifier] of Object.entries(ENTRY_SPECIFIERS) as [Entry, string][]) {
      this.#runtimes.set(specifier, { entry, specifier, isUsersOwn: false });
    }
    for (const specifier of userModules.filter((name) => !entryOf(name))) {
      const files = this.#find(specifier, 'index.ts');
      const module: RuntimeModule = { entry: 'transition', specifier, isUsersOwn: true, file: files[0] };
      // A path that leads nowhere from the root is taken as the text of the imports themselves.
      if (!isRelative(specifier) || files.length === 0) this.#runtimes.set(specifier, module);
      for (const file of files) this.#runtimesByFile.set(file, module);
    }
  }

  isUsersRuntime(file: string): boolean {
    return this.#runtimesByFile.has(file);
  }

  /** Whether the types of a JavaScript file are kept by hand beside it. */
  hasDeclarationFile(file: string): boolean {
    return !isTypeScriptFile(file) && this.#files.has(file.replace(/\.([cm]?)jsx?$/, '.d.$1ts'));
  }

  /** The last segments, less the extension, by which a relative import may name `file`. */
  stemsOf(file: string): string[] {
    return stemOf(file) === 'index' ? ['index', stemOf(posix.dirname(file))] : [stemOf(file)];
  }

  stemsOfUserModules(): string[] {
    const named = [...this.#runtimes.keys()].filter(isRelative).map(stemOf);
    return [...named, ...[...this.#runtimesByFile.keys()].flatMap((file) => this.stemsOf(file))];
  }

  resolve(specifier: string, importer: string): Resolution {
    const key = `${posix.dirname(importer)}\0${isTypeScriptFile(importer)}\0${specifier}`;
    return remember(this.#resolved, key, (): Resolution => {
      const named = this.#runtimes.get(specifier);
      if (named) return { kind: 'runtime', module: named };
      if (isBuiltin(specifier)) return { kind: 'external' };
      const aliased = this.#importsTargets(specifier, importer).find((target) => this.#runtimes.has(target));
      if (aliased !== undefined) return this.resolve(aliased, importer);

      const files = this.#find(specifier.replace(/\?.*/, ''), importer);
      const module = files.map((file) => this.#runtimesByFile.get(file)).find(Boolean);
      if (module) return { kind: 'runtime', module };
      if (files.length > 0) return { kind: 'files', files };
      const [name] = splitSpecifier(specifier);
      const owners = this.manifests.packagesNamed(name);
      const isInstalled = owners.length === 0 && this.manifests.dependsOn(importer, name);
      return isInstalled ? { kind: 'external' } : { kind: 'unresolved', owners };
    });
  }

  #importsTargets(specifier: string, importer: string): string[] {
    return specifier.startsWith('#')
      ? lookUp(this.manifests.packageOf(importer)?.manifest.imports, specifier)
      : [];
  }

  #find(specifier: string, importer: string): string[] {
    const folder = posix.dirname(importer);
    const prefersTypeScript = isTypeScriptFile(importer);
    const sources = (from: string, targets: string[]): string[] => [
      ...new Set(targets.flatMap((target) => this.#sourcesOf(posix.join(from, target), prefersTypeScript))),
    ];
    if (isRelative(specifier)) return sources(folder, [specifier]);

    for (const config of this.manifests.configsAbove(folder)) {
      const baseUrl = folderOption(config, 'baseUrl');
      const targets = lookUp(config.compilerOptions.paths, specifier);
      if (baseUrl !== undefined) targets.push(specifier);
      const [first] = sources(baseUrl ?? config.folders.paths ?? '.', targets);
      if (first !== undefined) return [first];
    }
    const imported = this.#importsTargets(specifier, importer);
    if (imported.length > 0) return sources(this.manifests.packageOf(importer)?.folder ?? '.', imported);

    const [name, subpath] = splitSpecifier(specifier);
    return this.manifests.packagesNamed(name).flatMap(({ folder: from, manifest: { exports } }) => {
      const hasSubpaths = Object.keys(asJson(exports)).some((key) => key.startsWith('.'));
      const targets = exports ? lookUp(hasSubpaths ? exports : { '.': exports }, subpath) : [subpath];
      const found = sources(from, targets);
      const implementations = found.filter((file) => !/\.d\.[cm]?ts$/.test(file));
      return implementations.length > 0 ? implementations : found;
    });
  }

  /** What `path` names as a file or a folder, or else the source that it would be built from. */
  #sourcesOf(path: string, prefersTypeScript: boolean): string[] {
    const bare = posix.join(path, '.').replace(/\/$/, '');
    if (bare.startsWith('../')) return [];
    const probe = (candidate: string): string[] => this.#probe(candidate, prefersTypeScript);
    const owner = this.manifests.packageAt(bare);
    const mains = stringsIn([owner?.manifest.main, owner?.manifest.module]).map((main) =>
      posix.join(bare, main),
    );
    const attempts = [
      () => (path.endsWith('/') ? [] : probe(bare)),
      () => mains.flatMap((main) => this.#firstOf([main, `${main}/index`, ...this.#builtFrom(main)], probe)),
      () => probe(posix.join(bare, 'index')),
      () =>
        this.#firstOf(
          [this.#project.realPath(bare), ...this.#builtFrom(bare)].flatMap((other) => [
            other,
            `${other}/index`,
          ]),
          probe,
        ),
      () => this.#firstOf(this.#spellingsThroughLinks(bare), probe),
    ];
    return this.#firstOf(attempts, (attempt) => attempt());
  }

  #firstOf<T>(candidates: readonly T[], probe: (candidate: T) => string[]): string[] {
    for (const candidate of candidates) {
      const found = probe(candidate);
      if (found.length > 0) return found;
    }
    return [];
  }

  #spellingsThroughLinks(path: string): string[] {
    const stem = path.replace(EXTENSION, '');
    return [
      posix.join(this.#project.realPath(posix.dirname(path)), posix.basename(path)),
      ...[...TYPESCRIPT, ...JAVASCRIPT].map((extension) => this.#project.realPath(stem + extension)),
    ];
  }

  #probe(path: string, prefersTypeScript: boolean): string[] {
    const written = EXTENSION.exec(path)?.[0] ?? '';
    const stem = path.slice(0, path.length - written.length);
    const twin = written.replace('.d', '').replace('j', 't');
    const preferred = prefersTypeScript
      ? [twin, written, ...TYPESCRIPT, ...JAVASCRIPT]
      : [written, twin, ...JAVASCRIPT, ...TYPESCRIPT];
    const extension = [...preferred, '.d.ts'].find((candidate) => this.#files.has(stem + candidate));
    return extension === undefined ? [] : [stem + extension];
  }

  #builtFrom(path: string): string[] {
    const configured = this.manifests.configsAbove(posix.dirname(path)).flatMap((config) => {
      const outDir = folderOption(config, 'outDir');
      if (outDir === undefined || !`${path}/`.startsWith(`${outDir}/`)) return [];
      const home = config.folders.outDir ?? '.';
      const roots = [folderOption(config, 'rootDir') ?? home, `${home}/src`];
      return roots.map((root) => posix.join(root, path.slice(outDir.length)));
    });
    return [
      ...configured,
      path.replace(USUAL_OUTPUT_FOLDER, '$1src'),
      posix.join('.', path.replace(USUAL_OUTPUT_FOLDER, '')),
    ];
  }
}
