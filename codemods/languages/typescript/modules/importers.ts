import { posix } from 'node:path';

import { addTo, remember } from '../../../model/collections.js';
import { importTextOf, isRelative, stemOf } from '../search/import-text.js';
import type { Texts } from '../search/texts.js';
import type { Packages } from './packages.js';
import type { Resolver } from './resolver.js';

export interface Import {
  readonly file: string;
  /** Absent where the module's name is computed. */
  readonly specifier?: string;
  /** False where the import only might mean the module. */
  readonly isSure: boolean;
}

/** What an import and the file that it means have in common, whatever the letter case or the platform. */
const keyOf = (path: string): string =>
  stemOf(path)
    .toLowerCase()
    .replace(/(?<=.)[.?#].*/, '');

/** Files that can give a module of the project another name. */
const BUILD_CONFIG =
  /(?:(?:\.conf|rc|build|bundle|make|gulp|import[_-]?map|deno)[^/]*|(?:^|\/)(?:package|angular|project)\.json)$/i;
/** A setting that gives one path for another, as `'./api.js': './api.fake.js'` does. */
const SWAPS_FILES = /[./][^'"\n]*['"]\)?\]?\s*:\s*[^\s{[]|\b(?:replacement|with)['"]?\s*:|Replacement/;
/** Ends one setting of a config. `{ find, replacement }` and `{ replace, with }` are one each. */
const END_OF_SETTING = /,\s*\n(?!\s*['"]?(?:replacement|with)\b)/;

/** Who may import whom, from a search of the text. It lists too many importers rather than too few. */
export class Importers {
  readonly #resolver: Resolver;
  readonly #packages: Packages;
  readonly #configLines: () => readonly string[];
  /** Relative imports are many, so they are resolved only when a file of that name is asked about. */
  readonly #waiting = new Map<string, Required<Import>[]>();
  readonly #sure = new Map<string, Import[]>();
  readonly #unresolved: Import[] = [];
  readonly #ofPackages = new Map<string, Import[]>();
  readonly #computed: Import[] = [];
  readonly #known = new Map<string, Import[]>();

  constructor(files: readonly string[], texts: Texts, packages: Packages, resolver: Resolver) {
    this.#resolver = resolver;
    this.#packages = packages;
    let lines: string[] | undefined;
    this.#configLines = () =>
      (lines ??= files.flatMap((file) =>
        BUILD_CONFIG.test(file) ? texts.of(file).split(END_OF_SETTING) : [],
      ));
    for (const file of texts.files) {
      const { specifiers, hasComputedImport } = importTextOf(texts.of(file));
      if (hasComputedImport) this.#computed.push({ file, isSure: false });
      for (const specifier of specifiers) {
        const path = /\.\/?$/.test(specifier) ? posix.join('/', file, '..', specifier) : specifier;
        addTo(this.#waiting, isRelative(specifier) ? keyOf(path) : '', { file, specifier, isSure: true });
      }
    }
    // An import that names no file in view may go through a link, to a file of any name.
    const keys = new Set(files.flatMap((file) => this.#keysOf(file)));
    for (const key of [...this.#waiting.keys()]) if (!keys.has(key) || key === '') this.#resolveAll(key);
  }

  of(file: string): readonly Import[] {
    return remember(this.#known, file, () => {
      const owner = this.#packages.of(file);
      const replaced = Object.keys(owner?.manifest.browser ?? {}).map(keyOf);
      for (const key of [...this.#keysOf(file), keyOf(owner?.folder ?? ''), ...replaced])
        this.#resolveAll(key);
      return [
        ...(this.#sure.get(file) ?? []),
        ...this.#unresolved,
        ...this.#aliasesOf(file),
        // A computed name is taken to stay within its package.
        ...this.#computed.filter((load) => this.#packages.of(load.file) === owner),
      ].filter((each) => each.isSure || each.file !== file);
    });
  }

  /** The imports of a package, a built-in or another file whose name a build config has in one setting with this file's. */
  #aliasesOf(file: string): Import[] {
    const name = [stemOf(file), posix.basename(posix.dirname(file))].find(
      (each) => !/^(?:index|\.)$/.test(each),
    );
    if (name === undefined) return [];
    const lines = this.#configLines().filter((line) => line.includes(`/${name}`));
    const words = new Set(lines.flatMap((line) => line.split(/[^\w@/.-]+/)));
    const swaps = lines.filter((line) => SWAPS_FILES.test(line));
    const swapped = new Set(swaps.flatMap((line) => line.split(/[^\w.-]+/)).map(keyOf));
    swapped.delete(keyOf(file));
    swapped.delete('');
    for (const key of swapped) this.#resolveAll(key);
    return [
      ...[...this.#ofPackages].filter(([specifier]) => words.has(specifier.replace(/^node:/, ''))),
      ...[...this.#sure].filter(([other]) => swapped.has(keyOf(other))),
    ].flatMap(([, imports]) => imports.map((each) => ({ ...each, isSure: false })));
  }

  #keysOf(file: string): string[] {
    return keyOf(file) === 'index' ? ['index', keyOf(posix.dirname(file))] : [keyOf(file)];
  }

  #resolveAll(key: string): void {
    for (const each of this.#waiting.get(key) ?? []) {
      const { files, other } = this.#resolver.resolve(each.specifier, each.file);
      for (const file of files) addTo(this.#sure, file, each);
      if (other === 'unresolved') this.#unresolved.push({ ...each, isSure: false });
      else if (other) addTo(this.#ofPackages, each.specifier, { ...each, isSure: false });
    }
    this.#waiting.delete(key);
  }
}
