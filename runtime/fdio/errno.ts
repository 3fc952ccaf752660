import { ZxError, type ZxErrorCode } from '../kernel/abi/error.js';
import { nodeBuiltin } from '../kernel/host/node-builtin.js';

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

const LINUX_NUMBERS: Record<Errno, number> = {
  ENOENT: 2,
  EBADF: 9,
  ENOMEM: 12,
  EACCES: 13,
  EBUSY: 16,
  EEXIST: 17,
  EINVAL: 22,
  EFBIG: 27,
  ENOSPC: 28,
  EPIPE: 32,
  ENOTSUP: 95,
  ETIMEDOUT: 110,
};

/** What every failed `FileSystem` call throws. Its `cause` is the `ZxError` behind it. */
export class ErrnoError extends Error {
  /** The errno by name. */
  readonly code: Errno;
  /** The errno as the negative number that `node:fs` gives on this system. Outside Node it is Linux's. */
  readonly errno: number;
  /** The call that failed, such as `'write'`. */
  readonly syscall: string;
  /** The path, if the call takes one. */
  declare readonly path?: string;

  /** Translates a status to an errno as Fuchsia's fdio does. */
  constructor(syscall: string, cause: ZxError, path?: string) {
    const code = ERRNO_OF[cause.code];
    super(`${cause.message.replace(cause.code, code)}, ${syscall}`, { cause });
    this.name = 'ErrnoError';
    this.code = code;
    this.errno = numberOf(code);
    this.syscall = syscall;
    if (typeof path === 'string') this.path = path;
  }
}

/** Runs the body of the call named `name`, and turns its `ZxError` into an `ErrnoError`. */
export function syscall<Result>(name: string, body: () => Result, path?: string): Result {
  try {
    return body();
  } catch (error) {
    throw error instanceof ZxError ? new ErrnoError(name, error, path) : error;
  }
}

type SystemError = [errno: number, [code: string, message: string]];

interface NodeUtil {
  getSystemErrorMap(): Iterable<SystemError>;
}

let systemErrors: SystemError[] | undefined;

function numberOf(code: Errno): number {
  systemErrors ??= [...(nodeBuiltin<NodeUtil>('node:util')?.getSystemErrorMap() ?? [])];
  return systemErrors.find(([, [name]]) => name === code)?.[0] ?? -LINUX_NUMBERS[code];
}
