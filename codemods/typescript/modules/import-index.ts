import { posix } from 'node:path';

import { addTo, remember } from '../../collections.js';
import type { Project } from '../../project.js';
import { scanner } from '../survey.js';
import type { Package } from './manifests.js';
import { isRelative, type Resolver, stemOf } from './resolver.js';

interface Mentions {
  readonly specifiers: readonly string[];
  /** It may load a module whose name is computed. */
  readonly hasComputedImport: boolean;
}

const ASSET = /\.(?:json|s?css|svg|png|wasm|node)$/;
const GAP = String.raw`\s*(?:(?:/\*[^]{0,400}?\*/|//.*[\r\n])\s*){0,8}`;
/** The quoted part is only looked ahead to, since a quote after the word may close a string rather than open one. */
const IMPORT = new RegExp(
  String.raw`\b(from|import|require)([A-Z]\w*)?${GAP}(?=(\(${GAP})?(?:['"\`]([^'"\`\r\n]+)['"\`](\s*\+)?)?)`,
  'g',
);
const OTHER_LOADER = /createRequire|= ?require[;,\r\n]|import\.meta\.glob|require\.context/;

function mentionsIn(text: string): Mentions | undefined {
  const specifiers = new Set<string>();
  let hasComputedImport = OTHER_LOADER.test(text);
  for (const [, word, suffix, parenthesis, written, plus] of text.matchAll(IMPORT)) {
    if (word === 'from' && (parenthesis ?? suffix) !== undefined) continue;
    if (written !== undefined) for (const specifier of spellingsOf(written)) specifiers.add(specifier);
    if (
      suffix === undefined &&
      parenthesis !== undefined &&
      (written === undefined || plus || written.includes('${'))
    )
      hasComputedImport = true;
  }
  return specifiers.size > 0 || hasComputedImport
    ? { specifiers: [...specifiers], hasComputedImport }
    : undefined;
}

/** A peek may give UTF-8 as one character for each byte. */
function spellingsOf(written: string): string[] {
  // Copied, since a slice would keep the whole file in memory.
  const bytes = Buffer.from(written, /[\u0100-\uffff]/.test(written) ? 'utf8' : 'latin1');
  return /[\u0080-\u00ff]/.test(written) ? [written, bytes.toString()] : [bytes.toString()];
}

const scanMentions = scanner(mentionsIn);

export interface Importer {
  readonly file: string;
  /** False where the import did not resolve, and only might mean the module. */
  readonly isResolved: boolean;
}

/** Who may import whom, from a search of the text. It lists too many importers rather than too few. */
export class ImportIndex {
  readonly #resolver: Resolver;
  readonly #mentions: ReadonlyMap<string, Mentions>;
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
    this.#mentions = scanMentions(project).found;
    for (const [file, { specifiers, hasComputedImport }] of this.#mentions) {
      if (hasComputedImport) addTo(this.#loadersByPackage, resolver.manifests.packageOf(file), file);
      for (const specifier of specifiers) {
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
    return (this.#mentions.get(file)?.specifiers ?? []).flatMap((specifier) => {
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
