import { ZX_PROP_STREAM_MODE_APPEND } from '../abi/append-mode.js';
import { checkUint32 } from '../abi/arguments.js';
import type { Capability } from './capability.js';
import { ZX_PROP_VMO_CONTENT_SIZE } from '../abi/constants.js';
import { ZxError } from '../abi/error.js';
import { ZX_RIGHT_GET_PROPERTY, ZX_RIGHT_SET_PROPERTY, ZX_RIGHT_WRITE } from '../abi/rights.js';
import { ZX_ERR_NOT_SUPPORTED } from '../abi/status.js';
import { StreamObject } from '../objects/stream-object.js';
import { VmoObject } from '../objects/vmo-object.js';

/** How one property is read and written. Its values are the integers from 0 to `max`. */
export interface Property {
  readonly max: number;
  get(capability: Capability): number;
  set(capability: Capability, value: number): void;
}

const contentSize: Property = {
  max: Number.MAX_SAFE_INTEGER,
  get: (capability) => capability.use(VmoObject, ZX_RIGHT_GET_PROPERTY).getContentSize(),
  set: (capability, value) =>
    capability.use(VmoObject, ZX_RIGHT_SET_PROPERTY | ZX_RIGHT_WRITE).setContentSize(value),
};

const appendMode: Property = {
  max: 0xff,
  get: (capability) => Number(capability.use(StreamObject, ZX_RIGHT_GET_PROPERTY).getAppendMode()),
  set: (capability, value) => capability.use(StreamObject, ZX_RIGHT_SET_PROPERTY).setAppendMode(value !== 0),
};

/** Stands in for a property that does not exist. As in the kernel, a missing right is reported first. */
export function unsupportedProperty(id: number, reason: string): Property {
  const refuse = (capability: Capability, right: number): never => {
    capability.require(right);
    throw new ZxError(ZX_ERR_NOT_SUPPORTED, `property ${id} ${reason}`);
  };
  return {
    max: Number.MAX_SAFE_INTEGER,
    get: (capability) => refuse(capability, ZX_RIGHT_GET_PROPERTY),
    set: (capability) => refuse(capability, ZX_RIGHT_SET_PROPERTY),
  };
}

/** The property with this `ZX_PROP_` number. */
export function findProperty(id: number): Property {
  checkUint32('property', id);
  if (id === ZX_PROP_STREAM_MODE_APPEND) return appendMode;
  return id === ZX_PROP_VMO_CONTENT_SIZE ? contentSize : unsupportedProperty(id, 'is unknown');
}
