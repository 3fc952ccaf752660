import { createRequire } from 'node:module';
import { posix } from 'node:path';

import type * as Jsonc from 'jsonc-parser';

import { addTo, remember } from '../../../model/collections.js';
import { type Project, UnreadableFileError } from '../../../model/project.js';

export type Json = Readonly<Record<string, unknown>>;

export interface Package {
  readonly folder: string;
  readonly manifest: Json;
}

export interface TsConfig {
  /** With those of every `extends` that could be read. */
  readonly compilerOptions: Json;
  /** The folder that each option is relative to: that of the file which set it. */
  readonly folders: Readonly<Record<string, string>>;
}

export const asJson = (value: unknown): Json =>
  typeof value === 'object' && value !== null ? (value as Json) : {};

/** Every string in `value`, however deep. */
export function stringsIn(value: unknown): string[] {
  return typeof value === 'string' ? [value] : Object.values(asJson(value)).flatMap(stringsIn);
}

/** The folder that a path-valued option names. */
export function folderOption(config: TsConfig, name: string): string | undefined {
  const value = config.compilerOptions[name];
  return typeof value === 'string' ? posix.join(config.folders[name] ?? '.', value, '.') : undefined;
}

/** `@scope/name/sub` as `['@scope/name', './sub']`. */
export function splitSpecifier(specifier: string): [name: string, subpath: string] {
  const parts = specifier.split('/');
  const name = parts.splice(0, specifier.startsWith('@') ? 2 : 1).join('/');
  return [name, ['.', ...parts].join('/')];
}

export function listsDependency(owner: Package | undefined, name: string): boolean {
  return Object.entries(owner?.manifest ?? {}).some(
    ([key, list]) => /dependencies$/i.test(key) && name in asJson(list),
  );
}

export function readIfPossible(project: Project, file: string): string | undefined {
  try {
    return project.read(file);
  } catch (error) {
    if (error instanceof UnreadableFileError) return undefined;
    throw error;
  }
}

/** Most manifests are plain JSON, which the built-in parser reads many times faster. */
function parseLeniently(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const { parse } = createRequire(import.meta.url)('jsonc-parser') as typeof Jsonc;
    return parse(text, [], { allowTrailingComma: true });
  }
}

/** The `package.json` and `tsconfig.json` files of a project. One that is missing or broken says nothing. */
export class Manifests {
  readonly #project: Project;
  readonly #packages = new Map<string, Package>();
  readonly #packagesByName = new Map<unknown, Package[]>();
  readonly #configFiles = new Map<string, string[]>();
  readonly #configs = new Map<string, TsConfig>();
  readonly #configsAbove = new Map<string, TsConfig[]>();

  constructor(project: Project) {
    this.#project = project;
    for (const file of project.files) {
      if (!file.endsWith('.json')) continue;
      const [folder, name] = [posix.dirname(file), posix.basename(file)];
      if (name === 'package.json') {
        const found = { folder, manifest: this.#readJson(file) };
        this.#packages.set(folder, found);
        addTo(this.#packagesByName, found.manifest.name, found);
      } else if (/^[tj]sconfig(?:\..+)?\.json$/.test(name)) {
        addTo(this.#configFiles, folder, file);
      }
    }
  }

  packageAt(folder: string): Package | undefined {
    return this.#packages.get(folder);
  }

  packagesNamed(name: string): readonly Package[] {
    return this.#packagesByName.get(name) ?? [];
  }

  /** The nearest package. A manifest that only sets `type` for a folder is not one. */
  packageOf(file: string): Package | undefined {
    for (let folder = posix.dirname(file); ; folder = posix.dirname(folder)) {
      const found = this.#packages.get(folder);
      if (found && Object.keys(found.manifest).join() !== 'type') return found;
      if (folder === '.') return found;
    }
  }

  isPublished(file: string): boolean {
    return this.packageOf(file)?.manifest.private !== true;
  }

  /** Whether the package of `file`, or the one at the root, lists `name` among its dependencies of any kind. */
  dependsOn(file: string, name: string): boolean {
    return [this.packageOf(file), this.packageAt('.')].some((owner) => listsDependency(owner, name));
  }

  /** Every config in `folder` and above it: nearest first, and `tsconfig.json` before its variants. */
  configsAbove(folder: string): readonly TsConfig[] {
    return remember(this.#configsAbove, folder, () => [
      ...(this.#configFiles.get(folder) ?? [])
        .toSorted((a, b) => a.length - b.length)
        .map((file) => this.#config(file)),
      ...(folder === '.' ? [] : this.configsAbove(posix.dirname(folder))),
    ]);
  }

  #config(file: string): TsConfig {
    const known = this.#configs.get(file);
    if (known) return known;
    const config = { compilerOptions: {}, folders: {} as Record<string, string> };
    // Stored before it is filled, so that a cycle of `extends` ends.
    this.#configs.set(file, config);
    const json = this.#readJson(file);
    const folder = posix.dirname(file);
    for (const base of stringsIn(json.extends).flatMap((specifier) => this.#basesOf(specifier, folder))) {
      Object.assign(config.compilerOptions, this.#config(base).compilerOptions);
      Object.assign(config.folders, this.#config(base).folders);
    }
    Object.assign(config.compilerOptions, json.compilerOptions);
    for (const name of Object.keys(asJson(json.compilerOptions))) config.folders[name] = folder;
    return config;
  }

  #basesOf(specifier: string, folder: string): string[] {
    const [name, subpath] = splitSpecifier(specifier);
    const paths = specifier.startsWith('.')
      ? [posix.join(folder, specifier)]
      : [
          ...this.packagesNamed(name).map((owner) => posix.join(owner.folder, subpath)),
          ...[folder, '.'].map((from) => posix.join(from, 'node_modules', specifier)),
        ];
    const candidates = paths.flatMap((path) => [path, `${path}.json`, `${path}/tsconfig.json`]);
    const found = candidates.find((path) => path.endsWith('.json') && readIfPossible(this.#project, path));
    return found === undefined ? [] : [found];
  }

  #readJson(file: string): Json {
    return asJson(parseLeniently(readIfPossible(this.#project, file) ?? '{}'));
  }
}
