// `zircon-stream`: streams after RFC-0156. Appending is a mode of the stream, and `writev` has no options.
export * from './common.js';
export { ZX_PROP_STREAM_MODE_APPEND, ZX_STREAM_MODE_APPEND } from './append-mode.js';
export { zx_object_get_property, zx_object_set_property } from './handle.js';
export { zx_stream_writev } from './stream-calls.js';
export { Stream, zx_stream_create } from './stream.js';
export { writevAppending } from './writev-appending.js';
