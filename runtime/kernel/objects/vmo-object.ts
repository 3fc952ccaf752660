import {
  MAX_VMO_SIZE,
  ZX_MAX_NAME_LEN,
  ZX_PAGE_SIZE,
  ZX_VMO_RESIZABLE,
  ZX_VMO_UNBOUNDED,
} from '../abi/constants.js';
import { ZxError } from '../abi/error.js';
import { ZX_ERR_FILE_BIG, ZX_ERR_OUT_OF_RANGE, ZX_ERR_UNAVAILABLE } from '../abi/status.js';
import { bytesOf, type Vectors } from '../abi/vectors.js';
import { Lock } from '../lock/lock.js';
import { allocate, allocateShared } from '../memory/allocation.js';
import { newStorage, Pages, type Storage } from '../memory/pages.js';
import { decodeName, encodeName } from './vmo-name.js';

/** All that a thread needs to reach a VMO. It survives `postMessage`. */
export interface VmoState extends Storage {
  readonly kind: 'VMO';
  /** The `ZX_VMO_` option it was created with, or 0. */
  readonly options: number;
  /** The lock, the fields and the name. */
  readonly header: SharedArrayBuffer;
}

// The fields.
const SIZE = 0;
const CONTENT_SIZE = 1;
/**
 * If above the content size, the bytes between the two are debris: the work of a call that has not finished.
 * A call may never finish, as its stack may overflow or its thread be terminated. So it sets this field first
 * and the content size last, and the next call that could see those bytes zeroes them.
 */
const DEBRIS_END = 2;
const FIELD_COUNT = 3;

const NAME_OFFSET = Lock.BYTES + FIELD_COUNT * Uint32Array.BYTES_PER_ELEMENT;
const HEADER_BYTES = NAME_OFFSET + ZX_MAX_NAME_LEN * Uint16Array.BYTES_PER_ELEMENT;

/**
 * One thread's view of a VMO, below handles and rights. It lives in ordinary memory, with no lock, until it is
 * shared. From then on one lock guards its fields, its bytes and the state of every stream on it. Members
 * whose names end in `Locked` expect the caller to hold that lock, if there is one.
 */
export class VmoObject {
  static readonly kind = 'VMO';

  readonly kind = VmoObject.kind;
  readonly lock: Lock = new Lock();
  readonly #options: number;
  readonly #pages: Pages;
  #fields: Uint32Array = new Uint32Array(FIELD_COUNT);
  #name: Uint16Array = new Uint16Array(ZX_MAX_NAME_LEN);

  constructor(options: number, storage: Storage) {
    this.#options = options;
    this.#pages = new Pages(storage, () => this.lock.reportProgress());
  }

  static create(contentSize: number, options: number): VmoObject {
    const size = roundUpToPage(contentSize);
    const vmo = new VmoObject(options, newStorage(allocate(options === 0 ? size : 0)));
    vmo.#fields[SIZE] = options === ZX_VMO_UNBOUNDED ? MAX_VMO_SIZE : size;
    vmo.#fields[CONTENT_SIZE] = contentSize;
    return vmo;
  }

  static attach(state: VmoState): VmoObject {
    const vmo = new VmoObject(state.options, state);
    vmo.#useHeader(state.header);
    return vmo;
  }

  // Needs no lock: memory that still has to move is memory that no other thread has seen.
  share(): VmoState {
    const storage = this.#pages.share(this.#options !== 0);
    if (!this.lock.isShared) {
      const header = allocateShared(HEADER_BYTES);
      fieldsIn(header).set(this.#fields);
      nameIn(header).set(this.#name);
      this.#useHeader(header);
    }
    const header = this.#fields.buffer as SharedArrayBuffer;
    return { kind: this.kind, options: this.#options, header, ...storage };
  }

  /** Runs `action` while no other thread can use the VMO. */
  exclusively<Result>(action: () => Result): Result {
    return this.lock.hold(undefined, action);
  }

  /** Frees the lock if the thread `threadId`, which has ended, holds it. Returns whether it did. */
  recover(threadId: number): boolean {
    return this.lock.freeFrom(threadId);
  }

  /** Does not wait for the lock, whose holder may be what is being debugged. */
  printableState(): object {
    const [size, contentSize] = this.#fields;
    const name = decodeName(this.#name);
    return {
      ...(name && { name }),
      size,
      contentSize,
      resizable: this.resizable,
      shared: this.lock.isShared,
    };
  }

  get resizable(): boolean {
    return this.#options === ZX_VMO_RESIZABLE;
  }

  get contentSizeLocked(): number {
    return this.#fields[CONTENT_SIZE]!;
  }

  getName(): string {
    return this.exclusively(() => decodeName(this.#name));
  }

  setName(name: string): void {
    const units = encodeName(name);
    this.exclusively(() => this.#name.set(units));
  }

  getSize(): number {
    return this.exclusively(() => this.#fields[SIZE]!);
  }

  setSize(contentSize: number): void {
    if (!this.resizable) {
      throw new ZxError(ZX_ERR_UNAVAILABLE, 'the VMO was not created with ZX_VMO_RESIZABLE');
    }
    const size = roundUpToPage(contentSize);
    this.exclusively(() => {
      this.#clearDebris();
      this.#truncate(contentSize, size);
    });
  }

  getContentSize(): number {
    return this.exclusively(() => this.contentSizeLocked);
  }

  setContentSize(contentSize: number): void {
    this.exclusively(() => {
      const size = this.#fields[SIZE]!;
      if (contentSize > size) throw this.#outOfRange(`content size ${contentSize} is above`);
      if (contentSize === this.contentSizeLocked) return;
      this.#truncate(Math.min(contentSize, this.contentSizeLocked), size);
      this.#fields[CONTENT_SIZE] = contentSize;
    });
  }

  /** Fills `buffer`, whatever the content size. */
  read(buffer: Uint8Array, offset: number): number {
    return this.exclusively(() => {
      const count = buffer.length;
      this.#prepareRange(offset, count);
      this.#pages.copyOut(offset, buffer, count);
      return count;
    });
  }

  /** Writes all of `data`, and leaves the content size alone. */
  write(data: Uint8Array, offset: number): number {
    return this.lock.hold(this, this.#writeLocked, data, offset);
  }

  /** Reads up to `total` bytes into `vectors`, stopping at the content size. */
  readContentLocked(offset: number, vectors: Vectors, total: number): number {
    const end = Math.min(offset + total, this.contentSizeLocked);
    if (end <= offset) return 0;
    this.#pages.commit(end);
    let position = offset;
    for (let index = 0; index < vectors.length && position < end; index++) {
      const vector = bytesOf(vectors[index]!);
      const count = Math.min(vector.length, end - position);
      this.#pages.copyOut(position, vector, count);
      position += count;
    }
    return position - offset;
  }

  /**
   * Writes as much of `vectors`, which hold `total` bytes, as fits, and extends the content over it. `seek[0]`
   * is moved to the end in the same step: a thread can be terminated at a call or a return, but not between
   * two stores.
   */
  writeContentLocked(offset: number, vectors: Vectors, total: number, seek: Float64Array): number {
    // The usual write is one small vector that leaves no gap and fits. Kept this short, V8 inlines it.
    const fields = this.#fields;
    const end = offset + total;
    const contentSize = fields[CONTENT_SIZE]!;
    // If the first vector has `total` elements, they are bytes, and the other vectors are empty.
    const first = vectors[0] as Uint8Array;
    if (
      first.length !== total ||
      offset > contentSize ||
      end > fields[SIZE]! ||
      fields[DEBRIS_END]! > contentSize ||
      !this.#pages.canCopyInSmall(total, end)
    ) {
      return this.#writeAnyContent(offset, vectors, total, seek);
    }
    fields[DEBRIS_END] = end;
    this.#pages.copyInSmall(offset, first, end);
    if (end > contentSize) fields[CONTENT_SIZE] = end;
    seek[0] = end;
    return total;
  }

  #writeAnyContent(offset: number, vectors: Vectors, total: number, seek: Float64Array): number {
    const size = this.#fields[SIZE]!;
    if (offset >= size) throw this.#noRoom(offset, total);
    const end = Math.min(offset + total, size);
    const contentSize = this.contentSizeLocked;
    this.#clearDebris();
    this.#pages.commit(end);
    if (offset > contentSize) this.#pages.zero(contentSize, offset);
    this.#fields[DEBRIS_END] = end;
    let position = offset;
    for (let index = 0; index < vectors.length && position < end; index++) {
      const vector = bytesOf(vectors[index]!);
      const count = Math.min(vector.length, end - position);
      this.#pages.copyIn(position, vector, count);
      position += count;
    }
    if (position > contentSize) this.#fields[CONTENT_SIZE] = position;
    seek[0] = position;
    return position - offset;
  }

  #writeLocked(data: Uint8Array, offset: number): number {
    const count = data.length;
    this.#prepareRange(offset, count);
    this.#pages.copyIn(offset, data, count);
    return count;
  }

  /** Checks that the whole range lies in the VMO, and makes it ready to be copied. */
  #prepareRange(offset: number, count: number): void {
    if (offset + count > this.#fields[SIZE]!) {
      throw this.#outOfRange(`${count} bytes at offset ${offset} end past`);
    }
    this.#clearDebris();
    this.#pages.commit(offset + count);
  }

  /** Sets both sizes, and zeroes all that lies past the content. */
  #truncate(contentSize: number, size: number): void {
    this.#fields[DEBRIS_END] = MAX_VMO_SIZE;
    this.#fields[CONTENT_SIZE] = contentSize;
    this.#fields[SIZE] = size;
    this.#clearDebris();
  }

  #clearDebris(): void {
    const fields = this.#fields;
    if (fields[DEBRIS_END]! > fields[CONTENT_SIZE]!)
      this.#pages.zero(fields[CONTENT_SIZE]!, fields[DEBRIS_END]!);
    fields[DEBRIS_END] = 0;
  }

  #useHeader(header: SharedArrayBuffer): void {
    const [fields, name] = [fieldsIn(header), nameIn(header)];
    this.lock.moveTo(header);
    this.#fields = fields;
    this.#name = name;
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

function fieldsIn(header: SharedArrayBuffer): Uint32Array {
  return new Uint32Array(header, Lock.BYTES, FIELD_COUNT);
}

function nameIn(header: SharedArrayBuffer): Uint16Array {
  return new Uint16Array(header, NAME_OFFSET, ZX_MAX_NAME_LEN);
}

function roundUpToPage(size: number): number {
  if (size > MAX_VMO_SIZE) {
    throw new ZxError(ZX_ERR_OUT_OF_RANGE, `size ${size} is above the largest VMO, ${MAX_VMO_SIZE} bytes`);
  }
  return Math.ceil(size / ZX_PAGE_SIZE) * ZX_PAGE_SIZE;
}
