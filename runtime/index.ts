// `zircon-stream`: streams after RFC-0156. Appending is a mode of the stream, and `writev` has no options.
export * from './kernel/common-exports.js';
export { ZX_PROP_STREAM_MODE_APPEND, ZX_STREAM_MODE_APPEND } from './kernel/abi/append-mode.js';
export { zx_object_get_property, zx_object_set_property } from './kernel/handles/handle.js';
export { zx_stream_writev } from './kernel/handles/stream-functions.js';
export { Stream, zx_stream_create } from './kernel/handles/stream.js';
export { writevAppending } from './kernel/handles/writev-appending.js';
