import { checkUint32, checkUnsigned, invalid } from '../kernel/abi/arguments.js';
import {
  Stream,
  Vmo,
  ZX_ERR_ALREADY_EXISTS,
  ZX_ERR_BAD_HANDLE,
  ZX_ERR_INVALID_ARGS,
  ZX_ERR_NOT_FOUND,
  ZX_ERR_NOT_SUPPORTED,
  ZX_RIGHT_READ,
  ZX_RIGHT_WRITE,
  ZX_VMO_UNBOUNDED,
  ZxError,
} from '../index.js';
import { checkStream } from '../kernel/handles/stream-calls.js';
import { F_GETFL, F_SETFL, O_APPEND, O_CREAT, O_EXCL, O_TRUNC } from './constants.js';
import { DescriptorTable } from './descriptor-table.js';
import { syscall } from './errno.js';
import { statusFlagsOf, streamModeOf } from './flags.js';

/** What `fstat` says of a file. */
export interface Stat {
  /** The length of the file in bytes. */
  size: number;
}

/**
 * An in-memory file system with POSIX calls. A file is one VMO and an open file description is one stream,
 * which alone knows the offset and whether to append. There are no directories: a path is just a name.
 */
export class FileSystem {
  readonly #files = new Map<string, Vmo>();
  readonly #descriptors = new DescriptorTable();

  /** Opens `path` with a combination of `O_` flags, and returns the lowest free descriptor. */
  open(path: string, flags: number): number {
    return syscall('open', () => {
      checkPath(path);
      const mode = streamModeOf(flags);
      const existing = this.#files.get(path);
      if (!existing && !(flags & O_CREAT)) throw notFound(path);
      if (existing && flags & O_CREAT && flags & O_EXCL) {
        throw new ZxError(ZX_ERR_ALREADY_EXISTS, `the file ${JSON.stringify(path)} exists`);
      }
      const vmo = existing ?? Vmo.create(0, ZX_VMO_UNBOUNDED);
      const stream = Stream.create(mode, vmo);
      if (flags & O_TRUNC) vmo.contentSize = 0;
      this.#files.set(path, vmo);
      return this.#descriptors.add({ stream, vmo });
    });
  }

  /**
   * Returns a descriptor for a stream from elsewhere, whose rights give the access mode. The descriptor owns
   * the handle: pass a duplicate to keep one.
   */
  adopt(stream: Stream): number {
    return syscall('adopt', () => {
      checkStream(stream, ZX_RIGHT_READ | ZX_RIGHT_WRITE);
      return this.#descriptors.add({ stream });
    });
  }

  /** Returns a second descriptor that shares the offset and `O_APPEND` of `fd`. */
  dup(fd: number): number {
    return syscall('dup', () => this.#descriptors.add(this.#descriptors.get(fd)));
  }

  /** Frees the descriptor, and closes its stream if no other descriptor shares it. */
  close(fd: number): void {
    syscall('close', () => this.#descriptors.remove(fd));
  }

  /** Removes the name. Descriptors that are open on the file keep working. */
  unlink(path: string): void {
    syscall('unlink', () => {
      checkPath(path);
      if (!this.#files.delete(path)) throw notFound(path);
    });
  }

  /** Reads from the current offset, and returns the count: 0 at the end of the file. */
  read(fd: number, buffer: Uint8Array): number {
    return syscall('read', () => this.#openFor('reading', fd).readv(0, [buffer]));
  }

  /** Like `read`, filling each vector in turn. */
  readv(fd: number, vectors: readonly Uint8Array[]): number {
    return syscall('readv', () => this.#openFor('reading', fd).readv(0, vectors));
  }

  /** Reads from `offset`, and leaves the current offset alone. */
  pread(fd: number, buffer: Uint8Array, offset: number): number {
    return syscall('pread', () => this.#openFor('reading', fd).readvAt(0, offset, [buffer]));
  }

  /** Writes at the current offset or, with `O_APPEND`, at the end, and returns the count. */
  write(fd: number, data: Uint8Array): number {
    return syscall('write', () => this.#openFor('writing', fd).writev(0, [data]));
  }

  /** Like `write`, with all the vectors in one atomic step. */
  writev(fd: number, vectors: readonly Uint8Array[]): number {
    return syscall('writev', () => this.#openFor('writing', fd).writev(0, vectors));
  }

  /** Writes at `offset` even with `O_APPEND`, as POSIX asks, and leaves the current offset alone. */
  pwrite(fd: number, data: Uint8Array, offset: number): number {
    return syscall('pwrite', () => this.#openFor('writing', fd).writevAt(0, offset, [data]));
  }

  /** Moves the offset from `SEEK_SET`, `SEEK_CUR` or `SEEK_END`, and returns where it now is. */
  lseek(fd: number, offset: number, whence: number): number {
    // The three SEEK_ constants equal Zircon's seek origins.
    return syscall('lseek', () => this.#descriptors.get(fd).stream.seek(whence, offset));
  }

  /** Cuts the file to `size`, or pads it with zeros. An adopted stream cannot do this. */
  ftruncate(fd: number, size: number): void {
    syscall('ftruncate', () => {
      const { stream, vmo } = this.#descriptors.get(fd);
      checkUnsigned('size', size);
      // Unlike a write, this is EINVAL on Linux; POSIX allows either.
      if (!(stream.rights & ZX_RIGHT_WRITE))
        throw new ZxError(ZX_ERR_INVALID_ARGS, notOpenFor('writing', fd));
      if (!vmo) throw new ZxError(ZX_ERR_NOT_SUPPORTED, 'only the server can truncate an adopted stream');
      vmo.contentSize = size;
    });
  }

  /** Describes the file. */
  fstat(fd: number): Stat {
    return syscall('fstat', () => ({ size: this.#descriptors.get(fd).stream.getInfo().contentSize }));
  }

  /**
   * `F_GETFL` returns the access mode and `O_APPEND`. `F_SETFL` takes `O_APPEND` from `flags`, ignores the
   * other bits, and returns 0.
   */
  fcntl(fd: number, command: number, flags?: number): number {
    return syscall('fcntl', () => {
      const { stream } = this.#descriptors.get(fd);
      if (command === F_GETFL) return statusFlagsOf(stream);
      if (command !== F_SETFL) throw invalid('command', 'F_GETFL or F_SETFL', command);
      checkUint32('flags', flags);
      stream.appendMode = (flags & O_APPEND) !== 0;
      return 0;
    });
  }

  // POSIX calls the wrong access mode EBADF, where the stream's own ACCESS_DENIED would give EACCES.
  #openFor(access: Access, fd: number): Stream {
    const { stream } = this.#descriptors.get(fd);
    if (stream.rights & (access === 'reading' ? ZX_RIGHT_READ : ZX_RIGHT_WRITE)) return stream;
    throw new ZxError(ZX_ERR_BAD_HANDLE, notOpenFor(access, fd));
  }
}

type Access = 'reading' | 'writing';

function notOpenFor(access: Access, fd: number): string {
  return `descriptor ${fd} is not open for ${access}`;
}

function checkPath(path: string): void {
  if (typeof path !== 'string' || path.includes('\0')) throw invalid('path', 'a string without NUL', path);
  if (path === '') throw notFound(path);
}

function notFound(path: string): ZxError {
  return new ZxError(ZX_ERR_NOT_FOUND, `there is no file ${JSON.stringify(path)}`);
}
