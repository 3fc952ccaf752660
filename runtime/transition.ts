// `zircon-stream/transition`: streams after the RFC's first change, with both the option and the mode.
import { APPEND_OPTION, streamClassWith } from './kernel/handles/append-option.js';
import { createStream, type Stream as CommonStream } from './kernel/handles/stream.js';
import type { Vmo } from './kernel/handles/vmo.js';

export * from './kernel/common-exports.js';
export { ZX_PROP_STREAM_MODE_APPEND, ZX_STREAM_MODE_APPEND } from './kernel/abi/append-mode.js';
export { zx_stream_writev } from './kernel/handles/append-option.js';
export { zx_object_get_property, zx_object_set_property } from './kernel/handles/handle.js';
export { writevAppending } from './kernel/handles/writev-appending.js';

/**
 * The `writev` option that makes one write append.
 *
 * @deprecated Create the stream with `ZX_STREAM_MODE_APPEND`, or set `stream.appendMode`, and pass 0.
 * `npx zircon-stream migrate` rewrites callers.
 */
export const ZX_STREAM_APPEND = APPEND_OPTION;

/** Creates a stream whose `writev` takes `ZX_STREAM_APPEND`. `options` combines `ZX_STREAM_MODE_` bits. */
export function zx_stream_create(options: number, vmo: Vmo, seek: number = 0): Stream {
  return createStream(options, vmo, seek, APPEND_OPTION);
}

/** A handle to a stream. The type is the same in every entry. */
export type Stream = CommonStream;
/** The class of streams, whose `create` is this entry's `zx_stream_create`. */
export const Stream: typeof CommonStream = streamClassWith(zx_stream_create);
