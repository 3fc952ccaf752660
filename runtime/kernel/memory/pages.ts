import { ZX_PAGE_SIZE } from '../abi/constants.js';
import type { Lock } from '../lock/lock.js';
import { allocate, grow, reserve } from './allocation.js';

/** The most that is copied between two reports of progress. */
const STRIDE = 4 << 20;

/** The unit in which writes are tracked, and the most that a VMO holds before it takes a reservation. */
const BLOCK_BITS = 16;
const BLOCK = 1 << BLOCK_BITS;

// V8 looks `set` up afresh at every call of `bytes.set(…)`, which shows in a small write.
// eslint-disable-next-line @typescript-eslint/unbound-method
const setBytes = Uint8Array.prototype.set;

/** A VMO's bytes. */
export interface Storage {
  readonly data: SharedArrayBuffer;
  /** A flag for each block of `data`. A block whose flag is 0 holds only zeros. */
  readonly written: SharedArrayBuffer;
}

/** Adds the flags to new, zeroed memory. */
export function storageIn(data: SharedArrayBuffer): Storage {
  return { data, written: allocate(Math.ceil(data.maxByteLength / BLOCK)) };
}

/**
 * One thread's access to a VMO's bytes. The caller holds the lock, and commits a range before copying.
 *
 * Memory that other threads can see must grow in place, which takes a reservation, and a process can have
 * only some 30,000 of those. So a VMO grows by copying for as long as it is small and unshared.
 */
export class Pages {
  readonly #lock: Lock;
  // A view of fixed length: one that tracks a growable buffer asks the engine for its length at each use.
  #bytes: Uint8Array<SharedArrayBuffer>;
  #written: Uint8Array<SharedArrayBuffer>;

  constructor({ data, written }: Storage, lock: Lock) {
    this.#lock = lock;
    this.#bytes = viewOf(data);
    this.#written = viewOf(written);
  }

  /** Makes the bytes before `end` addressable. The system backs a page only once it is used. */
  commit(end: number): void {
    if (end > this.#bytes.length) this.#grow(end);
  }

  /** Returns the storage for another thread. It will never move again, even if it grows to `limit`. */
  pin(limit: number): Storage {
    if (this.#bytes.buffer.maxByteLength < limit) this.#moveTo(reserve(this.#bytes.length));
    return { data: this.#bytes.buffer, written: this.#written.buffer };
  }

  /** Copies `source` to `offset` if it has just `count` bytes, at least one, and can go in one step, with no commit. */
  tryCopyIn(offset: number, source: Uint8Array, count: number): boolean {
    const bytes = this.#bytes;
    const end = offset + count;
    if (count !== source.length || count > STRIDE || end > bytes.length) return false;
    for (let block = (end - 1) >> BLOCK_BITS; block >= offset >> BLOCK_BITS; block--)
      this.#written[block] = 1;
    setBytes.call(bytes, source, offset);
    return true;
  }

  /** Copies the first `count` bytes of `source` to `offset`. */
  copyIn(offset: number, source: Uint8Array, count: number): void {
    for (let done = 0; done < count; done += STRIDE) {
      const step = Math.min(STRIDE, count - done);
      this.tryCopyIn(
        offset + done,
        step === source.length ? source : source.subarray(done, done + step),
        step,
      );
      this.#lock.reportProgress();
    }
  }

  /** Copies `count` bytes from `offset` to the start of `target`. */
  copyOut(offset: number, target: Uint8Array, count: number): void {
    for (let done = 0; done < count; done += STRIDE) {
      const end = offset + Math.min(done + STRIDE, count);
      setBytes.call(target, this.#bytes.subarray(offset + done, end), done);
      this.#lock.reportProgress();
    }
  }

  /** Zeroes a range. It touches only blocks that were written, so a sparse VMO stays sparse. */
  zero(start: number, limit: number): void {
    // Another thread may have written beyond this one's view.
    this.commit(this.#bytes.buffer.byteLength);
    const end = Math.min(limit, this.#bytes.length);
    for (let block = Math.floor(start / BLOCK); block * BLOCK < end; block++) {
      if (this.#written[block] === 0) continue;
      const [from, to] = [Math.max(start, block * BLOCK), Math.min(end, (block + 1) * BLOCK)];
      this.#bytes.fill(0, from, to);
      if (to - from === BLOCK) this.#written[block] = 0;
      this.#lock.reportProgress();
    }
  }

  // Powers of two keep growth rare. Another thread may have grown the memory already.
  #grow(end: number): void {
    const data = this.#bytes.buffer;
    let length = Math.max(ZX_PAGE_SIZE, data.byteLength);
    while (length < end) length *= 2;
    if (data.growable) {
      grow(data, length);
      this.#bytes = viewOf(data);
    } else {
      this.#moveTo(length <= BLOCK ? allocate(length) : reserve(length));
    }
  }

  #moveTo(data: SharedArrayBuffer): void {
    const [bytes, written] = [viewOf(data), viewOf(storageIn(data).written)];
    bytes.set(this.#bytes);
    written.set(this.#written);
    this.#bytes = bytes;
    this.#written = written;
  }
}

function viewOf(memory: SharedArrayBuffer): Uint8Array<SharedArrayBuffer> {
  return new Uint8Array(memory, 0, memory.byteLength);
}
