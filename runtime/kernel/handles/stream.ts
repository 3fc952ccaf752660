import { ZX_PROP_STREAM_MODE_APPEND, ZX_STREAM_MODE_APPEND } from '../abi/append-mode.js';
import { checkOptions, checkUnsigned } from '../abi/arguments.js';
import { ZX_INFO_STREAM, ZX_STREAM_MODE_READ, ZX_STREAM_MODE_WRITE } from '../abi/constants.js';
import { ZX_RIGHT_READ, ZX_RIGHT_WRITE } from '../abi/rights.js';
import type { Vectors } from '../abi/vectors.js';
import { type StreamInfo, StreamObject } from '../objects/stream-object.js';
import { VmoObject } from '../objects/vmo-object.js';
import { Capability } from './capability.js';
import { capabilityOf, Handle } from './handle.js';
import { unpack } from './sharing.js';
import { getInfo, readv, readvAt, seek, writev, writevAt } from './stream-calls.js';
import type { Vmo } from './vmo.js';

/** `DUPLICATE`, `TRANSFER`, `GET_PROPERTY`, `SET_PROPERTY`, `SIGNAL`, `WAIT` and `INSPECT`. */
const DEFAULT_RIGHTS = 0xd0c3;

// Assigned inside the class, the only place that can call its constructor.
let construct: (capability: Capability) => Stream;

/** A handle to a stream: a seek offset and a mode over a VMO. */
export class Stream extends Handle {
  // A copy of the object's, because options are checked first, even on a closed handle.
  readonly #writeOptions: number;

  static {
    construct = (capability) => new Stream(capability);
  }

  private constructor(capability: Capability) {
    super(capability);
    this.#writeOptions = capability.use(StreamObject).writeOptions;
  }

  /** Creates a stream on `vmo`. `options` combines `ZX_STREAM_MODE_` bits; `seek` is the first offset. */
  static create(options: number, vmo: Vmo, seek: number = 0): Stream {
    return zx_stream_create(options, vmo, seek);
  }

  /** Turns what `stream.share()` returned into a handle to the same stream, with the same rights. */
  static attach(shared: unknown): Stream {
    return new Stream(unpack(StreamObject, shared));
  }

  /** Whether `writev` appends. Duplicates share it. The setter takes its value by truthiness. */
  get appendMode(): boolean {
    return this.getProperty(ZX_PROP_STREAM_MODE_APPEND) !== 0;
  }

  set appendMode(on: boolean) {
    this.setProperty(ZX_PROP_STREAM_MODE_APPEND, on ? 1 : 0);
  }

  /**
   * Writes at the seek offset or, in append mode, atomically at the end. Returns how many bytes fitted.
   * The entry that created the stream decides which `options` it takes; the main entry takes only 0.
   */
  writev(options: number, vectors: Vectors): number {
    return writev(this, options, vectors, this.#writeOptions);
  }

  /** Writes at `offset`, whatever the mode, and leaves the seek offset alone. `options` must be 0. */
  writevAt(options: number, offset: number, vectors: Vectors): number {
    return writevAt(this, options, offset, vectors);
  }

  /** Reads from the seek offset up to the content size, and returns the count. `options` must be 0. */
  readv(options: number, vectors: Vectors): number {
    return readv(this, options, vectors);
  }

  /** Reads from `offset`, and leaves the seek offset alone. `options` must be 0. */
  readvAt(options: number, offset: number, vectors: Vectors): number {
    return readvAt(this, options, offset, vectors);
  }

  /** Moves the seek offset to `offset` from a `ZX_STREAM_SEEK_ORIGIN_`, and returns where it now is. */
  seek(whence: number, offset: number): number {
    return seek(this, whence, offset);
  }

  /** Returns the mode, the seek offset and the content size. Needs `INSPECT`. */
  getInfo(): StreamInfo {
    return getInfo(this, ZX_INFO_STREAM);
  }
}

/** Creates a stream on `vmo`. `options` combines `ZX_STREAM_MODE_` bits; `seek` is the first offset. */
export function zx_stream_create(options: number, vmo: Vmo, seek: number = 0): Stream {
  return createStream(options, vmo, seek, 0);
}

/** Creates a stream whose `writev` member accepts the bits in `writeOptions` as a request to append. */
export function createStream(mode: number, vmo: Vmo, seek: number, writeOptions: number): Stream {
  checkOptions(mode, ZX_STREAM_MODE_READ | ZX_STREAM_MODE_WRITE | ZX_STREAM_MODE_APPEND);
  checkUnsigned('seek', seek);
  const access =
    (mode & ZX_STREAM_MODE_READ ? ZX_RIGHT_READ : 0) | (mode & ZX_STREAM_MODE_WRITE ? ZX_RIGHT_WRITE : 0);
  const target = capabilityOf(vmo).use(
    VmoObject,
    access | (mode & ZX_STREAM_MODE_APPEND ? ZX_RIGHT_WRITE : 0),
  );
  const object = StreamObject.create(mode, target, seek, writeOptions);
  return construct(new Capability(object, DEFAULT_RIGHTS | access));
}
