import { isBuiltin } from 'node:module';
import { posix } from 'node:path';

import { ts } from '../syntax/ts.js';

import { addTo, remember } from '../../../model/collections.js';
import type { Entry } from '../../../model/language.js';
import type { Project } from '../../../model/project.js';
import { entryOf, isScriptFile, PACKAGE, specifierOfEntry } from '../names.js';
import { withoutAliases } from '../search/aliases.js';
import { isRelative } from '../search/import-text.js';
import { DiskView, RUNTIME_FILE } from './disk-view.js';
import { asJson, type Package, packageNameOf, type Packages, stringsIn } from './packages.js';

/** A module that offers the runtime's names: an entry of this package, or one named with `--module`. */
export interface RuntimeModule {
  readonly entry: Entry;
  readonly specifier: string;
  readonly isUsersOwn: boolean;
  /** The source of a user's module, where it is in view. */
  readonly file?: string;
}

/** All that an import may mean. Configs, conditions and platforms can each give it another file. */
export interface Resolution {
  readonly runtime?: RuntimeModule;
  readonly files: readonly string[];
  /** What it may mean beside `files`. An `unresolved` import may be any module of the project. */
  readonly other?: 'platform' | 'package' | 'unresolved';
}

const ASSET = /\.(?:json5?|s?css|less|svg|png|jpe?g|gif|webp|wasm|node|txt|md|ya?ml|graphql|woff2?)$/i;
/** Bundlers take `log.native.js` for `log.js` on that platform, or in that kind of build. */
const PLATFORMS =
  `native ios android web browser node windows macos linux server client ssr mobile desktop electron
  worker deno bun prod production dev development`.split(/\s+/);

const conditionsIn = (table: unknown): string[] =>
  Object.entries(asJson(table)).flatMap(([key, value]) => [
    ...(/^[a-z]/i.test(key) ? [key] : []),
    ...conditionsIn(value),
  ]);

/** Resolves imports to the project's sources, by the compiler's resolver. */
export class Resolver {
  readonly disk: DiskView;
  readonly #project: Project;
  readonly #packages: Packages;
  readonly #runtimes = new Map<string, RuntimeModule>();
  readonly #runtimesByFile = new Map<string, RuntimeModule>();
  readonly #resolved = new Map<string, Resolution>();
  readonly #replacements = new Map<Package, Map<string, string[][]>>();
  readonly #conditions: string[];

  constructor(project: Project, packages: Packages, userModules: readonly string[]) {
    this.disk = new DiskView(project, packages);
    this.#project = project;
    this.#packages = packages;
    const tables = packages.all.map(({ manifest }) => [manifest.exports, manifest.imports]);
    this.#conditions = [...new Set(conditionsIn(tables))].filter((name) => !/^(?:types|default)/.test(name));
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
    return /\.[cm]?jsx?$/.test(file) && this.disk.has(file.replace(/\.([cm]?)jsx?$/, '.d.$1ts'));
  }

  resolve(specifier: string, importer: string): Resolution {
    const mapped = this.#packages.mappedByImportMap(specifier, importer);
    const direct = this.#entry(specifier) ?? (mapped === specifier ? undefined : this.#entry(mapped));
    if (direct) return direct;
    const named = this.#runtimes.get(specifier);
    if (named) return { runtime: named, files: [] };
    const folder = posix.dirname(importer);
    const from = isRelative(specifier) ? folder : this.disk.nearestConfigured(folder);
    return remember(this.#resolved, `${from}\0${specifier}`, () => {
      const files = this.#find(specifier.replace(/(?<=.)[?#].*/, ''), importer);
      const aliased = files.map((file) => RUNTIME_FILE.exec(file)?.[1]).find(Boolean);
      if (aliased)
        return this.resolve(specifierOfEntry(aliased === 'index' ? 'main' : (aliased as Entry)), importer);
      const runtime = files.map((file) => this.#runtimesByFile.get(file)).find(Boolean);
      if (runtime) return { runtime, files: [] };
      const other = this.#otherMeaning(specifier, importer);
      // Types alone say nothing of the module that a bundler puts there.
      const hasCode = files.some((file) => !/\.d\.[cm]?ts$/.test(file));
      return { files, other: hasCode && other === 'unresolved' ? undefined : other };
    });
  }

  #entry(specifier: string): Resolution | undefined {
    const entry = entryOf(withoutAliases(this.#project, specifier));
    if (!entry) return undefined;
    return {
      runtime: remember(this.#runtimes, specifier, () => ({ entry, specifier, isUsersOwn: false })),
      files: [],
    };
  }

  #otherMeaning(specifier: string, importer: string): Resolution['other'] {
    if (isBuiltin(specifier) || /^(?:node|bun|deno):/.test(specifier)) return 'platform';
    if (ASSET.test(specifier.replace(/\?.*/, '')) || /^(?:npm|jsr|https?):/.test(specifier)) return 'package';
    const name = packageNameOf(specifier);
    if (isRelative(specifier) || this.#packages.foldersNamed(name, importer).length > 0) return 'unresolved';
    const isPackage =
      name === PACKAGE ||
      this.#packages.dependsOn(importer, name) ||
      this.#packages.installed(name, this.#packages.of(importer)?.folder ?? '.');
    return isPackage ? 'package' : 'unresolved';
  }

  #find(specifier: string, importer: string): string[] {
    const folder = posix.dirname(importer);
    const configs = this.disk
      .mappingsAbove(folder)
      .filter((config) =>
        isRelative(specifier) ? (config.rootDirs ?? config.moduleSuffixes) : (config.paths ?? config.baseUrl),
      );
    const isLocal =
      specifier.startsWith('#') || this.#packages.foldersNamed(packageNameOf(specifier), importer).length > 0;
    const variants =
      isLocal && !isRelative(specifier) ? this.#conditions.map((name) => ({ customConditions: [name] })) : [];
    if (!isRelative(specifier) && !isLocal && configs.length === 0) return [];
    const found = [{}, ...configs, ...variants].flatMap((options: ts.CompilerOptions) => {
      const mode = options.customConditions?.includes('require') ? ts.ModuleKind.CommonJS : undefined;
      return this.disk.resolve(specifier, importer, { ...options, noDtsResolution: true }, mode);
    });
    // The compiler knows no components, and prefers `a.ts` to the `a.js` that is named.
    const asWritten = configs.flatMap((config) => this.#aliasTargets(specifier, config));
    const paths = [...(isRelative(specifier) ? [posix.join(folder, specifier)] : []), ...asWritten];
    const files = [
      ...found,
      ...paths.filter((path) => this.disk.has(path) && isScriptFile(path) && !ASSET.test(path)),
    ];
    return [...new Set(files.flatMap((file) => [file, ...this.#standIns(file)]))];
  }

  #aliasTargets(specifier: string, { paths = {}, baseUrl, pathsBasePath }: ts.CompilerOptions): string[] {
    return Object.entries(paths).flatMap(([pattern, targets]) => {
      const [prefix = ''] = pattern.split('*');
      const rest = specifier.slice(prefix.length);
      const base = baseUrl ?? (pathsBasePath as string);
      return pattern.endsWith('*') && specifier.startsWith(prefix)
        ? stringsIn(targets).map((target) =>
            posix.join(
              '.',
              base,
              target.replace('*', () => rest),
            ),
          )
        : [];
    });
  }

  /** The files that a bundler may put in the place of `file`. */
  #standIns(file: string): string[] {
    if (RUNTIME_FILE.test(file)) return [];
    const owner = this.#packages.of(file);
    const replaced = owner && remember(this.#replacements, owner, () => this.#replacementsIn(owner));
    return [
      ...(replaced?.get(file)?.flat() ?? []),
      ...PLATFORMS.map((name) => file.replace(/\.\w+$/, `.${name}$&`)).filter((each) => this.disk.has(each)),
    ];
  }

  #replacementsIn({ folder, manifest }: Package): Map<string, string[][]> {
    const means = (path: unknown): string[] =>
      stringsIn(path).flatMap((each) => this.disk.resolve(`./${each}`, `${folder}/package.json`, {}));
    const pairs = [manifest.browser, manifest['react-native'], manifest.module].flatMap(
      (field): [unknown, unknown][] =>
        typeof field === 'string' ? [[manifest.main ?? 'index', field]] : Object.entries(asJson(field)),
    );
    const replacements = new Map<string, string[][]>();
    for (const [from, to] of pairs) for (const file of means(from)) addTo(replacements, file, means(to));
    return replacements;
  }
}
