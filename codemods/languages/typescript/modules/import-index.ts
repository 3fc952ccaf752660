import { posix } from 'node:path';

import { addTo, remember } from '../../../model/collections.js';
import type { Project } from '../../../model/project.js';
import { survey } from '../survey.js';
import { type ImportText, specifiersIn } from './import-text.js';
import type { Package } from './manifests.js';
import { isRelative, type Resolver, stemOf } from './resolver.js';

const ASSET = /\.(?:json|s?css|svg|png|wasm|node)$/;

export interface Importer {
  readonly file: string;
  /** False where the import did not resolve, and only might mean the module. */
  readonly isResolved: boolean;
}

/** Who may import whom, from a search of the text. It lists too many importers rather than too few. */
export class ImportIndex {
  readonly #resolver: Resolver;
  readonly #texts: ReadonlyMap<string, ImportText>;
  /** Relative imports are many, so they are resolved only when a file of that name is asked about. */
  readonly #relativeByStem = new Map<string, [importer: string, specifier: string][]>();
  readonly #byFile = new Map<string, Importer[]>();
  readonly #unresolvedByStem = new Map<string, string[]>();
  readonly #unresolvedByPackage = new Map<Package | undefined, string[]>();
  readonly #loadersByPackage = new Map<Package | undefined, string[]>();
  readonly #importers = new Map<string, Importer[]>();
  readonly #runtimeImporters = new Set<string>();

  constructor(project: Project, resolver: Resolver) {
    this.#resolver = resolver;
    this.#texts = survey(project).imports;
    for (const [file, text] of this.#texts) {
      if (text.hasComputedImport) addTo(this.#loadersByPackage, resolver.manifests.packageOf(file), file);
      for (const specifier of specifiersIn(text)) {
        if (isRelative(specifier)) {
          const path = /\.\/?$/.test(specifier) ? posix.join(posix.dirname(file), specifier) : specifier;
          addTo(this.#relativeByStem, stemOf(path.replace(/\?.*/, '')), [file, specifier]);
        } else {
          this.#record(file, specifier);
        }
      }
    }
    // An import that names no file in view may go through a link, to a file of any name.
    const stemsInView = new Set(project.files.flatMap((file) => resolver.stemsOf(file)));
    const strangers = [...this.#relativeByStem.keys()].filter((stem) => !stemsInView.has(stem));
    for (const stem of [...strangers, ...resolver.stemsOfUserModules()]) this.#resolveStem(stem);
  }

  /** The files that import an entry or a user's module. */
  get runtimeImporters(): ReadonlySet<string> {
    return this.#runtimeImporters;
  }

  importsOf(file: string): string[] {
    const text = this.#texts.get(file);
    return (text ? specifiersIn(text) : []).flatMap((specifier) => {
      const resolution = this.#resolver.resolve(specifier, file);
      return resolution.kind === 'files' ? resolution.files : [];
    });
  }

  importersOf(file: string): readonly Importer[] {
    return remember(this.#importers, file, () => {
      const owner = this.#resolver.manifests.packageOf(file);
      const stems = this.#resolver.stemsOf(file);
      for (const stem of [...stems, stemOf(owner?.folder ?? '.')]) this.#resolveStem(stem);
      const guessed = [
        ...stems
          .flatMap((stem) => this.#unresolvedByStem.get(stem) ?? [])
          .filter((importer) => this.#resolver.manifests.packageOf(importer) === owner),
        ...(this.#unresolvedByPackage.get(owner) ?? []),
      ];
      return [
        ...(this.#byFile.get(file) ?? []),
        ...guessed.map((importer) => ({ file: importer, isResolved: false })),
      ];
    });
  }

  /** The files that may load `file` by a computed name. Such a name is taken to stay within its package. */
  loadersOf(file: string): readonly string[] {
    return this.#loadersByPackage.get(this.#resolver.manifests.packageOf(file)) ?? [];
  }

  #resolveStem(stem: string): void {
    for (const [importer, specifier] of this.#relativeByStem.get(stem) ?? [])
      this.#record(importer, specifier);
    this.#relativeByStem.delete(stem);
  }

  #record(importer: string, specifier: string): void {
    const resolution = this.#resolver.resolve(specifier, importer);
    if (resolution.kind === 'runtime') {
      this.#runtimeImporters.add(importer);
    } else if (resolution.kind === 'files') {
      for (const file of resolution.files) addTo(this.#byFile, file, { file: importer, isResolved: true });
    } else if (resolution.kind === 'unresolved' && !ASSET.test(specifier)) {
      for (const owner of resolution.owners) addTo(this.#unresolvedByPackage, owner, importer);

      addTo(this.#unresolvedByStem, stemOf(specifier.replace(/^[#~@$]/, '')), importer);
    }
  }
}
