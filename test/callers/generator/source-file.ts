import { posix } from 'node:path';

import fc from 'fast-check';

import type { Reason } from '../../../codemods/model/reasons.js';
import { IMPORT_FORMS, type ImportForm, type Language, RUNTIME } from './imports.js';
import { type Drawn, pick, rarely } from './pick.js';

export const fileForms = fc.record({ imports: pick(IMPORT_FORMS, 0.4), usesBarrel: rarely(0.25) });

/** What the files of one program have in common, and what its pieces say about it as they are written. */
export interface Context {
  readonly language: Language;
  /** Whether code out of view may import any export, as the users of a published package do. */
  readonly exportsEscape: boolean;
  /** Whether a write may throw, so that each must be caught. */
  readonly mayThrow: boolean;
  /** Names that the program declares for its own ends, and that a rewrite may want. */
  readonly takenNames: readonly string[];
  readonly barrelNames: Set<string>;
  /** The reasons for which some piece may rightly be left to a person. */
  readonly excuses: Set<Reason>;
  hidesStreamType?: boolean;
  /** Where both hold, nothing in view may say that a receiver is a stream. */
  hasBareOne?: true;
  hasStreamFromOutOfView?: true;
}

/** How the file `from` imports the file `to`. Both are paths without an extension. */
export function specifierOf(from: string, to: string, language: Language): string {
  const path = posix.relative(posix.dirname(from), to);
  return `${path.startsWith('.') ? '' : './'}${path}.${language === 'ts' ? 'js' : language}`;
}

/** A file being written. It imports and declares only what pieces ask for, so nothing in it is unused. */
export class SourceFile {
  readonly #imports = new Map<string, { form: ImportForm; alias: string; names: Map<string, string> }>();
  readonly #declarations = new Map<string, string>();
  readonly #exports = new Set<string>();

  constructor(
    readonly name: string,
    readonly context: Context,
    private readonly form: Drawn<typeof fileForms>,
    /** Where this file's constants and small functions go, if not in itself. */
    private readonly library?: SourceFile,
  ) {}

  get isEmpty(): boolean {
    return this.#declarations.size === 0;
  }

  get hasLibrary(): boolean {
    return this.library !== undefined;
  }

  /** Whether code out of view can get at this file's helpers. */
  get publishesHelpers(): boolean {
    return this.context.exportsEscape && this.hasLibrary;
  }

  /** Gives `code` in TypeScript, and nothing in JavaScript. */
  typed(code: string): string {
    return this.context.language === 'ts' ? code : '';
  }

  streamType(): string {
    return this.context.language === 'ts' ? this.zx('Stream') : '';
  }

  zx(name: string): string {
    if (!this.form.usesBarrel) return this.#import(RUNTIME, 'zx', name);
    this.context.barrelNames.add(name);
    return this.#import(specifierOf(this.name, 'barrel', this.context.language), 'zx', name);
  }

  harness(name: string): string {
    return this.imported('harness', name);
  }

  imported(specifier: string, name: string): string {
    return this.#import(specifier, '', name, IMPORT_FORMS.named);
  }

  /** `value`, with no type that could forbid or explain what is done with it. */
  untyped(value: string): string {
    return this.context.language === 'ts' ? `(${value} as any)` : value;
  }

  export(name: string): void {
    this.#exports.add(name);
  }

  declare(name: string, code: string): void {
    this.#declarations.set(name, code);
  }

  /** Refers to a declaration of `home`, which exports it if that is another file. */
  use(
    home: SourceFile,
    name: string,
    specifier = specifierOf(this.name, home.name, this.context.language),
  ): string {
    if (home === this) return name;
    home.export(name);
    return this.#import(specifier, posix.basename(home.name), name);
  }

  /** Refers to a helper, which is declared the first time and shared by all the pieces that ask for it. */
  helper(name: string, write: (home: SourceFile) => string): string {
    const home = this.library ?? this;
    if (!home.#declarations.has(name)) home.declare(name, write(home));
    return this.use(home, name);
  }

  code(): string {
    const { language } = this.context;
    const imports = [...this.#imports].map(([specifier, { form, alias, names }]) =>
      form.statement(language, specifier, [...names].sort(), alias),
    );
    const isCommonJs = language === 'cjs';
    const declarations = [...this.#declarations].map(([name, code]) =>
      this.#exports.has(name) && !isCommonJs ? `export ${code}` : code,
    );
    const exports =
      isCommonJs && this.#exports.size > 0 ? `module.exports = { ${[...this.#exports].join(', ')} };` : '';
    return [...imports, ...declarations, exports].join('\n');
  }

  #import(
    specifier: string,
    alias: string,
    name: string,
    form: ImportForm = IMPORT_FORMS[this.form.imports],
  ): string {
    if (!this.#imports.has(specifier)) this.#imports.set(specifier, { form, alias, names: new Map() });
    const wanted = form.reference(name, alias);
    const local = this.context.takenNames.includes(wanted) ? `real_${wanted}` : wanted;
    this.#imports.get(specifier)!.names.set(name, local);
    return local;
  }
}
