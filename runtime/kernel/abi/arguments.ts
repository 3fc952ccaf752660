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
