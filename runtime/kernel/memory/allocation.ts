// Obtains zeroed shared memory from the system. Every refusal is NO_MEMORY.
import { MAX_VMO_SIZE } from '../abi/constants.js';
import { ZxError } from '../abi/error.js';
import { ZX_ERR_NO_MEMORY } from '../abi/status.js';

/** Allocates memory that cannot grow. */
export function allocate(size: number): SharedArrayBuffer {
  return obtain(size, () => new SharedArrayBuffer(size));
}

/** Allocates memory with the address space to grow, in place, to the largest VMO. */
export function reserve(size: number): SharedArrayBuffer {
  return obtain(size, () => new SharedArrayBuffer(size, { maxByteLength: MAX_VMO_SIZE }));
}

/** Grows what `reserve` returned. */
export function grow(memory: SharedArrayBuffer, size: number): void {
  obtain(size - memory.byteLength, () => {
    memory.grow(size);
    return memory;
  });
}

function obtain(size: number, request: () => SharedArrayBuffer): SharedArrayBuffer {
  try {
    const memory = request();
    showToCollector(memory, size);
    return memory;
  } catch (cause) {
    throw new ZxError(ZX_ERR_NO_MEMORY, `the system refused shared memory for ${size} bytes`, { cause });
  }
}

/** Large enough that the allocator maps a buffer afresh, and so never touches it. */
const BALLAST_SIZE = 32 << 20;
const ballast = new WeakMap<SharedArrayBuffer, ArrayBuffer>();
let unseen = 0;

// V8 leaves shared memory out when it decides to collect, so dead VMOs would pile up by the gigabyte.
// It does count ordinary buffers, so every so many bytes one of those is tied to the memory's lifetime.
function showToCollector(memory: SharedArrayBuffer, size: number): void {
  unseen += size;
  if (unseen < BALLAST_SIZE) return;
  unseen = 0;
  ballast.set(memory, new ArrayBuffer(BALLAST_SIZE));
}
