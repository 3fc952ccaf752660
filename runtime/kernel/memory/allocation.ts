// Obtains zeroed memory from the system, ordinary or shared. Every refusal is NO_MEMORY.
import { MAX_VMO_SIZE } from '../abi/constants.js';
import { ZxError } from '../abi/error.js';
import { ZX_ERR_NO_MEMORY, ZX_ERR_NOT_SUPPORTED } from '../abi/status.js';

const TO_THE_LARGEST_VMO = { maxByteLength: MAX_VMO_SIZE };

/** Allocates ordinary memory that cannot grow. */
export function allocate(size: number): ArrayBuffer {
  return obtain(size, () => new ArrayBuffer(size));
}

/** Allocates ordinary memory with the address space to grow in place, if the engine can do that. */
export function reserve(size: number): ArrayBuffer {
  return obtain(size, () => new ArrayBuffer(size, TO_THE_LARGEST_VMO));
}

/** Allocates memory for several threads. If `growable`, it has the address space to grow in place. */
export function allocateShared(size: number, growable: boolean = false): SharedArrayBuffer {
  if (typeof SharedArrayBuffer === 'undefined') {
    throw new ZxError(
      ZX_ERR_NOT_SUPPORTED,
      'share() needs SharedArrayBuffer, which a page has only when it is cross-origin isolated',
    );
  }
  const memory = obtain(size, () =>
    showToCollector(new SharedArrayBuffer(size, growable ? TO_THE_LARGEST_VMO : undefined), size),
  );
  if (growable && !memory.growable) {
    throw new ZxError(
      ZX_ERR_NOT_SUPPORTED,
      'this engine cannot grow shared memory; share a VMO of fixed size',
    );
  }
  return memory;
}

/** Grows `memory` to `size` without moving it. Returns false if it has no reservation for that. */
export function growInPlace(memory: ArrayBufferLike, size: number): boolean {
  if (!(size <= memory.maxByteLength)) return false;
  const added = size - memory.byteLength;
  obtain(added, () => {
    if ('grow' in memory) memory.grow(size);
    else memory.resize(size);
    showToCollector(memory, added);
  });
  return true;
}

/** Whether `value` is shared memory, of this realm or another. */
export function isShared(value: unknown): value is SharedArrayBuffer {
  return Object.prototype.toString.call(value) === '[object SharedArrayBuffer]';
}

function obtain<Result>(size: number, request: () => Result): Result {
  try {
    return request();
  } catch (cause) {
    throw new ZxError(ZX_ERR_NO_MEMORY, `the system refused memory for ${size} bytes`, { cause });
  }
}

/** Large enough that the allocator maps a buffer afresh, and so never touches it. */
const BALLAST_SIZE = 32 << 20;
const ballast = new WeakMap<ArrayBufferLike, ArrayBuffer>();
let unseen = 0;

// V8 leaves shared memory and growth out when it decides to collect, so dead VMOs would pile up by the
// gigabyte. It does count new ordinary buffers, so every so many bytes one is tied to the memory's lifetime.
function showToCollector<Memory extends ArrayBufferLike>(memory: Memory, size: number): Memory {
  unseen += size;
  if (unseen >= BALLAST_SIZE) {
    unseen = 0;
    ballast.set(memory, new ArrayBuffer(BALLAST_SIZE));
  }
  return memory;
}
