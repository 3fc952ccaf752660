export type { TransferOptions } from './call-arguments.js';
export * from './constants.js';
export { type Errno, ErrnoError } from './errno.js';
export { FileSystem, type Stat } from './file-system.js';
