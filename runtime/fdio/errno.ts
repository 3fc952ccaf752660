import { ZxError, type ZxErrorCode } from '../kernel/abi/error.js';

const ERRNO_OF = {
  ZX_ERR_NOT_SUPPORTED: 'ENOTSUP',
  ZX_ERR_NO_MEMORY: 'ENOMEM',
  ZX_ERR_INVALID_ARGS: 'EINVAL',
  ZX_ERR_BAD_HANDLE: 'EBADF',
  ZX_ERR_WRONG_TYPE: 'ENOTSUP',
  ZX_ERR_OUT_OF_RANGE: 'EINVAL',
  ZX_ERR_BAD_STATE: 'EPIPE',
  ZX_ERR_TIMED_OUT: 'ETIMEDOUT',
  ZX_ERR_NOT_FOUND: 'ENOENT',
  ZX_ERR_ALREADY_EXISTS: 'EEXIST',
  ZX_ERR_UNAVAILABLE: 'EBUSY',
  ZX_ERR_ACCESS_DENIED: 'EACCES',
  ZX_ERR_FILE_BIG: 'EFBIG',
  ZX_ERR_NO_SPACE: 'ENOSPC',
} as const satisfies Record<ZxErrorCode, string>;

/** The name of an errno, such as `'EBADF'`. */
export type Errno = (typeof ERRNO_OF)[ZxErrorCode];

/** What every failed `FileSystem` call throws. Its `cause` is the `ZxError` behind it. */
export class ErrnoError extends Error {
  /** The errno by name. */
  readonly code: Errno;
  /** The call that failed, such as `'write'`. */
  readonly syscall: string;

  /** Translates a status to an errno as Fuchsia's fdio does. */
  constructor(syscall: string, cause: ZxError) {
    const code = ERRNO_OF[cause.code];
    super(`${cause.message.replace(cause.code, code)}, ${syscall}`, { cause });
    this.name = 'ErrnoError';
    this.code = code;
    this.syscall = syscall;
  }
}

/** Runs the body of the call named `name`, and turns its `ZxError` into an `ErrnoError`. */
export function syscall<Result>(name: string, body: () => Result): Result {
  try {
    return body();
  } catch (error) {
    throw error instanceof ZxError ? new ErrnoError(name, error) : error;
  }
}
