import { MAX_VMO_SIZE, ZX_PAGE_SIZE } from './constants.js';
import { ZxError } from './error.js';
import type { Lock } from './lock.js';
import { ZX_ERR_NO_MEMORY } from './status.js';

/** The most that is copied between two reports of progress. */
const STRIDE = 4 << 20;

function noMemory(size: number, cause: unknown): ZxError {
  return new ZxError(ZX_ERR_NO_MEMORY, `the system refused ${size} bytes of shared memory`, { cause });
}

/** Allocates zeroed shared memory. If `growable`, it also reserves address space for the largest VMO. */
export function allocate(size: number, growable: boolean = false): SharedArrayBuffer {
  try {
    return new SharedArrayBuffer(size, growable ? { maxByteLength: MAX_VMO_SIZE } : undefined);
  } catch (cause) {
    throw noMemory(growable ? MAX_VMO_SIZE : size, cause);
  }
}

/** One thread's access to a VMO's bytes. The caller holds the lock, and commits a range before using it. */
export class Pages {
  readonly #memory: SharedArrayBuffer;
  readonly #lock: Lock;
  // A view of fixed length: one that tracks a growable buffer asks the engine for its length at each use.
  #bytes: Uint8Array;

  constructor(memory: SharedArrayBuffer, lock: Lock) {
    this.#memory = memory;
    this.#lock = lock;
    this.#bytes = new Uint8Array(memory, 0, memory.byteLength);
  }

  /** Makes the bytes before `end` addressable. The system backs a page only once it is written. */
  commit(end: number): void {
    if (end > this.#bytes.length) this.#grow(end);
  }

  /** Copies the first `count` bytes of `source` to `offset`. */
  copyIn(offset: number, source: Uint8Array, count: number): void {
    if (count === source.length && count <= STRIDE) this.#bytes.set(source, offset);
    else this.#copy(source, 0, this.#bytes, offset, count);
    this.#lock.reportProgress();
  }

  /** Copies `count` bytes from `offset` to the start of `target`. */
  copyOut(offset: number, target: Uint8Array, count: number): void {
    this.#copy(this.#bytes, offset, target, 0, count);
  }

  /** Zeroes a range. Pages that are zero already are only read, so a sparse VMO stays sparse. */
  zero(start: number, end: number): void {
    const words = new Int32Array(this.#memory, 0, this.#bytes.length / Int32Array.BYTES_PER_ELEMENT);
    for (let page = start - (start % ZX_PAGE_SIZE); page < end; page += ZX_PAGE_SIZE) {
      if (!isZeroPage(words, page)) {
        this.#bytes.fill(0, Math.max(page, start), Math.min(page + ZX_PAGE_SIZE, end));
      }
      this.#lock.reportProgress();
    }
  }

  #copy(source: Uint8Array, from: number, target: Uint8Array, to: number, count: number): void {
    for (let done = 0; done < count; done += STRIDE) {
      target.set(source.subarray(from + done, from + Math.min(done + STRIDE, count)), to + done);
      this.#lock.reportProgress();
    }
  }

  // Powers of two keep growth rare. Another thread may have grown the memory already.
  #grow(end: number): void {
    let length = Math.max(ZX_PAGE_SIZE, this.#memory.byteLength);
    while (length < end) length *= 2;
    try {
      this.#memory.grow(length);
    } catch (cause) {
      throw noMemory(length, cause);
    }
    this.#bytes = new Uint8Array(this.#memory, 0, length);
  }
}

function isZeroPage(words: Int32Array, page: number): boolean {
  const first = page >>> 2;
  const last = first + (ZX_PAGE_SIZE >>> 2);
  for (let index = first; index < last; index++) {
    if (words[index] !== 0) return false;
  }
  return true;
}
