import { ZX_PAGE_SIZE } from './constants.js';
import type { Lock } from './lock.js';
import { allocate, grow, reserve } from './shared-memory.js';

/** The most that is copied between two reports of progress. */
const STRIDE = 4 << 20;

/** The most that a VMO holds in ordinary memory before it moves to a reservation. */
const SMALL = 64 << 10;

/**
 * One thread's access to a VMO's bytes. The caller holds the lock, and commits a range before using it.
 *
 * Memory that other threads can see must grow in place, which takes a reservation, and a process can have
 * only some 30,000 of those. So a VMO that can grow does so by copying for as long as it is small and unshared.
 */
export class Pages {
  #memory: SharedArrayBuffer;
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

  /** Returns memory for another thread. It will never move again, however close to `limit` it grows. */
  pin(limit: number): SharedArrayBuffer {
    if (this.#memory.maxByteLength < limit) this.#moveTo(reserve(this.#bytes.length));
    return this.#memory;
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
    if (this.#memory.growable) {
      grow(this.#memory, length);
      this.#bytes = new Uint8Array(this.#memory, 0, length);
    } else {
      this.#moveTo(length <= SMALL ? allocate(length) : reserve(length));
    }
  }

  #moveTo(memory: SharedArrayBuffer): void {
    const bytes = new Uint8Array(memory, 0, memory.byteLength);
    bytes.set(this.#bytes);
    this.#memory = memory;
    this.#bytes = bytes;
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
