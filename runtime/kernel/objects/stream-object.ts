import { ZX_STREAM_MODE_APPEND } from '../abi/append-mode.js';
import { invalid } from '../abi/arguments.js';
import {
  ZX_STREAM_SEEK_ORIGIN_CURRENT,
  ZX_STREAM_SEEK_ORIGIN_END,
  ZX_STREAM_SEEK_ORIGIN_START,
} from '../abi/constants.js';
import { ZxError } from '../abi/error.js';
import { allocate } from '../memory/allocation.js';
import { ZX_ERR_INVALID_ARGS } from '../abi/status.js';
import { VmoObject, type VmoState } from './vmo-object.js';

/** What `getInfo` says of a stream, all taken at one instant. */
export interface StreamInfo {
  /** The `ZX_STREAM_MODE_` bits it was created with, the append bit showing the current mode. */
  options: number;
  /** The seek offset. */
  seek: number;
  /** The content size of its VMO. */
  contentSize: number;
}

/** All that a thread needs to reach a stream. It survives `postMessage`. */
export interface StreamState {
  readonly kind: 'stream';
  readonly vmo: VmoState;
  readonly writeOptions: number;
  /** The seek offset as a float64, then the mode as an int32. */
  readonly header: SharedArrayBuffer;
}

const MODE_OFFSET = Float64Array.BYTES_PER_ELEMENT;

/** One thread's view of a stream, below handles and rights. The VMO's lock guards its state. */
export class StreamObject {
  static readonly kind = 'stream';

  readonly kind = StreamObject.kind;
  /** The option bits that the `writev` member accepts, each asking that one write to append. */
  readonly writeOptions: number;
  readonly #vmo: VmoObject;
  readonly #seek: Float64Array<SharedArrayBuffer>;
  readonly #mode: Int32Array;

  constructor(vmo: VmoObject, header: SharedArrayBuffer, writeOptions: number) {
    this.writeOptions = writeOptions;
    this.#vmo = vmo;
    this.#seek = new Float64Array(header, 0, 1);
    this.#mode = new Int32Array(header, MODE_OFFSET, 1);
  }

  static create(mode: number, vmo: VmoObject, seek: number, writeOptions: number): StreamObject {
    const stream = new StreamObject(vmo, allocate(MODE_OFFSET + Int32Array.BYTES_PER_ELEMENT), writeOptions);
    stream.#seek[0] = Math.abs(seek); // -0 is a valid offset, but should read back as 0.
    stream.#mode[0] = mode;
    return stream;
  }

  static attach({ vmo, header, writeOptions }: StreamState): StreamObject {
    return new StreamObject(VmoObject.attach(vmo), header, writeOptions);
  }

  share(): StreamState {
    const { kind, writeOptions } = this;
    return { kind, writeOptions, vmo: this.#vmo.share(), header: this.#seek.buffer };
  }

  /** Reads at `at`, or else at the seek offset, which it then advances. */
  read(vectors: readonly Uint8Array[], total: number, at?: number): number {
    const vmo = this.#vmo;
    vmo.lock.acquire();
    try {
      const count = vmo.readContentLocked(at ?? this.#seek[0]!, vectors, total);
      if (at === undefined) this.#seek[0]! += count;
      return count;
    } finally {
      vmo.lock.release();
    }
  }

  /** Writes at the end if `append` or the mode asks for it, or else at the seek offset. */
  write(vectors: readonly Uint8Array[], total: number, append: boolean): number {
    if (total === 0) return 0;
    const vmo = this.#vmo;
    vmo.lock.acquire();
    try {
      const atEnd = append || (this.#mode[0]! & ZX_STREAM_MODE_APPEND) !== 0;
      const offset = atEnd ? vmo.contentSizeLocked : this.#seek[0]!;
      const count = vmo.writeContentLocked(offset, vectors, total);
      this.#seek[0] = offset + count;
      return count;
    } finally {
      vmo.lock.release();
    }
  }

  writeAt(vectors: readonly Uint8Array[], total: number, offset: number): number {
    if (total === 0) return 0;
    const vmo = this.#vmo;
    vmo.lock.acquire();
    try {
      return vmo.writeContentLocked(offset, vectors, total);
    } finally {
      vmo.lock.release();
    }
  }

  seek(whence: number, offset: number): number {
    if (!Number.isSafeInteger(offset)) throw invalid('offset', 'a safe integer', offset);
    return this.#vmo.lock.hold(() => {
      const origin = this.#originLocked(whence);
      const target = origin + offset;
      if (target < 0 || target > Number.MAX_SAFE_INTEGER) {
        const fault = target < 0 ? 'gives a negative offset' : 'overflows';
        throw new ZxError(ZX_ERR_INVALID_ARGS, `seeking by ${offset} from ${origin} ${fault}`);
      }
      this.#seek[0] = target;
      return target;
    });
  }

  getInfo(): StreamInfo {
    return this.#vmo.lock.hold(() => ({
      options: this.#mode[0]!,
      seek: this.#seek[0]!,
      contentSize: this.#vmo.contentSizeLocked,
    }));
  }

  getAppendMode(): boolean {
    return this.#vmo.lock.hold(() => (this.#mode[0]! & ZX_STREAM_MODE_APPEND) !== 0);
  }

  setAppendMode(on: boolean): void {
    this.#vmo.lock.hold(() => {
      this.#mode[0] = (this.#mode[0]! & ~ZX_STREAM_MODE_APPEND) | (on ? ZX_STREAM_MODE_APPEND : 0);
    });
  }

  #originLocked(whence: number): number {
    switch (whence) {
      case ZX_STREAM_SEEK_ORIGIN_START:
        return 0;
      case ZX_STREAM_SEEK_ORIGIN_CURRENT:
        return this.#seek[0]!;
      case ZX_STREAM_SEEK_ORIGIN_END:
        return this.#vmo.contentSizeLocked;
      default:
        throw invalid('whence', 'one of the ZX_STREAM_SEEK_ORIGIN_ constants', whence);
    }
  }
}
