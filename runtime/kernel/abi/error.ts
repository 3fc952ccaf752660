import * as statuses from './status.js';

/** The name of a status, such as `'ZX_ERR_INVALID_ARGS'`. */
export type ZxErrorCode = keyof typeof statuses;

/** The number of a status: one of the `ZX_ERR_` constants. */
export type ZxStatus = (typeof statuses)[ZxErrorCode];

/** What every failed call throws. */
export class ZxError extends Error {
  /** The status as a number, to compare with the `ZX_ERR_` constants. */
  readonly status: number;
  /** The status by name. */
  readonly code: ZxErrorCode;

  /** The message is the status's name followed by `reason`. */
  constructor(status: ZxStatus, reason: string, options?: { cause?: unknown }) {
    const code = codeOf(status);
    super(`${code}: ${reason}`, options);
    this.name = 'ZxError';
    this.status = status;
    this.code = code;
  }
}

function codeOf(status: number): ZxErrorCode {
  const code = (Object.keys(statuses) as ZxErrorCode[]).find((name) => statuses[name] === status);
  if (code === undefined) throw new RangeError(`${status} is not one of the ZX_ERR_ constants`);
  return code;
}
