import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

import ts from 'typescript';

import { type Files, FIXTURES, optionsOf } from './files.js';
import { moduleOf, resolved } from './setting.js';

const RUNTIME = join(import.meta.dirname, '../../dist/runtime');
const HARNESS = join(FIXTURES, '_harness.d.ts');
const LIBRARY = '/library.d.ts';
const fromDisk = new Map<string, ts.SourceFile>();

/** The standard library as one file, so that no program has to find and merge its sixty parts again. */
function libraryText(): string {
  const folder = dirname(ts.getDefaultLibFilePath({}));
  const names = new Set(['es2022', 'esnext.disposable']);
  const texts: string[] = [];
  for (const name of names) {
    const text = readFileSync(join(folder, `lib.${name}.d.ts`), 'utf8');
    for (const [, other] of text.matchAll(/<reference lib="(.*?)"/g)) names.add(other);
    texts.unshift(text.replace(/^\/\/\/ <reference .*/gm, ''));
  }
  return texts.join('\n');
}

/** The errors that the real compiler finds, apart from the engine's own verification. */
export function typeErrors(tree: Files, entry: 'transition' | 'main'): string[] {
  const files = new Map(
    [...tree].map(([file, text]) => moduleOf(file, text)).map(({ name, code }) => [name, code]),
  );
  const roots = [...files.keys()].filter((file) => /\.[cm]?tsx?$/.test(file)).map((file) => `/${file}`);
  if (roots.length === 0) return [];
  const runtime = join(RUNTIME, entry === 'main' ? 'index.d.ts' : 'transition.d.ts');
  const packages: Record<string, string> = {
    'zircon-stream': join(RUNTIME, 'index.d.ts'),
    'zircon-stream/transition': runtime,
    'zircon-stream/legacy': join(RUNTIME, 'legacy.d.ts'),
    '@acme/zx': runtime,
  };
  const options = {
    ...optionsOf(files),
    noEmit: true,
    skipLibCheck: true,
    types: [],
    lib: undefined,
    noLib: true,
  };
  const host = ts.createCompilerHost(options);
  host.getCurrentDirectory = () => '/';
  host.getSourceFile = (path, version) => {
    if (files.has(path.slice(1))) return ts.createSourceFile(path, files.get(path.slice(1))!, version);
    if (!fromDisk.has(path))
      fromDisk.set(
        path,
        ts.createSourceFile(path, path === LIBRARY ? libraryText() : readFileSync(path, 'utf8'), version),
      );
    return fromDisk.get(path);
  };
  host.resolveModuleNameLiterals = (literals, importer) =>
    literals.map(({ text }) => {
      const inTree = files.has(importer.slice(1)) ? resolved(files, text, importer.slice(1)) : undefined;
      const inRuntime = importer.startsWith(RUNTIME)
        ? join(importer, '..', text.replace(/\.js$/, '.d.ts'))
        : undefined;
      const path = packages[text] ?? inRuntime ?? (inTree && `/${inTree}`);
      return {
        resolvedModule: path
          ? { resolvedFileName: path, extension: /(?:\.d)?\.\w+$/.exec(path)![0] }
          : undefined,
      };
    });
  const program = ts.createProgram([LIBRARY, ...roots, HARNESS], options, host);
  return roots.flatMap((root) => {
    const source = program.getSourceFile(root);
    const diagnostics = [
      ...program.getSyntacticDiagnostics(source),
      ...program.getSemanticDiagnostics(source),
    ];
    return diagnostics.map(
      ({ code, messageText }) => `${root} TS${code} ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    );
  });
}
