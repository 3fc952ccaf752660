import { checkUint32, checkUnsigned, invalid } from '../kernel/abi/arguments.js';
import { ZX_VMO_UNBOUNDED } from '../kernel/abi/constants.js';
import { ZxError } from '../kernel/abi/error.js';
import { ZX_RIGHT_READ, ZX_RIGHT_WRITE } from '../kernel/abi/rights.js';
import {
  ZX_ERR_ALREADY_EXISTS,
  ZX_ERR_BAD_HANDLE,
  ZX_ERR_FILE_BIG,
  ZX_ERR_INVALID_ARGS,
  ZX_ERR_NOT_FOUND,
  ZX_ERR_NOT_SUPPORTED,
  ZX_ERR_OUT_OF_RANGE,
} from '../kernel/abi/status.js';
import type { Vectors } from '../kernel/abi/vectors.js';
import { checkStream } from '../kernel/handles/stream-calls.js';
import { Stream } from '../kernel/handles/stream.js';
import { Vmo } from '../kernel/handles/vmo.js';
import {
  checkFileMode,
  fileOffsetOf,
  type Position,
  refuseExtra,
  type TransferArguments,
  transferOf,
} from './call-arguments.js';
import { F_GETFL, F_SETFL, O_APPEND, O_CREAT, O_EXCL, O_TRUNC } from './constants.js';
import { DescriptorTable, type OpenFile } from './descriptor-table.js';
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

  /**
   * Opens `path` with a combination of `O_` flags, and returns the lowest free descriptor. A `mode` must let
   * the owner read and write.
   */
  open(path: string, flags: number, mode?: number): number;
  open(path: string, flags: number, mode?: number, ...extra: unknown[]): number {
    const open = (): number => {
      refuseExtra(extra);
      checkPath(path);
      if (mode !== undefined) checkUint32('mode', mode);
      const streamMode = streamModeOf(flags);
      const existing = this.#files.get(path);
      if (!existing && !(flags & O_CREAT)) throw notFound(path);
      if (existing && flags & O_CREAT && flags & O_EXCL) {
        throw new ZxError(ZX_ERR_ALREADY_EXISTS, `the file ${JSON.stringify(path)} exists`);
      }
      // As in POSIX, the mode is only that of a new file.
      if (!existing) checkFileMode(mode);
      const vmo = existing ?? Vmo.create(0, ZX_VMO_UNBOUNDED);
      const stream = Stream.create(streamMode, vmo);
      if (flags & O_TRUNC) vmo.contentSize = 0;
      this.#files.set(path, vmo);
      return this.#descriptors.add({ stream, vmo });
    };
    return syscall('open', open, path);
  }

  /**
   * Returns a descriptor for a stream from elsewhere, whose rights give the access mode. The descriptor owns
   * the handle: pass a duplicate to keep one.
   */
  adopt(stream: Stream): number;
  adopt(stream: Stream, ...extra: unknown[]): number {
    return syscall('adopt', () => {
      refuseExtra(extra, stream);
      checkStream(stream, ZX_RIGHT_READ | ZX_RIGHT_WRITE);
      return this.#descriptors.add({ stream });
    });
  }

  /** Returns a second descriptor that shares the offset and `O_APPEND` of `fd`. */
  dup(fd: number): number;
  dup(fd: number, ...extra: unknown[]): number {
    return this.#onFile('dup', fd, extra, (file) => this.#descriptors.add(file));
  }

  /** Frees the descriptor, and closes its stream if no other descriptor shares it. */
  close(fd: number): void;
  close(fd: number, ...extra: unknown[]): void {
    this.#onFile('close', fd, extra, () => this.#descriptors.remove(fd));
  }

  /** Removes the name. Descriptors that are open on the file keep working. */
  unlink(path: string): void;
  unlink(path: string, ...extra: unknown[]): void {
    const unlink = (): void => {
      refuseExtra(extra, path);
      checkPath(path);
      if (!this.#files.delete(path)) throw notFound(path);
    };
    syscall('unlink', unlink, path);
  }

  /**
   * Reads from the current offset, and returns the count: 0 at the end of the file. An offset, a length and a
   * position may follow, as in `fs.readSync`.
   */
  read(fd: number, buffer: ArrayBufferView, ...rest: TransferArguments): number {
    return syscall('read', () => readFrom(this.#openFor('reading', fd), ...transferOf(buffer, rest)));
  }

  /** Like `read`, filling each vector in turn. */
  readv(fd: number, vectors: Vectors, position?: Position): number;
  readv(fd: number, vectors: Vectors, position?: Position, ...extra: unknown[]): number {
    return this.#onFile('readv', fd, extra, () => readFrom(this.#openFor('reading', fd), vectors, position));
  }

  /** Reads from `offset`, and leaves the current offset alone. */
  pread(fd: number, buffer: ArrayBufferView, offset: number): number;
  pread(fd: number, buffer: ArrayBufferView, offset: number, ...extra: unknown[]): number {
    return this.#onFile('pread', fd, extra, () => this.#openFor('reading', fd).readvAt(0, offset, [buffer]));
  }

  /**
   * Writes at the current offset or, with `O_APPEND`, at the end, and returns the count. An offset, a length
   * and a position may follow, as in `fs.writeSync`.
   */
  write(fd: number, data: ArrayBufferView, ...rest: TransferArguments): number {
    return syscall('write', () => {
      const stream = this.#openFor('writing', fd);
      return rest.length === 0 && ArrayBuffer.isView(data)
        ? writeTo(stream, [data])
        : writeTo(stream, ...transferOf(data, rest));
    });
  }

  /** Like `write`, with all the vectors in one atomic step. */
  writev(fd: number, vectors: Vectors, position?: Position): number;
  writev(fd: number, vectors: Vectors, position?: Position, ...extra: unknown[]): number {
    return this.#onFile('writev', fd, extra, () => writeTo(this.#openFor('writing', fd), vectors, position));
  }

  /** Writes at `offset` even with `O_APPEND`, as POSIX asks, and leaves the current offset alone. */
  pwrite(fd: number, data: ArrayBufferView, offset: number): number;
  pwrite(fd: number, data: ArrayBufferView, offset: number, ...extra: unknown[]): number {
    return this.#onFile('pwrite', fd, extra, () => {
      const stream = this.#openFor('writing', fd);
      checkUnsigned('offset', offset);
      return writeTo(stream, [data], offset);
    });
  }

  /** Moves the offset from `SEEK_SET`, `SEEK_CUR` or `SEEK_END`, and returns where it now is. */
  lseek(fd: number, offset: number, whence: number): number;
  lseek(fd: number, offset: number, whence: number, ...extra: unknown[]): number {
    // The three SEEK_ constants equal Zircon's seek origins.
    return this.#onFile('lseek', fd, extra, ({ stream }) => stream.seek(whence, offset));
  }

  /** Cuts the file to `size`, or pads it with zeros. An adopted stream cannot do this. */
  ftruncate(fd: number, size: number): void;
  ftruncate(fd: number, size: number, ...extra: unknown[]): void {
    this.#onFile('ftruncate', fd, extra, ({ stream, vmo }) => {
      checkUnsigned('size', size);
      // Unlike a write, this is EINVAL on Linux; POSIX allows either.
      if (!(stream.rights & ZX_RIGHT_WRITE))
        throw new ZxError(ZX_ERR_INVALID_ARGS, notOpenFor('writing', fd));
      if (!vmo) throw new ZxError(ZX_ERR_NOT_SUPPORTED, 'only the server can truncate an adopted stream');
      if (size > vmo.size)
        throw new ZxError(ZX_ERR_FILE_BIG, `size ${size} is above that of the largest file`);
      vmo.contentSize = size;
    });
  }

  /** Describes the file. */
  fstat(fd: number): Stat;
  fstat(fd: number, ...extra: unknown[]): Stat {
    return this.#onFile('fstat', fd, extra, ({ stream }) => ({ size: stream.getInfo().contentSize }));
  }

  /**
   * `F_GETFL` returns the access mode and `O_APPEND`, whatever `flags` is, as in POSIX. `F_SETFL` takes
   * `O_APPEND` from `flags`, leaves the other bits as they are, and returns 0.
   */
  fcntl(fd: number, command: number, flags?: number): number;
  fcntl(fd: number, command: number, flags?: number, ...extra: unknown[]): number {
    return this.#onFile('fcntl', fd, extra, ({ stream }) => {
      if (command === F_GETFL) return statusFlagsOf(stream);
      if (command !== F_SETFL) throw invalid('command', 'F_GETFL or F_SETFL', command);
      checkUint32('flags', flags);
      stream.appendMode = (flags & O_APPEND) !== 0;
      return 0;
    });
  }

  /** Runs the call `name` on an open descriptor, if it was given no `extra` argument. */
  #onFile<Result>(name: string, fd: number, extra: unknown[], body: (file: OpenFile) => Result): Result {
    return syscall(name, () => {
      const file = this.#descriptors.get(fd);
      refuseExtra(extra, fd);
      return body(file);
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

function readFrom(stream: Stream, vectors: Vectors, position?: Position): number {
  const offset = fileOffsetOf(position);
  return offset === undefined ? stream.readv(0, vectors) : stream.readvAt(0, offset, vectors);
}

function writeTo(stream: Stream, vectors: Vectors, position?: Position): number {
  const offset = fileOffsetOf(position);
  try {
    return offset === undefined ? stream.writev(0, vectors) : stream.writevAt(0, offset, vectors);
  } catch (cause) {
    if (!(cause instanceof ZxError && cause.status === ZX_ERR_OUT_OF_RANGE)) throw cause;
    throw new ZxError(ZX_ERR_FILE_BIG, 'the write starts past the largest size of this file', { cause });
  }
}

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
