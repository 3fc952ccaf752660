// The function form of each call on an existing stream.
import type { Vectors } from '../abi/vectors.js';
import type { StreamInfo } from '../objects/stream-object.js';
import { getInfo, readv, readvAt, seek, writev, writevAt } from './stream-calls.js';
import type { Stream } from './stream.js';

/**
 * Writes at the seek offset or, in append mode, atomically at the end, and returns how many bytes fitted.
 * `options` must be 0. Needs `WRITE`.
 */
export function zx_stream_writev(stream: Stream, options: number, vectors: Vectors): number {
  return writev(stream, options, vectors, 0);
}

/** Writes at `offset`, whatever the mode, and leaves the seek offset alone. `options` must be 0. */
export function zx_stream_writev_at(
  stream: Stream,
  options: number,
  offset: number,
  vectors: Vectors,
): number {
  return writevAt(stream, options, offset, vectors);
}

/** Reads from the seek offset up to the content size, and returns the count. `options` must be 0. */
export function zx_stream_readv(stream: Stream, options: number, vectors: Vectors): number {
  return readv(stream, options, vectors);
}

/** Reads from `offset`, and leaves the seek offset alone. `options` must be 0. */
export function zx_stream_readv_at(
  stream: Stream,
  options: number,
  offset: number,
  vectors: Vectors,
): number {
  return readvAt(stream, options, offset, vectors);
}

/**
 * Moves the seek offset to `offset` from a `ZX_STREAM_SEEK_ORIGIN_`, and returns where it now is.
 * Needs `READ` or `WRITE`, which is checked before the arguments.
 */
export function zx_stream_seek(stream: Stream, whence: number, offset: number): number {
  return seek(stream, whence, offset);
}

/** Returns a stream's mode, seek offset and content size. `topic` is `ZX_INFO_STREAM`. Needs `INSPECT`. */
export function zx_object_get_info(stream: Stream, topic: number): StreamInfo {
  return getInfo(stream, topic);
}
