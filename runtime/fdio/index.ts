// `zircon-stream/fdio`: POSIX file descriptors on streams, with no append state of their own.
export * from './constants.js';
export { type Errno, ErrnoError } from './errno.js';
export { FileSystem, type Stat } from './file-system.js';
