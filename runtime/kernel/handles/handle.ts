/// <reference lib="esnext.disposable" preserve="true" />
import { checkUint32, checkUnsigned, hex } from '../abi/arguments.js';
import { badHandle, Capability } from './capability.js';
import { ZxError } from '../abi/error.js';
import { findProperty, type Property } from './properties.js';
import { ZX_RIGHT_DUPLICATE, ZX_RIGHT_SAME_RIGHTS } from '../abi/rights.js';
import { pack, type SharedHandle } from './sharing.js';
import { ZX_ERR_INVALID_ARGS } from '../abi/status.js';

// Assigned inside the class, the only place that can see a handle's private field.
// It gives null for a closed handle, and undefined for any other value.
let peek: (value: unknown) => Capability | null | undefined;

/** A reference to a VMO or a stream, with the rights that say what its holder may do. */
export abstract class Handle {
  // Cleared by `close`, so that a closed handle keeps no memory alive.
  #capability: Capability | null;

  static {
    peek = (value) =>
      typeof value === 'object' && value !== null && #capability in value ? value.#capability : undefined;
  }

  protected constructor(capability: Capability) {
    if (!(capability instanceof Capability)) {
      throw new ZxError(ZX_ERR_INVALID_ARGS, 'handles come from create() and attach(), not from new');
    }
    this.#capability = capability;
  }

  /** Whether the handle is open: false after `close` or `replace`. It needs no right, and never throws. */
  get isValid(): boolean {
    return peek(this) instanceof Capability;
  }

  /** The handle's `ZX_RIGHT_` bits. */
  get rights(): number {
    return capabilityOf(this).rights;
  }

  /** Returns a second handle to the same object, with a subset of the rights. Needs `DUPLICATE`. */
  duplicate(rights: number): this {
    return zx_handle_duplicate(this, rights);
  }

  /** Trades this handle for one with a subset of the rights. Closes this one even if it fails. */
  replace(rights: number): this {
    return zx_handle_replace(this, rights);
  }

  /** Closes the handle. The object lives on while another handle or a stream refers to it. */
  close(): void {
    capabilityOf(this);
    this.#capability = null;
  }

  /** Closes the handle if it is still open, for `using`. */
  [Symbol.dispose](): void {
    this.#capability = null;
  }

  /** Reads a `ZX_PROP_` property. Needs `GET_PROPERTY`. */
  getProperty(property: number): number {
    return zx_object_get_property(this, property);
  }

  /** Changes a `ZX_PROP_` property. Needs `SET_PROPERTY`. */
  setProperty(property: number, value: number): void {
    zx_object_set_property(this, property, value);
  }

  /** Returns a value that `attach` turns into a handle on any thread. This handle stays open. */
  share(): SharedHandle {
    return pack(capabilityOf(this));
  }
}

/** Whether `value` is a handle, open or closed. A proxy for one is not. */
export function isHandle(value: unknown): boolean {
  return peek(value) !== undefined;
}

/** What an open handle holds. Any other value is BAD_HANDLE. */
export function capabilityOf(handle: Handle): Capability {
  const capability = peek(handle);
  if (capability === undefined || capability === null) throw badHandle(handle, capability === null);
  return capability;
}

/** Returns a second handle to the same object, with a subset of the rights. Needs `DUPLICATE`. */
export function zx_handle_duplicate<Kind extends Handle>(handle: Kind, rights: number): Kind {
  return derive(handle, rights, ZX_RIGHT_DUPLICATE);
}

/** Trades a handle for one with a subset of the rights. Closes `handle` even if it fails. */
export function zx_handle_replace<Kind extends Handle>(handle: Kind, rights: number): Kind {
  try {
    return derive(handle, rights, 0);
  } finally {
    if (peek(handle)) handle.close();
  }
}

/** Closes a handle. Closing it again is `BAD_HANDLE`. */
export function zx_handle_close(handle: Handle): void {
  capabilityOf(handle);
  handle.close();
}

/** Reads a `ZX_PROP_` property. Needs `GET_PROPERTY`. */
export function zx_object_get_property(handle: Handle, property: number): number {
  return findProperty(property).get(capabilityOf(handle));
}

/** Changes a `ZX_PROP_` property. Needs `SET_PROPERTY`. */
export function zx_object_set_property(handle: Handle, property: number, value: number): void {
  setProperty(handle, findProperty(property), value);
}

/** Checks `value`, then the handle, then sets the property. */
export function setProperty(handle: Handle, property: Property, value: number): void {
  checkUnsigned("the property's value", value, property.max);
  property.set(capabilityOf(handle), value);
}

function derive<Kind extends Handle>(handle: Kind, rights: number, needed: number): Kind {
  checkUint32('rights', rights);
  const source = capabilityOf(handle);
  source.require(needed);
  const granted = rights === ZX_RIGHT_SAME_RIGHTS ? source.rights : rights;
  if ((granted & ~source.rights) !== 0) {
    throw new ZxError(
      ZX_ERR_INVALID_ARGS,
      `rights ${hex(rights)} are neither a subset of ${hex(source.rights)} nor ZX_RIGHT_SAME_RIGHTS alone`,
    );
  }
  const SameKind = handle.constructor as new (capability: Capability) => Kind;
  return new SameKind(new Capability(source.object, granted));
}
