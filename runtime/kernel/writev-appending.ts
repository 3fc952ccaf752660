import { ZX_PROP_STREAM_MODE_APPEND } from './append-mode.js';
import { measureVectors } from './arguments.js';
import { zx_object_get_property, zx_object_set_property } from './handle.js';
import { zx_stream_writev } from './stream-calls.js';
import type { Stream } from './stream.js';

/**
 * Writes `vectors` and returns the count. If `append` is truthy and append mode is off, the mode is on for
 * this one write; otherwise this is `writev(0, vectors)`. Appending needs both property rights, and is not
 * atomic on a stream that several threads share.
 */
export function writevAppending(stream: Stream, append: boolean, vectors: readonly Uint8Array[]): number {
  // Bad vectors are reported ahead of a bad handle, as `writev` reports them.
  if (append) measureVectors(vectors);
  if (!append || zx_object_get_property(stream, ZX_PROP_STREAM_MODE_APPEND) !== 0) {
    return zx_stream_writev(stream, 0, vectors);
  }
  zx_object_set_property(stream, ZX_PROP_STREAM_MODE_APPEND, 1);
  try {
    return zx_stream_writev(stream, 0, vectors);
  } finally {
    zx_object_set_property(stream, ZX_PROP_STREAM_MODE_APPEND, 0);
  }
}
