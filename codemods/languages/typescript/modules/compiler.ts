import { posix } from 'node:path';

import { ts } from '../syntax/ts.js';

import type { Project } from '../../../model/project.js';
import { importTextOf } from '../search/import-text.js';
import { compilerPath, fileOf, parseFile, projectPath } from '../syntax/parse.js';
import { builtInFile, isBuiltIn, LIBRARY, RUNTIME_TYPES } from './built-in-types.js';
import type { Codebase } from './codebase.js';

const OTHER_ENTRIES = new Map([['zircon-stream/fdio', `${RUNTIME_TYPES}fdio/index.d.ts`]]);

/** The options that can make an edit an error. Where configs disagree about a file, the stricter one counts. */
const CHECKS = [
  'noUnusedLocals',
  'noUnusedParameters',
  'verbatimModuleSyntax',
  'isolatedModules',
  'noUncheckedIndexedAccess',
  'exactOptionalPropertyTypes',
  'noImplicitReturns',
  'checkJs',
  'experimentalDecorators',
];
/** Types are read this many imports beyond the files that are checked; farther ones count as `any`. */
const TYPE_DEPTH = 2;

/** Builds type-checking programs in memory, from the project's own files and this package's declarations. */
export class Compiler {
  readonly #codebase: Codebase;
  readonly #roots: Set<string>;
  #checker?: ts.TypeChecker;

  /** `files` are those whose types are likely to be asked for, so that one program serves them all. */
  constructor(codebase: Codebase, files: readonly string[]) {
    this.#codebase = codebase;
    this.#roots = new Set(files);
  }

  optionsFor(file: string): ts.CompilerOptions {
    const configs = this.#codebase.resolver.disk.configsAbove(posix.dirname(file));
    const options: ts.CompilerOptions = { strict: configs[0]?.strict !== false };
    for (const name of CHECKS) if (configs.some((config) => config[name] === true)) options[name] = true;
    return options;
  }

  /** The type of a node of the original text. */
  typeOf(node: ts.Node): ts.Type {
    if (this.#roots.size < this.#roots.add(fileOf(node)).size) this.#checker = undefined;
    this.#checker ??= this.program(this.#codebase.project, [...this.#roots], {
      strict: true,
    }).getTypeChecker();
    return this.#checker.getTypeAtLocation(node);
  }

  program(project: Project, roots: readonly string[], options: ts.CompilerOptions): ts.Program {
    const inReach = this.#filesNear(roots);
    const getSourceFile = (path: string): ts.SourceFile | undefined =>
      isBuiltIn(path) ? builtInFile(path) : parseFile(project, projectPath(path)).source;
    const host: ts.CompilerHost = {
      getSourceFile,
      fileExists: () => false,
      readFile: () => undefined,
      writeFile: () => undefined,
      getDefaultLibFileName: () => `${LIBRARY}lib.esnext.d.ts`,
      getCurrentDirectory: () => '/',
      getCanonicalFileName: (path) => path,
      useCaseSensitiveFileNames: () => true,
      getNewLine: () => '\n',
      resolveModuleNameLiterals: (literals, importer) =>
        literals.map(({ text }) => {
          const path = importer.startsWith(RUNTIME_TYPES)
            ? posix.join(posix.dirname(importer), text.replace(/\.js$/, '.d.ts'))
            : (OTHER_ENTRIES.get(text) ?? this.#typesOf(text, projectPath(importer), inReach));
          const extension = path && /(?:\.d)?\.[cm]?[jt]sx?$/.exec(path)?.[0];
          return { resolvedModule: path && extension ? { resolvedFileName: path, extension } : undefined };
        }),
    };
    const fixed: ts.CompilerOptions = {
      target: ts.ScriptTarget.ESNext,
      module: ts.ModuleKind.Preserve,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      moduleDetection: ts.ModuleDetectionKind.Legacy,
      jsx: ts.JsxEmit.Preserve,
      allowJs: true,
      allowImportingTsExtensions: true,
      allowNonTsExtensions: true,
      noEmit: true,
      skipLibCheck: true,
      libReplacement: false,
      types: [],
    };
    return ts.createProgram(roots.map(compilerPath), { ...options, ...fixed }, host);
  }

  #filesNear(files: readonly string[]): Set<string> {
    const { texts, resolver } = this.#codebase;
    const near = new Set(files);
    for (let [depth, done] = [0, 0]; depth < TYPE_DEPTH; depth++) {
      const fresh = [...near].slice(done);
      done = near.size;
      for (const file of fresh)
        for (const specifier of importTextOf(texts.of(file)).specifiers)
          for (const imported of resolver.resolve(specifier, file).files) near.add(imported);
    }
    return near;
  }

  #typesOf(specifier: string, importer: string, inReach: ReadonlySet<string>): string | undefined {
    const { resolver } = this.#codebase;
    const { runtime, files } = resolver.resolve(specifier, importer);
    if (runtime && runtime.file === undefined)
      return `${RUNTIME_TYPES}${runtime.entry === 'main' ? 'index' : runtime.entry}.d.ts`;
    const file = runtime?.file ?? files.find((each) => inReach.has(each));
    return (
      file &&
      compilerPath(resolver.hasDeclarationFile(file) ? file.replace(/\.([cm]?)jsx?$/, '.d.$1ts') : file)
    );
  }
}
