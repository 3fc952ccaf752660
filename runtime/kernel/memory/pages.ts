import { MAX_VMO_SIZE, ZX_PAGE_SIZE } from '../abi/constants.js';
import { allocate, allocateShared, growInPlace, isShared, reserve } from './allocation.js';

/** The most that is copied between two reports of progress. */
const BYTES_PER_REPORT = 4 << 20;

/** The unit in which writes are tracked. */
const BLOCK_BITS = 16;
const BLOCK = 1 << BLOCK_BITS;

/** A process can have only some 30,000 reservations, so up to this size an unshared VMO grows by copying. */
const LARGEST_GROWN_BY_COPYING = 1 << 20;

// V8 looks `set` up afresh at every call of `bytes.set(…)`, which shows in a small write.
// eslint-disable-next-line @typescript-eslint/unbound-method
const setBytes = Uint8Array.prototype.set;

/** A VMO's bytes. */
export interface Storage {
  readonly data: ArrayBufferLike;
  /** A flag for each block of `data`. A block whose flag is 0 holds only zeros. */
  readonly written: ArrayBufferLike;
}

/** One thread's access to a VMO's bytes. The caller holds any lock, and commits a range before copying. */
export class Pages {
  readonly #reportProgress: () => void;
  // A view of fixed length: one that tracks a growable buffer asks the engine for its length at each use.
  #bytes: Uint8Array;
  #written: Uint8Array;
  /** The length of `#bytes`, which is slow to ask of a view of growable memory. */
  #length: number;

  constructor({ data, written }: Storage, reportProgress: () => void) {
    this.#reportProgress = reportProgress;
    this.#bytes = viewOf(data);
    this.#written = viewOf(written);
    this.#length = data.byteLength;
  }

  /** Makes the bytes before `end` addressable. The system backs a page only once it is used. */
  commit(end: number): void {
    if (end > this.#length) this.#grow(end);
  }

  /** Moves the bytes to shared memory, unless they are there. They never move again, even as they grow. */
  share(growable: boolean): Storage {
    if (!isShared(this.#bytes.buffer)) {
      const data = allocateShared(this.#length, growable);
      this.#moveTo({ data, written: allocateShared(blocksIn(growable ? MAX_VMO_SIZE : this.#length)) });
    }
    return { data: this.#bytes.buffer, written: this.#written.buffer };
  }

  /** Whether `copyInSmall` can take `count` bytes that end at `end`. */
  canCopyInSmall(count: number, end: number): boolean {
    return count <= BLOCK && end <= this.#length;
  }

  /** Copies all of `source`, which is not empty and so touches one block or two, from `offset` to `end`. */
  copyInSmall(offset: number, source: Uint8Array, end: number): void {
    const written = this.#written;
    written[offset >> BLOCK_BITS] = 1;
    written[(end - 1) >> BLOCK_BITS] = 1;
    setBytes.call(this.#bytes, source, offset);
  }

  /** Copies the first `count` bytes of `source` to `offset`. */
  copyIn(offset: number, source: Uint8Array, count: number): void {
    for (let done = 0; done < count; done += BYTES_PER_REPORT) {
      const step = Math.min(BYTES_PER_REPORT, count - done);
      const start = offset + done;
      for (let block = start >> BLOCK_BITS; block * BLOCK < start + step; block++) this.#written[block] = 1;
      setBytes.call(this.#bytes, step === source.length ? source : source.subarray(done, done + step), start);
      this.#reportProgress();
    }
  }

  /** Copies `count` bytes from `offset` to the start of `target`. */
  copyOut(offset: number, target: Uint8Array, count: number): void {
    for (let done = 0; done < count; done += BYTES_PER_REPORT) {
      const end = offset + Math.min(done + BYTES_PER_REPORT, count);
      setBytes.call(target, this.#bytes.subarray(offset + done, end), done);
      this.#reportProgress();
    }
  }

  /** Zeroes a range. It touches only blocks that were written, so a sparse VMO stays sparse. */
  zero(start: number, limit: number): void {
    // Another thread may have written beyond this one's view.
    this.commit(this.#bytes.buffer.byteLength);
    const end = Math.min(limit, this.#length);
    for (let block = Math.floor(start / BLOCK); block * BLOCK < end; block++) {
      if (this.#written[block] === 0) continue;
      const [from, to] = [Math.max(start, block * BLOCK), Math.min(end, (block + 1) * BLOCK)];
      this.#bytes.fill(0, from, to);
      if (to - from === BLOCK) this.#written[block] = 0;
      this.#reportProgress();
    }
  }

  // Powers of two keep growth rare. Another thread may have grown the memory already.
  #grow(end: number): void {
    const data = this.#bytes.buffer;
    let length = Math.max(ZX_PAGE_SIZE, data.byteLength);
    while (length < end) length *= 2;
    if (growInPlace(data, length)) {
      this.#bytes = viewOf(data);
      this.#length = length;
    } else {
      this.#moveTo(newStorage(length <= LARGEST_GROWN_BY_COPYING ? allocate(length) : reserve(length)));
    }
  }

  #moveTo(storage: Storage): void {
    const [bytes, written] = [viewOf(storage.data), viewOf(storage.written)];
    const { length } = bytes;
    for (let block = 0; block * BLOCK < this.#length; block++) {
      if (this.#written[block] === 0) continue;
      bytes.set(this.#bytes.subarray(block * BLOCK, (block + 1) * BLOCK), block * BLOCK);
      written[block] = 1;
    }
    this.#bytes = bytes;
    this.#written = written;
    this.#length = length;
  }
}

/** The storage for `data`, which is new and so holds only zeros. */
export function newStorage(data: ArrayBuffer): Storage {
  return { data, written: allocate(blocksIn(data.resizable ? data.maxByteLength : data.byteLength)) };
}

function blocksIn(size: number): number {
  return Math.ceil(size / BLOCK);
}

function viewOf(memory: ArrayBufferLike): Uint8Array {
  return new Uint8Array(memory, 0, memory.byteLength);
}
