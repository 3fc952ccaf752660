import { posix } from 'node:path';

import { addTo, remember } from '../../../model/collections.js';
import { type Project, readIfPossible } from '../../../model/project.js';
import { isManifest } from '../search/aliases.js';
import { ts } from '../syntax/ts.js';

export type Json = Readonly<Record<string, unknown>>;

export interface Package {
  readonly folder: string;
  readonly manifest: Json;
}

export const asJson = (value: unknown): Json =>
  typeof value === 'object' && value !== null ? (value as Json) : {};

/** Every string in `value`, however deep. */
export const stringsIn = (value: unknown): string[] =>
  typeof value === 'string' ? [value] : Object.values(asJson(value)).flatMap(stringsIn);

/** `@scope/name` for `@scope/name/sub`. */
export const packageNameOf = (specifier: string): string => /^(?:@[^/]*\/)?[^/]*/.exec(specifier)?.[0] ?? '';

const dependencies = new WeakMap<Package, Json>();

/** The dependencies of every kind, with their versions. */
export function dependenciesOf(owner: Package | undefined): Json {
  if (!owner) return {};
  return remember(dependencies, owner, () => {
    const lists = Object.entries(owner.manifest).filter(([key]) => /dependencies$/i.test(key));
    return Object.fromEntries(lists.flatMap(([, list]) => Object.entries(asJson(list))));
  });
}

/** A file that is missing or broken says nothing. */
function readJson(project: Project, file: string): Json {
  try {
    const text = readIfPossible(project, file) ?? '{}';
    const mayHaveComments = /deno\.jsonc?$/.test(file);
    return asJson(mayHaveComments ? ts.parseConfigFileTextToJson(file, text).config : JSON.parse(text));
  } catch {
    return {};
  }
}

/** The packages of a project, and those that are installed for it. */
export class Packages {
  readonly all: Package[] = [];
  readonly #project: Project;
  readonly #byFolder = new Map<string, Package>();
  readonly #byName = new Map<unknown, Package[]>();
  readonly #installed = new Map<string, Package | undefined>();
  #importMaps?: readonly Package[];

  constructor(project: Project) {
    this.#project = project;
    for (const file of project.files.filter((each) => /(?:^|\/)package\.json$/.test(each))) {
      const found = { folder: posix.dirname(file), manifest: readJson(project, file) };
      this.all.push(found);
      this.#byFolder.set(found.folder, found);
      addTo(this.#byName, found.manifest.name, found);
    }
  }

  /** What the nearest import map that knows `specifier` makes of it, which is mostly `specifier` itself. */
  mappedByImportMap(specifier: string, importer: string): string {
    this.#importMaps ??= this.#project.files
      .filter((file) => isManifest(file) && !file.endsWith('package.json'))
      .map((file) => ({ folder: file.replace(/[^/]*$/, ''), manifest: readJson(this.#project, file) }))
      .sort((a, b) => b.folder.length - a.folder.length);
    const [target] = this.#importMaps.flatMap(({ folder, manifest }) =>
      importer.startsWith(folder) ? (asJson(manifest.imports)[specifier] ?? []) : [],
    );
    return typeof target === 'string' ? target : specifier;
  }

  /** The nearest package. A manifest that only sets `type` for a folder is not one. */
  of(file: string): Package | undefined {
    for (let folder = posix.dirname(file); ; folder = posix.dirname(folder)) {
      const found = this.#byFolder.get(folder);
      if (folder === '.' || (found && Object.keys(found.manifest).join() !== 'type')) return found;
    }
  }

  /** Whether the package of `file`, or the one at the root, lists `name` among its dependencies. */
  dependsOn(file: string, name: string): boolean {
    return [this.of(file), this.#byFolder.get('.')].some((owner) => name in dependenciesOf(owner));
  }

  /** The folders of the project that `name` may mean to `file`: by a package's own name, or by a local dependency's. */
  foldersNamed(name: string, file: string): string[] {
    const local = [this.of(file), this.#byFolder.get('.')].flatMap((owner) => {
      const target = /^(?:file|link|portal|workspace|npm):(.+)/.exec(
        String(dependenciesOf(owner)[name]),
      )?.[1];
      if (!owner || target === undefined) return [];
      const renamed = this.#byName.get(target.replace(/(?<=.)@.*/, ''))?.map(({ folder }) => folder);
      return (
        renamed ??
        (/^[.\w][^:@]*$/.test(target) && !String(dependenciesOf(owner)[name]).startsWith('npm:')
          ? [posix.join(owner.folder, target)]
          : [])
      );
    });
    return [...new Set([...local, ...(this.#byName.get(name) ?? []).map(({ folder }) => folder)])];
  }

  /** The package that Node would find for `name` from `folder`, which may lie above the project. */
  installed(name: string, folder: string): Package | undefined {
    return remember(this.#installed, `${folder}\0${name}`, () => {
      const home = posix.join(folder, 'node_modules', name);
      const manifest = readJson(this.#project, `${home}/package.json`);
      if (Object.keys(manifest).length > 0) return { folder: this.#project.realPath(home), manifest };
      const isTop = posix.join('/', this.#project.root, folder) === '/';
      return isTop ? undefined : this.installed(name, posix.join(folder, '..'));
    });
  }
}
