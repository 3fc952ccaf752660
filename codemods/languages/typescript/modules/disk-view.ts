// The project as the compiler's resolver and config parser see it: a disk whose root is the project's.
import { posix } from 'node:path';

import { ts } from '../syntax/ts.js';

import { addTo, remember } from '../../../model/collections.js';
import { type Project, readIfPossible } from '../../../model/project.js';
import { PACKAGE } from '../names.js';
import type { Packages } from './packages.js';

const INSTALLED = /^(?:(.*?)\/)?node_modules\/((?:@[^/]+\/)?[^/]+)(.*)$/;
const USUAL_OUTPUT_FOLDER = /(^|\/)(?:dist|lib|build|out)(?:\/(?:esm?|cjs|types))?(?=\/)/;

const MAPPING_OPTIONS = [
  'paths',
  'pathsBasePath',
  'baseUrl',
  'rootDirs',
  'moduleSuffixes',
  'customConditions',
];

/** Where the entries of this package appear to be installed, so that an alias for one resolves too. */
export const RUNTIME_FILE = /node_modules\/zircon-stream\/(index|legacy|transition)\.js$/;

/** Local packages appear under `node_modules`, whether or not they are linked there. Nothing installed does. */
export class DiskView {
  readonly #project: Project;
  readonly #packages: Packages;
  readonly #files: ReadonlySet<string>;
  readonly #configFiles = new Map<string, string[]>();
  readonly #configs = new Map<string, ts.CompilerOptions[]>();
  readonly #mappings = new Map<string, ts.CompilerOptions[]>();
  #byLowerCase?: Map<string, string>;

  constructor(project: Project, packages: Packages) {
    this.#project = project;
    this.#packages = packages;
    this.#files = new Set(project.files);
    for (const file of project.files.filter((each) => /(?:^|\/)[tj]sconfig[^/]*\.json$/.test(each)))
      addTo(this.#configFiles, posix.dirname(file), file);
  }

  has(file: string): boolean {
    return this.#files.has(file);
  }

  /** The options of every config in `folder` and above it: nearest first, and `tsconfig.json` before its variants. */
  configsAbove(folder: string): readonly ts.CompilerOptions[] {
    return remember(this.#configs, folder, () => {
      const own = (this.#configFiles.get(folder) ?? []).toSorted((a, b) => a.length - b.length);
      const above = folder === '.' ? [] : this.configsAbove(posix.dirname(folder));
      return own.length === 0
        ? (above as ts.CompilerOptions[])
        : [...own.map((file) => this.#parse(file)), ...above];
    });
  }

  /** What those configs say about the meaning of imports. Variants of a config mostly agree, and then count once. */
  mappingsAbove(folder: string): readonly ts.CompilerOptions[] {
    return remember(this.#mappings, this.nearestConfigured(folder), () => {
      const keyed = this.configsAbove(folder).map((config) => {
        const key = JSON.stringify(MAPPING_OPTIONS.map((name) => config[name]));
        return [key, config] as const;
      });
      return [...new Map(keyed).values()];
    });
  }

  /** The nearest folder with a config or a manifest. An import that is not relative means the same from there. */
  nearestConfigured(folder: string): string {
    const isConfigured =
      folder === '.' || this.#configFiles.has(folder) || this.has(`${folder}/package.json`);
    return isConfigured ? folder : this.nearestConfigured(posix.dirname(folder));
  }

  /** The file that `specifier` names. Failing that, one behind a link, in another letter case, or not yet built. */
  resolve(
    specifier: string,
    importer: string,
    options: ts.CompilerOptions,
    mode?: ts.ResolutionMode,
  ): string[] {
    const settings = { ...options, moduleResolution: ts.ModuleResolutionKind.Bundler, allowJs: true };
    for (const spellings of [(path: string) => [path], (path: string) => this.#otherSpellings(path)]) {
      const locate = (path: string): string | undefined =>
        RUNTIME_FILE.test(path)
          ? path
          : this.#unlinked(path)
              .flatMap(spellings)
              .find((file) => this.has(file));
      const host = {
        fileExists: (path: string) => locate(path) !== undefined,
        readFile: (path: string) => readIfPossible(this.#project, locate(path) ?? path),
      };
      const found = ts.resolveModuleName(
        specifier,
        `/${importer}`,
        settings,
        host,
        undefined,
        undefined,
        mode,
      );
      const file = found.resolvedModule && locate(found.resolvedModule.resolvedFileName);
      if (file !== undefined) return [file];
    }
    return [];
  }

  #unlinked(path: string): string[] {
    const [, from = '.', name, rest = ''] = INSTALLED.exec(path.slice(1)) ?? [];
    if (name === undefined) return [path.slice(1)];
    if (name === PACKAGE) return [];
    return this.#packages
      .foldersNamed(name, `${from}/package.json`)
      .map((folder) => posix.join(folder, `.${rest}`));
  }

  #otherSpellings(file: string): string[] {
    if (file.endsWith('package.json')) return [file, this.#project.realPath(file)];
    this.#byLowerCase ??= new Map(this.#project.files.map((each) => [each.toLowerCase(), each]));
    const sources = this.configsAbove(posix.dirname(file)).flatMap(({ outDir, rootDir, configFilePath }) => {
      if (outDir === undefined || !`/${file}`.startsWith(`${outDir}/`)) return [];
      const home = posix.dirname(configFilePath as string);
      return [rootDir ?? home, `${home}/src`].map((root) => posix.join('.', root, file.slice(outDir.length)));
    });
    return [
      this.#project.realPath(file),
      this.#byLowerCase.get(file.toLowerCase()) ?? file,
      ...sources,
      file.replace(USUAL_OUTPUT_FOLDER, '$1src'),
      posix.join('.', file.replace(USUAL_OUTPUT_FOLDER, '')),
    ];
  }

  #parse(file: string): ts.CompilerOptions {
    // A base config may be installed, unlike a module.
    const readFile = (path: string): string | undefined =>
      [...this.#unlinked(path), path.slice(1)]
        .map((each) => readIfPossible(this.#project, each))
        .find(Boolean);
    const parsed = ts.getParsedCommandLineOfConfigFile(`/${file}`, undefined, {
      readFile,
      fileExists: (path) => readFile(path) !== undefined,
      readDirectory: () => [],
      getCurrentDirectory: () => '/',
      useCaseSensitiveFileNames: true,
      onUnRecoverableConfigFileDiagnostic: () => undefined,
    });
    return parsed?.options ?? {};
  }
}
