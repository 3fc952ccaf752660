import { MAX_VMO_SIZE, ZX_PAGE_SIZE, ZX_VMO_RESIZABLE, ZX_VMO_UNBOUNDED } from '../abi/constants.js';
import { ZxError } from '../abi/error.js';
import { Lock } from '../lock/lock.js';
import { Pages, type Storage, storageIn } from '../memory/pages.js';
import { allocate } from '../memory/allocation.js';
import { ZX_ERR_FILE_BIG, ZX_ERR_OUT_OF_RANGE, ZX_ERR_UNAVAILABLE } from '../abi/status.js';

/** All that a thread needs to reach a VMO. It survives `postMessage`. */
export interface VmoState extends Storage {
  readonly kind: 'VMO';
  /** The `ZX_VMO_` option it was created with, or 0. */
  readonly options: number;
  /** The lock, then the fields below. */
  readonly header: SharedArrayBuffer;
}

const SIZE = 0;
const CONTENT_SIZE = 1;
const FIELD_COUNT = 2;

/**
 * One thread's view of a VMO, below handles and rights. Its one lock guards its fields, its bytes and the
 * state of every stream on it. Members whose names end in `Locked` expect the caller to hold that lock.
 */
export class VmoObject {
  static readonly kind = 'VMO';

  readonly kind = VmoObject.kind;
  readonly lock: Lock;
  readonly #options: number;
  readonly #header: SharedArrayBuffer;
  readonly #fields: Uint32Array;
  readonly #pages: Pages;

  constructor(state: VmoState) {
    this.#options = state.options;
    this.#header = state.header;
    this.lock = new Lock(state.header);
    this.#fields = new Uint32Array(state.header, Lock.BYTES, FIELD_COUNT);
    this.#pages = new Pages(state, this.lock);
  }

  static create(contentSize: number, options: number): VmoObject {
    const size = roundUpToPage(contentSize);
    const vmo = new VmoObject({
      kind: 'VMO',
      options,
      header: allocate(Lock.BYTES + FIELD_COUNT * Uint32Array.BYTES_PER_ELEMENT),
      ...storageIn(allocate(options === 0 ? size : 0)),
    });
    vmo.#fields[SIZE] = options === ZX_VMO_UNBOUNDED ? MAX_VMO_SIZE : size;
    vmo.#fields[CONTENT_SIZE] = contentSize;
    return vmo;
  }

  static attach(state: VmoState): VmoObject {
    return new VmoObject(state);
  }

  // Needs no lock: memory that still has to move is memory that no other thread has seen.
  share(): VmoState {
    const storage = this.#pages.pin(this.#options === 0 ? 0 : MAX_VMO_SIZE);
    return { kind: this.kind, options: this.#options, header: this.#header, ...storage };
  }

  get resizable(): boolean {
    return this.#options === ZX_VMO_RESIZABLE;
  }

  get contentSizeLocked(): number {
    return this.#fields[CONTENT_SIZE]!;
  }

  getSize(): number {
    return this.lock.hold(() => this.#fields[SIZE]!);
  }

  setSize(contentSize: number): void {
    if (!this.resizable) {
      throw new ZxError(ZX_ERR_UNAVAILABLE, 'the VMO was not created with ZX_VMO_RESIZABLE');
    }
    const size = roundUpToPage(contentSize);
    this.lock.hold(() => {
      this.#pages.zero(contentSize, MAX_VMO_SIZE);
      this.#fields[SIZE] = size;
      this.#fields[CONTENT_SIZE] = contentSize;
    });
  }

  getContentSize(): number {
    return this.lock.hold(() => this.contentSizeLocked);
  }

  setContentSize(contentSize: number): void {
    this.lock.hold(() => {
      if (contentSize > this.#fields[SIZE]!) throw this.#outOfRange(`content size ${contentSize} is above`);
      if (contentSize === this.contentSizeLocked) return;
      this.#pages.zero(Math.min(contentSize, this.contentSizeLocked), MAX_VMO_SIZE);
      this.#fields[CONTENT_SIZE] = contentSize;
    });
  }

  /** Fills `buffer`, whatever the content size. */
  read(buffer: Uint8Array, offset: number): number {
    return this.lock.hold(() => {
      const count = this.#commitWhole(offset, buffer.length);
      this.#pages.copyOut(offset, buffer, count);
      return count;
    });
  }

  /** Writes all of `data`, and leaves the content size alone. */
  write(data: Uint8Array, offset: number): number {
    this.lock.acquire();
    try {
      const count = this.#commitWhole(offset, data.length);
      this.#pages.copyIn(offset, data, count);
      return count;
    } finally {
      this.lock.release();
    }
  }

  /** Reads up to `total` bytes into `vectors`, stopping at the content size. */
  readContentLocked(offset: number, vectors: readonly Uint8Array[], total: number): number {
    const end = Math.min(offset + total, this.contentSizeLocked);
    if (end <= offset) return 0;
    this.#pages.commit(end);
    let position = offset;
    for (let index = 0; index < vectors.length && position < end; index++) {
      const vector = vectors[index]!;
      const count = Math.min(vector.length, end - position);
      this.#pages.copyOut(position, vector, count);
      position += count;
    }
    return position - offset;
  }

  /** Writes as much of `vectors`, which hold `total` bytes, as fits, and extends the content over it. */
  writeContentLocked(offset: number, vectors: readonly Uint8Array[], total: number): number {
    // The usual write is one vector that leaves no gap and fits. Kept this short, V8 inlines it.
    const fields = this.#fields;
    const end = offset + total;
    const contentSize = fields[CONTENT_SIZE]!;
    if (offset > contentSize || end > fields[SIZE]! || !this.#pages.tryCopyIn(offset, vectors[0]!, total)) {
      return this.#writeAnyContent(offset, vectors, total);
    }
    if (end > contentSize) fields[CONTENT_SIZE] = end;
    return total;
  }

  #writeAnyContent(offset: number, vectors: readonly Uint8Array[], total: number): number {
    const fields = this.#fields;
    const size = fields[SIZE]!;
    if (offset >= size) throw this.#noRoom(offset, total);
    const end = Math.min(offset + total, size);
    const contentSize = fields[CONTENT_SIZE]!;
    this.#pages.commit(end);
    if (offset > contentSize) this.#pages.zero(contentSize, offset);
    let position = offset;
    for (let index = 0; index < vectors.length && position < end; index++) {
      const vector = vectors[index]!;
      const count = Math.min(vector.length, end - position);
      this.#pages.copyIn(position, vector, count);
      position += count;
    }
    if (position > contentSize) fields[CONTENT_SIZE] = position;
    return position - offset;
  }

  #commitWhole(offset: number, count: number): number {
    if (offset + count > this.#fields[SIZE]!) {
      throw this.#outOfRange(`${count} bytes at offset ${offset} end past`);
    }
    this.#pages.commit(offset + count);
    return count;
  }

  #noRoom(offset: number, total: number): ZxError {
    return offset + total > Number.MAX_SAFE_INTEGER
      ? new ZxError(ZX_ERR_FILE_BIG, `the end of ${total} bytes at offset ${offset} overflows`)
      : this.#outOfRange(`no byte fits: offset ${offset} is at or past`);
  }

  #outOfRange(what: string): ZxError {
    return new ZxError(ZX_ERR_OUT_OF_RANGE, `${what} the VMO's size of ${this.#fields[SIZE]} bytes`);
  }
}

function roundUpToPage(size: number): number {
  if (size > MAX_VMO_SIZE) {
    throw new ZxError(ZX_ERR_OUT_OF_RANGE, `size ${size} is above the largest VMO, ${MAX_VMO_SIZE} bytes`);
  }
  return Math.ceil(size / ZX_PAGE_SIZE) * ZX_PAGE_SIZE;
}
