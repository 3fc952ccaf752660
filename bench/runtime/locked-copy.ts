const LOCK = 0;
const END = 1;

/** The least that an append between threads can do: a spin lock, a copy and a new end. It checks nothing. */
export class LockedCopy {
  readonly #words: Int32Array;
  readonly #bytes: Uint8Array;

  constructor(header: SharedArrayBuffer, data: SharedArrayBuffer) {
    this.#words = new Int32Array(header);
    this.#bytes = new Uint8Array(data);
  }

  static allocate(size: number): [header: SharedArrayBuffer, data: SharedArrayBuffer] {
    return [new SharedArrayBuffer(8), new SharedArrayBuffer(size)];
  }

  get position(): number {
    return this.#words[END]!;
  }

  rewind(): void {
    this.#words[END] = 0;
  }

  /** Zeroes the bytes too, as truncating a VMO does, so that both start a round with the same warm cache. */
  clear(): void {
    this.#bytes.fill(0);
    this.rewind();
  }

  append(record: Uint8Array): number {
    const words = this.#words;
    while (Atomics.compareExchange(words, LOCK, 0, 1) !== 0);
    const end = words[END]!;
    this.#bytes.set(record, end);
    words[END] = end + record.length;
    Atomics.store(words, LOCK, 0);
    return record.length;
  }

  read(buffer: Uint8Array): number {
    const words = this.#words;
    while (Atomics.compareExchange(words, LOCK, 0, 1) !== 0);
    const start = words[END]!;
    buffer.set(this.#bytes.subarray(start, start + buffer.length));
    words[END] = start + buffer.length;
    Atomics.store(words, LOCK, 0);
    return buffer.length;
  }
}
