const IMPORT = `import { Stream, type Vmo, ZX_STREAM_APPEND, ZX_STREAM_MODE_WRITE } from 'zircon-stream/legacy';`;

/** One use each, for create-mode, set-property and scoped in turn. */
const SHAPES = [
  (name: string): string => `
export function ${name}(vmo: Vmo): (line: Uint8Array) => number {
  const stream = Stream.create(ZX_STREAM_MODE_WRITE, vmo);
  return (line) => stream.writev(ZX_STREAM_APPEND, [line]);
}
`,
  (name: string): string => `
export class ${name} {
  readonly #stream: Stream;
  #append: boolean;

  constructor(vmo: Vmo, append: boolean) {
    this.#stream = Stream.create(ZX_STREAM_MODE_WRITE, vmo);
    this.#append = append;
  }

  setAppend(append: boolean): void {
    this.#append = append;
  }

  write(data: Uint8Array): number {
    const options = this.#append ? ZX_STREAM_APPEND : 0;
    return this.#stream.writev(options, [data]);
  }
}
`,
  (name: string): string => `
export function ${name}(vmo: Vmo, data: Uint8Array): void {
  const stream = Stream.create(ZX_STREAM_MODE_WRITE, vmo);
  stream.writev(ZX_STREAM_APPEND, [data]);
  stream.seek(0, 0);
  stream.writev(0, [data]);
}
`,
];

/** A TypeScript file with `calls` uses of the option, the first of which has the number `first`. */
export function callerSource(first: number, calls: number): string {
  const parts = Array.from({ length: calls }, (_, index) =>
    SHAPES[(first + index) % SHAPES.length]!(`Use${first + index}`),
  );
  return `${IMPORT}\n${parts.join('')}`;
}

const repeated = (count: number, part: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => part(index)).join('');

/** JavaScript as a bundler leaves it, without a line break. */
export const oneLineSource = (calls: number): string =>
  'import{Stream,ZX_STREAM_APPEND,ZX_STREAM_MODE_WRITE}from"zircon-stream/legacy";' +
  repeated(
    calls,
    (index) =>
      `export function f${index}(v,d){const s=Stream.create(ZX_STREAM_MODE_WRITE,v);s.writev(ZX_STREAM_APPEND,[d])}`,
  );

/** C++ functions with a stream each. */
export const nativeFunctionsSource = (calls: number): string =>
  repeated(
    calls,
    (index) =>
      `void f${index}() { zx::stream s; zx::stream::create(2, vmo, 0, &s); s.writev(ZX_STREAM_APPEND, v, 1, n); }\n`,
  );

/** One C++ function whose writes all share a variable for their options. */
export const nativeFlagSource = (calls: number): string =>
  `void f(zx::stream& s) {\nuint32_t o = 0;\n${repeated(calls, () => 'if (c) o = ZX_STREAM_APPEND; s.writev(o, v, 1, n);\n')}}\n`;
