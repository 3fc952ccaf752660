import { createRequire } from 'node:module';
import { posix } from 'node:path';
import { format } from 'node:util';

import ts from 'typescript';

import * as main from '../../runtime/index.js';
import * as legacy from '../../runtime/legacy.js';
import * as node from '../../runtime/node.js';
import * as transition from '../../runtime/transition.js';
import { type Files, optionsOf } from './files.js';
import { moduleOf, resolved, settingOf } from './setting.js';

const requireBuiltIn = createRequire(import.meta.url);
/** A program runs twice, and most of its files are the same both times. */
const transpiled = new Map<string, string>();
const MAX_TRANSPILED = 200;

function toCommonJs(file: string, text: string, verbatim: boolean): string {
  const source = text.replaceAll('import.meta.url', "'file:///'").replace(/^const require = .*/m, '');
  if (file.endsWith('js') && !/\b(?:import|export)\b/.test(source)) return source;
  const key = `${posix.extname(file)}${verbatim}${text}`;
  if (!transpiled.has(key)) {
    if (transpiled.size === MAX_TRANSPILED) transpiled.clear();
    const { outputText } = ts.transpileModule(source, {
      fileName: file.replace(/\.[cm](?=[jt]s$)/, '.'),
      compilerOptions: {
        target: ts.ScriptTarget.ES2022,
        module: ts.ModuleKind.CommonJS,
        jsx: ts.JsxEmit.React,
        alwaysStrict: false,
        // This decides whether an import that nothing uses still loads its module.
        verbatimModuleSyntax: verbatim || !/\.[cm]?tsx?$/.test(file),
      },
    });
    transpiled.set(key, outputText);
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
    spyOn(stream: main.Stream) {
      const original = stream.writev.bind(stream);
      stream.writev = (options, vectors) => {
        trace.push('spy');
        return original(options, vectors);
      };
    },
    injectable: () => undefined,
    construct: (type: new (...inputs: unknown[]) => unknown, ...inputs: unknown[]) => new type(...inputs),
    invoke: (owner: object, method: string, argument: unknown) => void owner[method](argument),
  };
  const runtime = entry === 'main' ? main : transition;
  const packages: Record<string, object> = {
    harness,
    'zircon-stream': main,
    'zircon-stream/transition': runtime,
    'zircon-stream/legacy': legacy,
    'zircon-stream/node': node,
    '@acme/zx': { ...runtime, writevAppending: undefined },
  };
  const console = { log: (...values: unknown[]) => trace.push(format(...values)) };
  const { autoImports, runLast = [] } = settingOf(files);
  const verbatim = optionsOf(files).verbatimModuleSyntax === true;
  const modules = new Map<string, { exports: { default?: unknown } }>();

  function load(file: string) {
    if (!modules.has(file)) {
      const module = { exports: {} };
      modules.set(file, module);
      const require = (specifier: string): unknown => {
        if (specifier in packages) return { __esModule: true, ...packages[specifier] };

        const target = resolved(files, specifier, file);
        return target === undefined ? requireBuiltIn(specifier) : load(target.replace(/\.d\.ts$/, '.js'));
      };
      const source = moduleOf(file, (autoImports?.[file] ?? '') + files.get(file)!);
      const code = toCommonJs(source.name, source.code, verbatim);

      new Function('module', 'exports', 'require', 'console', code)(module, module.exports, require, console);
    }
    return modules.get(file)!.exports;
  }

  try {
    await load([...files.keys()].find((file) => /(?:^|\/)main\.\w+$/.test(file))!).default;
    runLast.forEach(load);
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
