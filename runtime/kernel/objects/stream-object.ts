import { ZX_STREAM_MODE_APPEND } from '../abi/append-mode.js';
import { invalid } from '../abi/arguments.js';
import {
  ZX_STREAM_SEEK_ORIGIN_CURRENT,
  ZX_STREAM_SEEK_ORIGIN_END,
  ZX_STREAM_SEEK_ORIGIN_START,
} from '../abi/constants.js';
import { ZxError } from '../abi/error.js';
import { ZX_ERR_INVALID_ARGS } from '../abi/status.js';
import type { Vectors } from '../abi/vectors.js';
import { allocateShared, isShared } from '../memory/allocation.js';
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
  /** The seek offset and the mode. */
  readonly header: SharedArrayBuffer;
}

// The fields. SEEK is first because `writeContentLocked` stores the new offset at index 0.
const SEEK = 0;
const MODE = 1;
const FIELD_COUNT = 2;

/** Takes the place of the seek offset in a write that does not move it. */
const UNUSED_SEEK = new Float64Array(1);

/** One thread's view of a stream, below handles and rights. The VMO's lock, if any, guards its state. */
export class StreamObject {
  static readonly kind = 'stream';

  readonly kind = StreamObject.kind;
  /** The option bits that the `writev` member accepts, each asking that one write to append. */
  readonly writeOptions: number;
  readonly #vmo: VmoObject;
  /** In ordinary memory until the stream itself is shared. */
  #fields: Float64Array;

  constructor(vmo: VmoObject, fields: Float64Array, writeOptions: number) {
    this.writeOptions = writeOptions;
    this.#vmo = vmo;
    this.#fields = fields;
  }

  static create(mode: number, vmo: VmoObject, seek: number, writeOptions: number): StreamObject {
    const fields = new Float64Array(FIELD_COUNT);
    // Adding 0 makes -0, which is valid for both, read back as 0.
    fields[SEEK] = seek + 0;
    fields[MODE] = mode + 0;
    return new StreamObject(vmo, fields, writeOptions);
  }

  static attach({ vmo, header, writeOptions }: StreamState): StreamObject {
    return new StreamObject(VmoObject.attach(vmo), new Float64Array(header), writeOptions);
  }

  share(): StreamState {
    const vmo = this.#vmo.share();
    if (!isShared(this.#fields.buffer)) {
      const fields = new Float64Array(allocateShared(this.#fields.byteLength));
      fields.set(this.#fields);
      this.#fields = fields;
    }
    const header = this.#fields.buffer as SharedArrayBuffer;
    return { kind: this.kind, writeOptions: this.writeOptions, vmo, header };
  }

  recover(threadId: number): boolean {
    return this.#vmo.recover(threadId);
  }

  /** Does not wait for the lock. */
  printableState(): object {
    const { seek, contentSize } = this.#getInfoLocked();
    return { appendMode: this.#appendsLocked(), seek, contentSize };
  }

  /** Reads at `at`, or else at the seek offset, which it then advances. */
  read(vectors: Vectors, total: number, at?: number): number {
    return this.#vmo.lock.hold(this, this.#readLocked, vectors, total, at);
  }

  /** Writes at the end if `append` or the mode asks for it, or else at the seek offset. */
  write(vectors: Vectors, total: number, append: boolean): number {
    if (total === 0) return 0;
    // `hold` would do for both, but with it a write is too long for V8 to inline into its caller.
    return this.#vmo.lock.isShared
      ? this.#vmo.lock.hold(this, this.#writeLocked, vectors, total, append)
      : this.#writeLocked(vectors, total, append);
  }

  writeAt(vectors: Vectors, total: number, offset: number): number {
    if (total === 0) return 0;
    return this.#vmo.lock.hold(this, this.#writeAtLocked, vectors, total, offset);
  }

  seek(whence: number, offset: number): number {
    if (!Number.isSafeInteger(offset)) throw invalid('offset', 'a safe integer', offset);
    return this.#vmo.exclusively(() => {
      const origin = this.#originLocked(whence);
      const target = origin + offset;
      if (target < 0 || target > Number.MAX_SAFE_INTEGER) {
        const fault = target < 0 ? 'gives a negative offset' : 'overflows';
        throw new ZxError(ZX_ERR_INVALID_ARGS, `seeking by ${offset} from ${origin} ${fault}`);
      }
      this.#fields[SEEK] = target;
      return target;
    });
  }

  getInfo(): StreamInfo {
    return this.#vmo.exclusively(() => this.#getInfoLocked());
  }

  getAppendMode(): boolean {
    return this.#vmo.exclusively(() => this.#appendsLocked());
  }

  setAppendMode(on: boolean): void {
    this.#vmo.exclusively(() => {
      this.#fields[MODE] = (this.#fields[MODE]! & ~ZX_STREAM_MODE_APPEND) | (on ? ZX_STREAM_MODE_APPEND : 0);
    });
  }

  #readLocked(vectors: Vectors, total: number, at: number | undefined): number {
    const count = this.#vmo.readContentLocked(at ?? this.#fields[SEEK]!, vectors, total);
    if (at === undefined) this.#fields[SEEK]! += count;
    return count;
  }

  #writeLocked(vectors: Vectors, total: number, append: boolean): number {
    const vmo = this.#vmo;
    const fields = this.#fields;
    const atEnd = append || (fields[MODE]! & ZX_STREAM_MODE_APPEND) !== 0;
    return vmo.writeContentLocked(atEnd ? vmo.contentSizeLocked : fields[SEEK]!, vectors, total, fields);
  }

  #writeAtLocked(vectors: Vectors, total: number, offset: number): number {
    return this.#vmo.writeContentLocked(offset, vectors, total, UNUSED_SEEK);
  }

  #appendsLocked(): boolean {
    return (this.#fields[MODE]! & ZX_STREAM_MODE_APPEND) !== 0;
  }

  #getInfoLocked(): StreamInfo {
    return {
      options: this.#fields[MODE]!,
      seek: this.#fields[SEEK]!,
      contentSize: this.#vmo.contentSizeLocked,
    };
  }

  #originLocked(whence: number): number {
    switch (whence) {
      case ZX_STREAM_SEEK_ORIGIN_START:
        return 0;
      case ZX_STREAM_SEEK_ORIGIN_CURRENT:
        return this.#fields[SEEK]!;
      case ZX_STREAM_SEEK_ORIGIN_END:
        return this.#vmo.contentSizeLocked;
      default:
        throw invalid('whence', 'one of the ZX_STREAM_SEEK_ORIGIN_ constants', whence);
    }
  }
}
