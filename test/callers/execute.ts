import { createRequire } from 'node:module';
import { posix } from 'node:path';
import { format } from 'node:util';

import ts from 'typescript';

import * as main from '../../runtime/index.js';
import * as legacy from '../../runtime/legacy.js';
import * as transition from '../../runtime/transition.js';
import { type Files, optionsOf, resolveImport } from './files.js';

const requireBuiltIn = createRequire(import.meta.url);
const transpiled = new Map<string, string>();

function toCommonJs(file: string, text: string, verbatim: boolean): string {
  const key = `${posix.extname(file)}${verbatim}${text}`;
  if (!transpiled.has(key)) {
    const fileName = file.replace(/\.[cm](?=[jt]s$)/, '.');
    const compile = (source: string, name: string, options: ts.CompilerOptions) =>
      ts.transpileModule(source, {
        fileName: name,
        compilerOptions: {
          target: ts.ScriptTarget.ES2022,
          jsx: ts.JsxEmit.React,
          alwaysStrict: false,
          ...options,
        },
      }).outputText;
    // Whether an import survives is decided by the first step, under the case's own options.
    const keepsImports = verbatim || !/ts$|tsx$/.test(file);
    const source = text.replaceAll('import.meta.url', "'file:///'").replace(/^const require = .*/m, '');
    const plain = /js$/.test(file)
      ? source
      : compile(source, fileName, { module: ts.ModuleKind.Preserve, verbatimModuleSyntax: keepsImports });
    const isCommonJs = !/\b(?:import|export)\b/.test(plain);
    transpiled.set(key, isCommonJs ? plain : compile(plain, 'plain.js', { module: ts.ModuleKind.CommonJS }));
  }
  return transpiled.get(key)!;
}

/**
 * Runs a program's `main` file, awaits what that exports by default, and gives all that can be seen of the run:
 * what it printed, what it threw, and the bytes of every VMO. `harness` is the code that is out of view.
 */
export async function execute(files: Files, entry: 'transition' | 'main'): Promise<string[]> {
  const trace: string[] = [];
  const vmos: main.Vmo[] = [];
  const harness = {
    bytes: (text: string) => [new TextEncoder().encode(text)],
    file(content = '..........') {
      const vmo = main.Vmo.create(4096);
      vmo.contentSize = content.length;
      vmo.write(new TextEncoder().encode(content), 0);
      vmos.push(vmo);
      return vmo;
    },
    opaque: (value: unknown) => value,
    foreignStream: () =>
      runtime.Stream.create(main.ZX_STREAM_MODE_READ | main.ZX_STREAM_MODE_WRITE, harness.file()),
    writeAtStart(stream: main.Stream) {
      stream.seek(main.ZX_STREAM_SEEK_ORIGIN_START, 0);
      stream.writev(0, harness.bytes('#'));
    },
  };
  const runtime = entry === 'main' ? main : transition;
  const packages: Record<string, object> = {
    harness,
    'zircon-stream': main,
    'zircon-stream/transition': runtime,
    'zircon-stream/legacy': legacy,
    '@acme/zx': { ...runtime, writevAppending: undefined },
  };
  const console = { log: (...values: unknown[]) => trace.push(format(...values)) };
  const modules = new Map<string, { exports: { default?: unknown } }>();

  function load(file: string) {
    if (!modules.has(file)) {
      const module = { exports: {} };
      modules.set(file, module);
      const require = (specifier: string): unknown => {
        if (specifier in packages) return { __esModule: true, ...packages[specifier] };

        const target = resolveImport(files, specifier, file);
        return target === undefined ? requireBuiltIn(specifier) : load(target.replace(/\.d\.ts$/, '.js'));
      };
      const code = toCommonJs(file, files.get(file)!, optionsOf(files).verbatimModuleSyntax === true);

      new Function('module', 'exports', 'require', 'console', code)(module, module.exports, require, console);
    }
    return modules.get(file)!.exports;
  }

  try {
    await load([...files.keys()].find((file) => /(?:^|\/)main\.\w+$/.test(file))!).default;
  } catch (error) {
    trace.push(`uncaught ${(error as main.ZxError).code ?? error}`);
  }
  for (const vmo of vmos) {
    const content = new Uint8Array(vmo.contentSize);
    vmo.read(content, 0);
    trace.push(`file ${new TextDecoder().decode(content)}`);
  }
  return trace;
}
