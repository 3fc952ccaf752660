import { basename, resolve } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const DIST = resolve(import.meta.dirname, '../../dist/cjs');
const USER_FILE = resolve(import.meta.dirname, 'user.ts');

const HALF_MIGRATED = `
import * as main from 'zircon-stream';
import * as legacy from 'zircon-stream/legacy';
import * as transition from 'zircon-stream/transition';

const vmo: legacy.Vmo = transition.Vmo.create(1) satisfies main.Vmo;
const first: main.Stream = legacy.Stream.create(0, vmo);
const second: transition.Stream = first.duplicate(main.ZX_RIGHT_SAME_RIGHTS);
const third: legacy.Stream = main.zx_handle_replace(second, 0);
const options: number = legacy.ZX_STREAM_APPEND;
third.writev(options, [new Uint8Array(1)] as const);
export const count: number = main.writevAppending(third, true, []);
export const narrow = (value: unknown): main.Stream | null => (value instanceof legacy.Stream ? value : null);
export function scoped(): void {
  using stream = main.Stream.create(0, vmo);
  stream.appendMode = true;
}
export const name: string = legacy.zx_object_get_property(vmo, legacy.ZX_PROP_NAME);
export const size: number = vmo.getProperty(main.ZX_PROP_VMO_CONTENT_SIZE);
// @ts-expect-error Only the name is a string.
vmo.setProperty(main.ZX_PROP_VMO_CONTENT_SIZE, '1');
// @ts-expect-error A VMO is not a stream.
main.zx_stream_writev(vmo, 0, []);
// @ts-expect-error The option is gone.
main.ZX_STREAM_APPEND;
// @ts-expect-error The mode is yet to come.
legacy.ZX_STREAM_MODE_APPEND;
`;

function compile(source: string, types: string[]): ts.Program {
  const options = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.NodeNext, strict: true, types };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => (resolve(path) === USER_FILE ? source : ts.sys.readFile(path));
  return ts.createProgram([USER_FILE], options, host);
}

const isOurs = (file: ts.SourceFile) => !file.fileName.includes('/node_modules/');

function errorsOf(program: ts.Program): string[] {
  return program
    .getSourceFiles()
    .filter(isOurs)
    .flatMap((file) => ts.getPreEmitDiagnostics(program, file))
    .map((error) => ts.flattenDiagnosticMessageText(error.messageText, '\n'));
}

test('a half-migrated program compiles with the types of Node', () => {
  expect(errorsOf(compile(HALF_MIGRATED, ['node']))).toEqual([]);
});

test('it also compiles without them, from the declarations of the runtime alone', () => {
  const program = compile(HALF_MIGRATED, []);
  expect(errorsOf(program)).toEqual([]);
  const outside = program
    .getSourceFiles()
    .filter((file) => !program.isSourceFileDefaultLibrary(file) && !resolve(file.fileName).startsWith(DIST));
  expect(outside.map((file) => basename(file.fileName))).toEqual(['user.ts']);
});
