// `zircon-stream/legacy`: streams before RFC-0156. Appending is an option of each write.
import { ZX_PROP_STREAM_MODE_APPEND, ZX_STREAM_MODE_APPEND } from './kernel/abi/append-mode.js';
import { checkUint32 } from './kernel/abi/arguments.js';
import type { ZX_PROP_NAME } from './kernel/abi/constants.js';
import { ZxError } from './kernel/abi/error.js';
import { ZX_ERR_INVALID_ARGS } from './kernel/abi/status.js';
import { APPEND_OPTION, streamClassWith } from './kernel/handles/append-option.js';
import { getProperty, type Handle, setProperty } from './kernel/handles/handle.js';
import {
  findProperty,
  type Property,
  type PropertyValue,
  unsupportedProperty,
} from './kernel/handles/properties.js';
import { createStream, type Stream as CommonStream } from './kernel/handles/stream.js';
import type { Vmo } from './kernel/handles/vmo.js';

export * from './kernel/common-exports.js';
export { zx_stream_writev } from './kernel/handles/append-option.js';

const TOO_NEW = "is not in 'zircon-stream/legacy'; import from 'zircon-stream/transition' to use append mode";

/** The `writev` option that makes one write append. */
export const ZX_STREAM_APPEND = APPEND_OPTION;

/** Creates a stream whose `writev` takes `ZX_STREAM_APPEND`. `options` combines `MODE_READ` and `MODE_WRITE`. */
export function zx_stream_create(options: number, vmo: Vmo, seek: number = 0): Stream {
  checkUint32('options', options);
  if (options & ZX_STREAM_MODE_APPEND) {
    throw new ZxError(ZX_ERR_INVALID_ARGS, `ZX_STREAM_MODE_APPEND (4) ${TOO_NEW}`);
  }
  return createStream(options, vmo, seek, APPEND_OPTION);
}

/** A handle to a stream. The type is the same in every entry. */
export type Stream = CommonStream;
/** The class of streams, whose `create` is this entry's `zx_stream_create`. */
export const Stream: typeof CommonStream = streamClassWith(zx_stream_create);

/** Reads a `ZX_PROP_` property other than the append mode. Needs `GET_PROPERTY`. */
export function zx_object_get_property(handle: Handle, property: typeof ZX_PROP_NAME): string;
export function zx_object_get_property(handle: Handle, property: number): number;
export function zx_object_get_property(handle: Handle, property: number): PropertyValue {
  return getProperty(handle, findLegacyProperty(property));
}

/** Changes a `ZX_PROP_` property other than the append mode. Needs `SET_PROPERTY`. */
export function zx_object_set_property(handle: Handle, property: typeof ZX_PROP_NAME, value: string): void;
export function zx_object_set_property(handle: Handle, property: number, value: number): void;
export function zx_object_set_property(handle: Handle, property: number, value: PropertyValue): void {
  setProperty(handle, findLegacyProperty(property), value);
}

function findLegacyProperty(id: number): Property {
  return id === ZX_PROP_STREAM_MODE_APPEND ? unsupportedProperty(id, TOO_NEW) : findProperty(id);
}
