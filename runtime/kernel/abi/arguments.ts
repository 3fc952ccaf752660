// Checks of JavaScript values. Each throws INVALID_ARGS, and builds its message only on failure.
import { ZxError } from './error.js';
import { ZX_ERR_INVALID_ARGS } from './status.js';

/** Renders any value for a message without running the caller's code. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return value.length > 40 ? 'a long string' : JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) {
    return `an object (${Object.prototype.toString.call(value).slice('[object '.length, -1)})`;
  }
  return String(value);
}

/** Renders a set of bits for a message. */
export function hex(bits: number): string {
  return `0x${(bits >>> 0).toString(16)}`;
}

/** The error for an argument that is not what the call expects. */
export function invalid(name: string, expected: string, value: unknown): ZxError {
  return new ZxError(ZX_ERR_INVALID_ARGS, `${name} must be ${expected}, not ${describe(value)}`);
}

/** Accepts an integer from 0 to `max`. The default suits sizes and offsets. */
export function checkUnsigned(name: string, value: number, max: number = Number.MAX_SAFE_INTEGER): void {
  if (!Number.isInteger(value) || value < 0 || value > max) {
    throw invalid(name, `an integer from 0 to ${max}`, value);
  }
}

/** Accepts what fits Zircon's `uint32_t`. */
export function checkUint32(name: string, value: unknown): asserts value is number {
  checkUnsigned(name, value as number, 0xffff_ffff);
}

/** Accepts any combination of the bits in `known`. */
export function checkOptions(options: number, known: number, name: string = 'options'): void {
  if (typeof options === 'number' && (options & known) === options) return;
  if (known === 0) throw invalid(name, '0', options);
  checkUint32(name, options);
  throw new ZxError(ZX_ERR_INVALID_ARGS, `${name} has unknown bits ${hex(options & ~known)}`);
}

/** Accepts a usable `Uint8Array`. */
export function checkBytes(name: string, bytes: Uint8Array): void {
  if (!isUsable(bytes)) throw unusable(name, bytes);
}

/** Accepts an array of usable `Uint8Array`s, and returns their total length. */
export function measureVectors(vectors: readonly Uint8Array[]): number {
  // One non-empty vector is the usual case. Kept this short, V8 inlines it.
  if (Array.isArray(vectors) && vectors.length === 1) {
    const only: unknown = vectors[0];
    if (ArrayBuffer.isView(only) && only instanceof Uint8Array && only.length > 0) return only.length;
  }
  return measureAnyVectors(vectors);
}

function measureAnyVectors(vectors: readonly Uint8Array[]): number {
  if (!Array.isArray(vectors)) throw invalid('vectors', 'an array of Uint8Array', vectors);
  let total = 0;
  for (let index = 0; index < vectors.length; index++) {
    const vector: unknown = vectors[index];
    if (!isUsable(vector)) throw unusable(`vectors[${index}]`, vector);
    total += vector.length;
  }
  return total;
}

function isUsable(value: unknown): value is Uint8Array {
  return isUint8Array(value) && (value.length > 0 || !isDetached(value));
}

// `instanceof` would refuse arrays from another realm, such as a test runner's sandbox.
function isUint8Array(value: unknown): value is Uint8Array {
  if (!ArrayBuffer.isView(value)) return false;
  return value instanceof Uint8Array || (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}

// Node 20 has no `ArrayBuffer.prototype.detached`, but a detached array's methods throw.
function isDetached(bytes: Uint8Array): boolean {
  try {
    bytes.at(0);
    return false;
  } catch {
    return true;
  }
}

function unusable(name: string, value: unknown): ZxError {
  return isUint8Array(value)
    ? new ZxError(ZX_ERR_INVALID_ARGS, `${name} views a buffer that was detached or has shrunk`)
    : invalid(name, 'a Uint8Array', value);
}
