// What the two older entries share: `writev` with the option that RFC-0156 removes.
import type { Vectors } from '../abi/vectors.js';
import { writev } from './stream-calls.js';
import { Stream } from './stream.js';

/** The value of `ZX_STREAM_APPEND`. */
export const APPEND_OPTION = 1;

/**
 * Writes at the seek offset or, with `ZX_STREAM_APPEND` or in append mode, atomically at the end, and
 * returns how many bytes fitted. Needs `WRITE`.
 */
export function zx_stream_writev(stream: Stream, options: number, vectors: Vectors): number {
  return writev(stream, options, vectors, APPEND_OPTION);
}

/** `Stream` with another `create`. It is no subclass: one prototype makes `instanceof` hold both ways. */
export function streamClassWith(create: typeof Stream.create): typeof Stream {
  const base = Stream as unknown as new () => Stream;
  const variant = Object.setPrototypeOf(function Stream() {
    return new base();
  }, base) as typeof Stream;
  return Object.assign(variant, { prototype: Stream.prototype, create });
}
