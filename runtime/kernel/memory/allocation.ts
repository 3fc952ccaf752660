// Obtains zeroed memory from the system, ordinary or shared. Every refusal is NO_MEMORY.
import { MAX_VMO_SIZE } from '../abi/constants.js';
import { ZxError } from '../abi/error.js';
import { ZX_ERR_NO_MEMORY, ZX_ERR_NOT_SUPPORTED } from '../abi/status.js';

const GROWABLE = { maxByteLength: MAX_VMO_SIZE };

/** Allocates ordinary memory that cannot grow. */
export function allocate(size: number): ArrayBuffer {
  return orNoMemory(size, () => new ArrayBuffer(size));
}

/** Allocates ordinary memory with the address space to grow in place, if the engine can do that. */
export function reserve(size: number): ArrayBuffer {
  return orNoMemory(size, () => new ArrayBuffer(size, GROWABLE));
}

/** Allocates memory for several threads. If `growable`, it has the address space to grow in place. */
export function allocateShared(size: number, growable: boolean = false): SharedArrayBuffer {
  if (typeof SharedArrayBuffer === 'undefined') {
    throw new ZxError(
      ZX_ERR_NOT_SUPPORTED,
      'share() needs SharedArrayBuffer, which a page has only when it is cross-origin isolated',
    );
  }
  const memory = orNoMemory(size, () =>
    addBallast(new SharedArrayBuffer(size, growable ? GROWABLE : undefined), size),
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
  orNoMemory(added, () => {
    if ('grow' in memory) memory.grow(size);
    else memory.resize(size);
    addBallast(memory, added);
  });
  return true;
}

/** Whether `value` is shared memory, of this realm or another. */
export function isShared(value: unknown): value is SharedArrayBuffer {
  return Object.prototype.toString.call(value) === '[object SharedArrayBuffer]';
}

function orNoMemory<Result>(size: number, request: () => Result): Result {
  try {
    return request();
  } catch (cause) {
    throw new ZxError(ZX_ERR_NO_MEMORY, `the system refused memory for ${size} bytes`, { cause });
  }
}

/** Large enough that the allocator maps a buffer afresh, and so never touches it. */
const BALLAST_SIZE = 32 << 20;
const ballast = new WeakMap<ArrayBufferLike, ArrayBuffer>();
let bytesSinceBallast = 0;

// V8 does not count shared memory or growth when it decides to collect garbage, so dead VMOs would pile up by
// the gigabyte. It does count ordinary buffers. So for every 32 MiB that it misses, an unused buffer of that
// size is kept for as long as the memory lives.
function addBallast<Memory extends ArrayBufferLike>(memory: Memory, size: number): Memory {
  bytesSinceBallast += size;
  if (bytesSinceBallast >= BALLAST_SIZE) {
    bytesSinceBallast = 0;
    ballast.set(memory, new ArrayBuffer(BALLAST_SIZE));
  }
  return memory;
}
