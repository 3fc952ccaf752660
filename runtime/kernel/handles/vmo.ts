import { checkOptions, checkUnsigned } from '../abi/arguments.js';
import { ZX_PROP_VMO_CONTENT_SIZE, ZX_VMO_RESIZABLE, ZX_VMO_UNBOUNDED } from '../abi/constants.js';
import { ZxError } from '../abi/error.js';
import { ZX_RIGHT_NONE, ZX_RIGHT_READ, ZX_RIGHT_RESIZE, ZX_RIGHT_WRITE } from '../abi/rights.js';
import { ZX_ERR_INVALID_ARGS } from '../abi/status.js';
import { checkView } from '../abi/vectors.js';
import { VmoObject } from '../objects/vmo-object.js';
import { Capability } from './capability.js';
import { capabilityOf, Handle } from './handle.js';
import { unpack } from './sharing.js';

/** Every right but `RESIZE`. */
const DEFAULT_RIGHTS = 0xd0ef;

/** A handle to a VMO: a block of memory with a size, and a content size that is no larger. */
export class Vmo extends Handle {
  /**
   * Creates a zeroed VMO whose content size is `size` and whose size is that rounded up to a page.
   * `options` is 0, `ZX_VMO_RESIZABLE` or `ZX_VMO_UNBOUNDED`.
   */
  static create(size: number, options: number = 0): Vmo {
    checkUnsigned('size', size);
    checkOptions(options, ZX_VMO_RESIZABLE | ZX_VMO_UNBOUNDED);
    if (options === (ZX_VMO_RESIZABLE | ZX_VMO_UNBOUNDED)) {
      throw new ZxError(ZX_ERR_INVALID_ARGS, 'a VMO cannot be both ZX_VMO_RESIZABLE and ZX_VMO_UNBOUNDED');
    }
    const object = VmoObject.create(size, options);
    return new Vmo(new Capability(object, DEFAULT_RIGHTS | resizeRight(object)));
  }

  /** Turns what `vmo.share()` returned into a handle to the same VMO, with the same rights. */
  static attach(shared: unknown): Vmo {
    return new Vmo(unpack(VmoObject, shared));
  }

  /** The size in bytes, a multiple of `ZX_PAGE_SIZE`. */
  get size(): number {
    return zx_vmo_get_size(this);
  }

  /** Where streams stop reading and start appending. Changing it zeroes all past the smaller value. */
  get contentSize(): number {
    return this.getProperty(ZX_PROP_VMO_CONTENT_SIZE);
  }

  set contentSize(size: number) {
    this.setProperty(ZX_PROP_VMO_CONTENT_SIZE, size);
  }

  /** The content size under its newer name. Reading it needs no right, and setting it only `WRITE`. */
  get streamSize(): number {
    return zx_vmo_get_stream_size(this);
  }

  set streamSize(size: number) {
    zx_vmo_set_stream_size(this, size);
  }

  /** Fills `buffer` from `offset`, ignoring the content size, and returns its length in bytes. Needs `READ`. */
  read(buffer: ArrayBufferView, offset: number): number {
    return zx_vmo_read(this, buffer, offset);
  }

  /** Writes `data` at `offset`, ignoring the content size, and returns its length in bytes. Needs `WRITE`. */
  write(data: ArrayBufferView, offset: number): number {
    return zx_vmo_write(this, data, offset);
  }

  /** Resizes a resizable VMO, and sets its content size to `size`. Needs `WRITE` and `RESIZE`. */
  setSize(size: number): void {
    zx_vmo_set_size(this, size);
  }
}

/** Creates a zeroed VMO. See {@link Vmo.create}. */
export function zx_vmo_create(size: number, options: number = 0): Vmo {
  return Vmo.create(size, options);
}

/** Fills `buffer` from `offset`, ignoring the content size, and returns its length in bytes. Needs `READ`. */
export function zx_vmo_read(vmo: Vmo, buffer: ArrayBufferView, offset: number): number {
  const bytes = checkView('buffer', buffer);
  checkUnsigned('offset', offset);
  return capabilityOf(vmo).use(VmoObject, ZX_RIGHT_READ).read(bytes, offset);
}

/** Writes `data` at `offset`, ignoring the content size, and returns its length in bytes. Needs `WRITE`. */
export function zx_vmo_write(vmo: Vmo, data: ArrayBufferView, offset: number): number {
  const bytes = checkView('data', data);
  checkUnsigned('offset', offset);
  return capabilityOf(vmo).use(VmoObject, ZX_RIGHT_WRITE).write(bytes, offset);
}

/** Returns the VMO's size in bytes. Needs no right. */
export function zx_vmo_get_size(vmo: Vmo): number {
  return capabilityOf(vmo).use(VmoObject).getSize();
}

/** Resizes a resizable VMO, and sets its content size to `size`. Needs `WRITE` and `RESIZE`. */
export function zx_vmo_set_size(vmo: Vmo, size: number): void {
  checkUnsigned('size', size);
  const capability = capabilityOf(vmo);
  const object = capability.use(VmoObject, ZX_RIGHT_WRITE);
  capability.require(resizeRight(object));
  object.setSize(size);
}

/** Returns the VMO's content size. Needs no right. */
export function zx_vmo_get_stream_size(vmo: Vmo): number {
  return capabilityOf(vmo).use(VmoObject).getContentSize();
}

/** Sets the VMO's content size, and zeroes all past the smaller value. Needs `WRITE`. */
export function zx_vmo_set_stream_size(vmo: Vmo, size: number): void {
  checkUnsigned('size', size);
  capabilityOf(vmo).use(VmoObject, ZX_RIGHT_WRITE).setContentSize(size);
}

function resizeRight(object: VmoObject): number {
  return object.resizable ? ZX_RIGHT_RESIZE : ZX_RIGHT_NONE;
}
