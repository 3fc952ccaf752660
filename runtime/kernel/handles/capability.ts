import { describe } from '../abi/arguments.js';
import { ZxError } from '../abi/error.js';
import * as rightsByName from '../abi/rights.js';
import { ZX_ERR_ACCESS_DENIED, ZX_ERR_BAD_HANDLE, ZX_ERR_WRONG_TYPE } from '../abi/status.js';
import type { StreamObject } from '../objects/stream-object.js';
import type { VmoObject } from '../objects/vmo-object.js';

/** What a handle can refer to. */
export type KernelObject = VmoObject | StreamObject;

/** The class of one kind of object. */
export interface ObjectClass<Target extends KernelObject> {
  attach(state: never): Target;
  readonly kind: string;
}

/** What an open handle holds: an object, and what may be done to it. */
export class Capability {
  readonly object: KernelObject;
  readonly rights: number;
  /** The object, if it is a stream and may be written: `writev`'s checks, made once. */
  readonly writableStream: StreamObject | undefined;

  constructor(object: KernelObject, rights: number) {
    this.object = object;
    this.rights = rights;
    this.writableStream =
      object.kind === 'stream' && rights & rightsByName.ZX_RIGHT_WRITE ? object : undefined;
  }

  /** Returns the object, after checking its kind and then that all of `rights` are held. */
  use<Target extends KernelObject>(
    type: ObjectClass<Target>,
    rights: number = rightsByName.ZX_RIGHT_NONE,
  ): Target {
    const { object } = this;
    if (object.kind !== type.kind) throw wrongType(type.kind, object.kind);
    this.require(rights);
    return object as Target;
  }

  require(rights: number): void {
    if ((this.rights & rights) !== rights) throw accessDenied(rights & ~this.rights, 'and');
  }

  requireAny(rights: number): void {
    if ((this.rights & rights) === 0) throw accessDenied(rights, 'or');
  }
}

/** The error for a value that holds no capability. */
export function badHandle(value: unknown, closed: boolean): ZxError {
  const reason = closed ? 'the handle is closed' : `expected a handle, not ${describe(value)}`;
  return new ZxError(ZX_ERR_BAD_HANDLE, reason);
}

/** The error for a handle to another kind of object. */
export function wrongType(expected: string, actual: string): ZxError {
  return new ZxError(ZX_ERR_WRONG_TYPE, `the call needs a ${expected}, but the handle is to a ${actual}`);
}

/** The names of the `ZX_RIGHT_` constants whose bits are in `rights`. */
export function namesOfRights(rights: number): string[] {
  return Object.entries(rightsByName)
    .flatMap(([name, bit]) => (rights & bit ? [name] : []))
    .sort();
}

function accessDenied(missing: number, conjunction: string): ZxError {
  return new ZxError(
    ZX_ERR_ACCESS_DENIED,
    `the handle needs ${namesOfRights(missing).join(` ${conjunction} `)}`,
  );
}
