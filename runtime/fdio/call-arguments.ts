// Arguments that callers pass from habit with node:fs or C. Each is acted on or refused, never passed over.
import { checkUnsigned, describe, invalid } from '../kernel/abi/arguments.js';
import { ZxError } from '../kernel/abi/error.js';
import { ZX_ERR_INVALID_ARGS } from '../kernel/abi/status.js';
import { checkView } from '../kernel/abi/vectors.js';

/** An offset in the file. Null or -1, as in `node:fs`, stands for the current offset. */
export type Position = number | null;

/** The part of a buffer that `read` or `write` uses, and where in the file. */
export interface TransferOptions {
  /** Where the part starts in the buffer, in bytes. */
  offset?: number | null;
  /** Its length in bytes. By default, the rest of the buffer. */
  length?: number | null;
  /** With a position, the call is a `pread` or a `pwrite`. */
  position?: Position;
}

/** What may follow the buffer, as in `fs.readSync` and `fs.writeSync`. */
export type TransferArguments =
  [offset?: number | null, length?: number | null, position?: Position] | [options: TransferOptions];

/** The part of `buffer` that `rest` selects, as vectors, and the position. */
export function transferOf(buffer: ArrayBufferView, rest: TransferArguments): [ArrayBufferView[], Position?] {
  if (rest.length === 0 && ArrayBuffer.isView(buffer)) return [[buffer]];
  const [first] = rest;
  const isNamed = typeof first === 'object' && first !== null;
  if (isNamed && (Array.isArray(first) || ArrayBuffer.isView(first)))
    throw invalid('offset', 'a number', first);
  refuseExtra(rest.slice(isNamed ? 1 : 3));
  const { offset, length, position, ...others } = isNamed
    ? first
    : { offset: first, length: rest[1], position: rest[2] };
  refuseExtra(Object.keys(others));
  const bytes = checkView('buffer', buffer);
  const start = offset ?? 0;
  checkUnsigned('offset', start, bytes.length);
  const count = length ?? bytes.length - start;
  checkUnsigned('length', count, bytes.length - start);
  return [[bytes.subarray(start, start + count)], position];
}

/** The offset in the file that `position` names, or undefined for the current one. */
export function fileOffsetOf(position: Position | undefined): number | undefined {
  if (position === undefined || position === null || position === -1) return undefined;
  checkUnsigned('position', position);
  return position;
}

const OWNER_READS_AND_WRITES = 0o600;

/** Files have no permissions and one user, so a mode can be honoured only if it denies that user nothing. */
export function checkFileMode(mode: number | undefined): void {
  if (mode === undefined) return;
  checkUnsigned('mode', mode, 0o7777);
  if ((mode & OWNER_READS_AND_WRITES) !== OWNER_READS_AND_WRITES) {
    throw invalid('mode', 'one that lets the owner read and write, as files have no permissions', mode);
  }
}

/**
 * Refuses arguments beyond a call's last. The index and array that come with `element` in
 * `descriptors.forEach(fs.close, fs)` ask for nothing, and are let through.
 */
export function refuseExtra(extra: readonly unknown[], element?: unknown): void {
  const [index, array] = extra;
  if (element !== undefined && Array.isArray(array) && array[index as number] === element) return;
  const surplus = extra.find((value) => value !== undefined);
  if (surplus !== undefined) {
    throw new ZxError(
      ZX_ERR_INVALID_ARGS,
      `the call has no use for its extra argument, ${describe(surplus)}`,
    );
  }
}
