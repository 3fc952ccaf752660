// Translates between POSIX flags and a stream's mode and rights.
import { ZX_STREAM_MODE_APPEND } from '../kernel/abi/append-mode.js';
import { checkOptions } from '../kernel/abi/arguments.js';
import { ZX_STREAM_MODE_READ, ZX_STREAM_MODE_WRITE } from '../kernel/abi/constants.js';
import { ZxError } from '../kernel/abi/error.js';
import { ZX_RIGHT_READ, ZX_RIGHT_WRITE } from '../kernel/abi/rights.js';
import { ZX_ERR_INVALID_ARGS } from '../kernel/abi/status.js';
import type { Stream } from '../kernel/handles/stream.js';
import { O_ACCMODE, O_APPEND, O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY } from './constants.js';

/** The options of the stream that serves a file opened with `flags`. */
export function streamModeOf(flags: number): number {
  checkOptions(flags, O_ACCMODE | O_CREAT | O_EXCL | O_TRUNC | O_APPEND, 'flags');
  const access = flags & O_ACCMODE;
  if (access === O_ACCMODE) throw new ZxError(ZX_ERR_INVALID_ARGS, 'flags has both O_WRONLY and O_RDWR');
  return (
    (access === O_WRONLY ? 0 : ZX_STREAM_MODE_READ) |
    (access === O_RDONLY ? 0 : ZX_STREAM_MODE_WRITE) |
    (flags & O_APPEND ? ZX_STREAM_MODE_APPEND : 0)
  );
}

/** What `F_GETFL` reports. Nothing is cached: the stream is the only record of these flags. */
export function statusFlagsOf(stream: Stream): number {
  const writable = stream.rights & ZX_RIGHT_READ ? O_RDWR : O_WRONLY;
  return (stream.rights & ZX_RIGHT_WRITE ? writable : O_RDONLY) | (stream.appendMode ? O_APPEND : 0);
}
