import { ZX_PROP_STREAM_MODE_APPEND } from '../abi/append-mode.js';
import { checkUint32, checkUnsigned, invalid } from '../abi/arguments.js';
import { ZX_PROP_NAME, ZX_PROP_VMO_CONTENT_SIZE } from '../abi/constants.js';
import { ZxError } from '../abi/error.js';
import { ZX_RIGHT_WRITE } from '../abi/rights.js';
import { ZX_ERR_NOT_SUPPORTED } from '../abi/status.js';
import { StreamObject } from '../objects/stream-object.js';
import { VmoObject } from '../objects/vmo-object.js';
import type { Capability } from './capability.js';

/** A string for `ZX_PROP_NAME`, and a number for every other property. */
export type PropertyValue = number | string;

/** How one property is read and written, once the handle is known to have `GET_PROPERTY` or `SET_PROPERTY`. */
export interface Property<Value extends PropertyValue = PropertyValue> {
  /** Throws INVALID_ARGS for a value that the property can never have. */
  check(value: Value): void;
  get(capability: Capability): Value;
  set(capability: Capability, value: Value): void;
}

const VALUE = "the property's value";

const name: Property<string> = {
  check(value) {
    if (typeof value !== 'string') throw invalid(VALUE, 'a string', value);
  },
  get: (capability) => capability.use(VmoObject).getName(),
  set: (capability, value) => capability.use(VmoObject).setName(value),
};

const contentSize: Property<number> = {
  check: (value) => checkUnsigned(VALUE, value),
  get: (capability) => capability.use(VmoObject).getContentSize(),
  set(capability, value) {
    // The kernel asks for this right, too, before it looks at the kind of object.
    capability.require(ZX_RIGHT_WRITE);
    capability.use(VmoObject).setContentSize(value);
  },
};

const appendMode: Property<number> = {
  check: (value) => checkUnsigned(VALUE, value, 0xff),
  get: (capability) => Number(capability.use(StreamObject).getAppendMode()),
  set: (capability, value) => capability.use(StreamObject).setAppendMode(value !== 0),
};

const PROPERTIES = new Map<number, Property>([
  [ZX_PROP_NAME, name],
  [ZX_PROP_VMO_CONTENT_SIZE, contentSize],
  [ZX_PROP_STREAM_MODE_APPEND, appendMode],
]);

/** Stands in for a property that does not exist. */
export function unsupportedProperty(id: number, reason: string): Property {
  const refuse = (): never => {
    throw new ZxError(ZX_ERR_NOT_SUPPORTED, `property ${id} ${reason}`);
  };
  return {
    check(value) {
      if (typeof value !== 'string') checkUnsigned(VALUE, value);
    },
    get: refuse,
    set: refuse,
  };
}

/** The property with this `ZX_PROP_` number. */
export function findProperty(id: number): Property {
  checkUint32('property', id);
  return PROPERTIES.get(id) ?? unsupportedProperty(id, 'is unknown');
}
