import { checkUint32, hex, invalid } from '../abi/arguments.js';
import { ZX_HANDLE_INVALID, type ZX_PROP_NAME } from '../abi/constants.js';
import { ZxError } from '../abi/error.js';
import {
  ZX_RIGHT_DUPLICATE,
  ZX_RIGHT_GET_PROPERTY,
  ZX_RIGHT_SAME_RIGHTS,
  ZX_RIGHT_SET_PROPERTY,
} from '../abi/rights.js';
import { ZX_ERR_INVALID_ARGS } from '../abi/status.js';
import { currentThreadId, MAX_THREAD_ID } from '../host/thread-id.js';
import { badHandle, Capability } from './capability.js';
import { INSPECT, type Inspector, printHandle } from './printing.js';
import { findProperty, type Property, type PropertyValue } from './properties.js';
import { pack, type SharedHandle } from './sharing.js';

// What `using` needs. The compiler's own library has it only from TypeScript 5.2 on, and only if asked.
declare global {
  interface SymbolConstructor {
    readonly dispose: unique symbol;
    readonly asyncDispose: unique symbol;
  }
  interface Disposable {
    [Symbol.dispose](): void;
  }
  interface AsyncDisposable {
    [Symbol.asyncDispose](): PromiseLike<void>;
  }
}

/**
 * What `value` holds: null if it is a closed handle, and undefined if it is no handle. Assigned inside the
 * class, the only place that can see the private field.
 */
let heldBy: (value: unknown) => Capability | null | undefined;

/** A reference to a VMO or a stream, with the rights that say what its holder may do. */
export abstract class Handle {
  // Cleared by `close`, so that a closed handle keeps no memory alive.
  #capability: Capability | null;

  static {
    heldBy = (value) =>
      typeof value === 'object' && value !== null && #capability in value ? value.#capability : undefined;
    // Defined here so that the hook stays out of the declarations.
    Object.defineProperty(this.prototype, INSPECT, {
      configurable: true,
      writable: true,
      value(this: Handle, ...inspector: Inspector): string {
        return printHandle(this.constructor.name, heldBy(this), ...inspector);
      },
    });
  }

  protected constructor(capability: Capability) {
    if (!(capability instanceof Capability)) {
      throw new ZxError(ZX_ERR_INVALID_ARGS, 'handles come from create() and attach(), not from new');
    }
    this.#capability = capability;
  }

  /** Whether the handle is open: false after `close` or `replace`. It needs no right, and never throws. */
  get isValid(): boolean {
    return heldBy(this) instanceof Capability;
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
    checkOpen(this);
    this.#capability = null;
  }

  /** Closes the handle if it is still open, for `using`. */
  [Symbol.dispose](): void {
    this.#capability = null;
  }

  /** Reads a `ZX_PROP_` property: a string for the name, and otherwise a number. Needs `GET_PROPERTY`. */
  getProperty(property: typeof ZX_PROP_NAME): string;
  getProperty(property: number): number;
  getProperty(property: number): PropertyValue {
    return zx_object_get_property(this, property);
  }

  /** Changes a `ZX_PROP_` property. Needs `SET_PROPERTY`. */
  setProperty(property: typeof ZX_PROP_NAME, value: string): void;
  setProperty(property: number, value: number): void;
  setProperty(property: number, value: PropertyValue): void {
    setProperty(this, findProperty(property), value);
  }

  /**
   * Returns a value that `attach` turns into a handle on any thread. This handle stays open. The first call
   * moves the VMO to shared memory.
   */
  share(): SharedHandle {
    return pack(capabilityOf(this));
  }

  /**
   * Frees the VMO's lock if the thread `threadId` ended while holding it, and returns whether it had. An
   * append that the thread left unfinished is dropped. Call this only once the thread has ended.
   */
  recover(threadId: number): boolean {
    if (!Number.isInteger(threadId) || threadId < 0 || threadId > MAX_THREAD_ID) {
      throw invalid('threadId', "a worker's id, read while the worker was running", threadId);
    }
    if (threadId === currentThreadId()) throw invalid('threadId', 'that of another thread', threadId);
    return capabilityOf(this).object.recover(threadId);
  }
}

/** Whether `value` is a handle, open or closed. A proxy for one is not. */
export function isHandle(value: unknown): boolean {
  return heldBy(value) !== undefined;
}

/** What an open handle holds. Any other value is BAD_HANDLE. */
export function capabilityOf(handle: Handle): Capability {
  const capability = heldBy(handle);
  if (capability === undefined || capability === null) throw badHandle(handle, capability === null);
  return capability;
}

/** Returns a second handle to the same object, with a subset of the rights. Needs `DUPLICATE`. */
export function zx_handle_duplicate<Kind extends Handle>(handle: Kind, rights: number): Kind {
  return copyWithRights(handle, rights, ZX_RIGHT_DUPLICATE);
}

/** Trades a handle for one with a subset of the rights. Closes `handle` even if it fails. */
export function zx_handle_replace<Kind extends Handle>(handle: Kind, rights: number): Kind {
  try {
    return copyWithRights(handle, rights, 0);
  } finally {
    if (heldBy(handle)) handle.close();
  }
}

/** Closes a handle. Closing it again is `BAD_HANDLE`; closing `ZX_HANDLE_INVALID` does nothing. */
export function zx_handle_close(handle: Handle | typeof ZX_HANDLE_INVALID): void {
  if (handle === ZX_HANDLE_INVALID) return;
  checkOpen(handle);
  handle.close();
}

/** Reads a `ZX_PROP_` property: a string for the name, and otherwise a number. Needs `GET_PROPERTY`. */
export function zx_object_get_property(handle: Handle, property: typeof ZX_PROP_NAME): string;
export function zx_object_get_property(handle: Handle, property: number): number;
export function zx_object_get_property(handle: Handle, property: number): PropertyValue {
  return getProperty(handle, findProperty(property));
}

/** Changes a `ZX_PROP_` property. Needs `SET_PROPERTY`. */
export function zx_object_set_property(handle: Handle, property: typeof ZX_PROP_NAME, value: string): void;
export function zx_object_set_property(handle: Handle, property: number, value: number): void;
export function zx_object_set_property(handle: Handle, property: number, value: PropertyValue): void {
  setProperty(handle, findProperty(property), value);
}

/** As in the kernel, the right is checked before whether the property exists or suits the object. */
export function getProperty(handle: Handle, property: Property): PropertyValue {
  const capability = capabilityOf(handle);
  capability.require(ZX_RIGHT_GET_PROPERTY);
  return property.get(capability);
}

/** Checks `value`, and then goes in the order of `getProperty`. */
export function setProperty(handle: Handle, property: Property, value: PropertyValue): void {
  property.check(value);
  const capability = capabilityOf(handle);
  capability.require(ZX_RIGHT_SET_PROPERTY);
  property.set(capability, value);
}

function checkOpen(handle: Handle): void {
  capabilityOf(handle);
}

function copyWithRights<Kind extends Handle>(handle: Kind, rights: number, neededRights: number): Kind {
  checkUint32('rights', rights);
  const source = capabilityOf(handle);
  source.require(neededRights);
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
