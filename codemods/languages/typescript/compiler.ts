import { posix } from 'node:path';

import { Project as MorphProject, ts } from 'ts-morph';

import { remember } from '../../model/collections.js';
import type { Project } from '../../model/project.js';
import { readRuntimeDeclarations } from '../../workspace/runtime-types.js';
import type { Resolution } from './modules/resolver.js';
import type { Sources } from './sources.js';
import { compilerPath, parseFile, projectPath } from './syntax/parse.js';

const LIBRARY = '/node_modules/typescript/lib/';
export const RUNTIME_TYPES = '/node_modules/zircon-stream/';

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
/** Types are read this many imports beyond the files that the analysis parsed; farther ones count as `any`. */
const TYPE_DEPTH = 2;

const builtIns = new Map<string, ts.SourceFile | undefined>();
let libraryHost: ts.ModuleResolutionHost | undefined;

function builtInFile(path: string): ts.SourceFile | undefined {
  return remember(builtIns, path, () => {
    libraryHost ??= new MorphProject({ useInMemoryFileSystem: true }).getModuleResolutionHost();
    const text = path.startsWith(LIBRARY)
      ? libraryHost.readFile(path)
      : readRuntimeDeclarations(path.slice(RUNTIME_TYPES.length));
    const options = {
      languageVersion: ts.ScriptTarget.Latest,
      jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    };
    return text === undefined ? undefined : ts.createSourceFile(path, text, options);
  });
}

const isBuiltIn = (path: string): boolean => path.startsWith(LIBRARY) || path.startsWith(RUNTIME_TYPES);

/** Builds type-checking programs in memory, from the project's own files and this package's declarations. */
export class Compiler {
  readonly #sources: Sources;
  /** By the number of files parsed when each was made. */
  readonly #checkers = new Map<number, ts.TypeChecker>();

  constructor(sources: Sources) {
    this.#sources = sources;
  }

  optionsFor(file: string): ts.CompilerOptions {
    const configs = this.#sources.reach.resolver.manifests.configsAbove(posix.dirname(file));
    const options: ts.CompilerOptions = { strict: configs[0]?.compilerOptions.strict !== false };
    for (const name of CHECKS)
      if (configs.some(({ compilerOptions }) => compilerOptions[name] === true)) options[name] = true;
    return options;
  }

  /** The type of a node of the original text. */
  typeOf(node: ts.Node): { type: ts.Type; checker: ts.TypeChecker } {
    const { parsed, reach } = this.#sources;
    const checker = remember(this.#checkers, parsed.size, () =>
      this.program(reach.project, [...parsed.keys()], { strict: true }).getTypeChecker(),
    );
    return { type: checker.getTypeAtLocation(node), checker };
  }

  program(project: Project, roots: readonly string[], options: ts.CompilerOptions): ts.Program {
    const inReach = this.#filesNear([...this.#sources.parsed.keys()]);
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
            : (OTHER_ENTRIES.get(text) ??
              typesOf(this.#sources.reach.resolver.resolve(text, projectPath(importer)), inReach));
          const extension = path && (/\.d\.ts$/.exec(path)?.[0] ?? posix.extname(path));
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
      noEmit: true,
      skipLibCheck: true,
      libReplacement: false,
      types: [],
    };
    return ts.createProgram(roots.map(compilerPath), { ...options, ...fixed }, host);
  }

  #filesNear(files: readonly string[]): Set<string> {
    const near = new Set(files);
    for (let depth = 0; depth < TYPE_DEPTH; depth++) {
      for (const file of [...near])
        for (const imported of this.#sources.reach.imports.importsOf(file)) near.add(imported);
    }
    return near;
  }
}

function typesOf(resolution: Resolution, inReach: ReadonlySet<string>): string | undefined {
  if (resolution.kind === 'files')
    return resolution.files.filter((file) => inReach.has(file)).map(compilerPath)[0];
  if (resolution.kind !== 'runtime') return undefined;
  const { file, entry } = resolution.module;
  return file === undefined
    ? `${RUNTIME_TYPES}${entry === 'main' ? 'index' : entry}.d.ts`
    : compilerPath(file);
}
