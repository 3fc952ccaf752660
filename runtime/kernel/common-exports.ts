// The exports that RFC-0156 leaves alone, and so every entry has.
export * from './abi/constants.js';
export * from './abi/rights.js';
export * from './abi/status.js';
export { ZxError, type ZxErrorCode, type ZxStatus } from './abi/error.js';
export { currentThreadId } from './host/thread-id.js';
export { Handle, zx_handle_close, zx_handle_duplicate, zx_handle_replace } from './handles/handle.js';
export type { SharedHandle } from './handles/sharing.js';
export {
  zx_object_get_info,
  zx_stream_readv,
  zx_stream_readv_at,
  zx_stream_seek,
  zx_stream_writev_at,
} from './handles/stream-functions.js';
export type { StreamInfo } from './objects/stream-object.js';
export {
  Vmo,
  zx_vmo_create,
  zx_vmo_get_size,
  zx_vmo_get_stream_size,
  zx_vmo_read,
  zx_vmo_set_size,
  zx_vmo_set_stream_size,
  zx_vmo_write,
} from './handles/vmo.js';
