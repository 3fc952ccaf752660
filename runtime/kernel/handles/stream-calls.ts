// The calls on an existing stream. Each checks its arguments, then the handle, its kind and its rights.
import { checkOptions, checkUint32, checkUnsigned, measureVectors } from '../abi/arguments.js';
import { ZX_INFO_STREAM } from '../abi/constants.js';
import { ZxError } from '../abi/error.js';
import { capabilityOf } from './handle.js';
import { ZX_RIGHT_INSPECT, ZX_RIGHT_NONE, ZX_RIGHT_READ, ZX_RIGHT_WRITE } from '../abi/rights.js';
import { ZX_ERR_INVALID_ARGS, ZX_ERR_NOT_SUPPORTED } from '../abi/status.js';
import { type StreamInfo, StreamObject } from '../objects/stream-object.js';
import type { Stream } from './stream.js';

/**
 * Writes at the seek offset or, in append mode, atomically at the end, and returns how many bytes fitted.
 * `options` must be 0. Needs `WRITE`.
 */
export function zx_stream_writev(stream: Stream, options: number, vectors: readonly Uint8Array[]): number {
  return writev(stream, options, vectors, 0);
}

/** A `writev` that accepts the option bits in `accepted`, each as a request to append. */
export function writev(
  stream: Stream,
  options: number,
  vectors: readonly Uint8Array[],
  accepted: number,
): number {
  if (options !== 0 && options !== accepted) refuseWriteOptions(options, accepted);
  const total = measureVectors(vectors);
  const object = capabilityOf(stream).writableStream ?? checkStream(stream, ZX_RIGHT_WRITE);
  return object.write(vectors, total, options !== 0);
}

function refuseWriteOptions(options: number, accepted: number): void {
  if (options === 1) {
    throw new ZxError(
      ZX_ERR_INVALID_ARGS,
      'writev no longer takes ZX_STREAM_APPEND (1). Create the stream with ZX_STREAM_MODE_APPEND, or set ' +
        'stream.appendMode, and pass 0; `npx zircon-stream migrate` rewrites callers',
    );
  }
  checkOptions(options, accepted);
}

/** Writes at `offset`, whatever the mode, and leaves the seek offset alone. `options` must be 0. */
export function zx_stream_writev_at(
  stream: Stream,
  options: number,
  offset: number,
  vectors: readonly Uint8Array[],
): number {
  const total = checkTransfer(options, vectors, offset);
  return capabilityOf(stream).use(StreamObject, ZX_RIGHT_WRITE).writeAt(vectors, total, offset);
}

/** Reads from the seek offset up to the content size, and returns the count. `options` must be 0. */
export function zx_stream_readv(stream: Stream, options: number, vectors: readonly Uint8Array[]): number {
  const total = checkTransfer(options, vectors, 0);
  return capabilityOf(stream).use(StreamObject, ZX_RIGHT_READ).read(vectors, total);
}

/** Reads from `offset`, and leaves the seek offset alone. `options` must be 0. */
export function zx_stream_readv_at(
  stream: Stream,
  options: number,
  offset: number,
  vectors: readonly Uint8Array[],
): number {
  const total = checkTransfer(options, vectors, offset);
  return capabilityOf(stream).use(StreamObject, ZX_RIGHT_READ).read(vectors, total, offset);
}

function checkTransfer(options: number, vectors: readonly Uint8Array[], offset: number): number {
  checkOptions(options, 0);
  checkUnsigned('offset', offset);
  return measureVectors(vectors);
}

/**
 * Moves the seek offset to `offset` from a `ZX_STREAM_SEEK_ORIGIN_`, and returns where it now is.
 * Needs `READ` or `WRITE`, which is checked before the arguments.
 */
export function zx_stream_seek(stream: Stream, whence: number, offset: number): number {
  return checkStream(stream, ZX_RIGHT_READ | ZX_RIGHT_WRITE).seek(whence, offset);
}

/** Accepts an open stream that has at least one of `anyRights`, and returns its object. */
export function checkStream(stream: Stream, anyRights: number): StreamObject {
  const capability = capabilityOf(stream);
  const object = capability.use(StreamObject, ZX_RIGHT_NONE);
  capability.requireAny(anyRights);
  return object;
}

/** Returns a stream's mode, seek offset and content size. `topic` is `ZX_INFO_STREAM`. Needs `INSPECT`. */
export function zx_object_get_info(stream: Stream, topic: number): StreamInfo {
  checkUint32('topic', topic);
  const capability = capabilityOf(stream);
  if (topic !== ZX_INFO_STREAM) throw new ZxError(ZX_ERR_NOT_SUPPORTED, `info topic ${topic} is unknown`);
  return capability.use(StreamObject, ZX_RIGHT_INSPECT).getInfo();
}
