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
