import { addAbortSignal, finished, Readable } from 'node:stream';

import { checkUnsigned, invalid } from '../kernel/abi/arguments.js';
import { ZX_STREAM_SEEK_ORIGIN_START } from '../kernel/abi/constants.js';
import { ZX_RIGHT_READ } from '../kernel/abi/rights.js';
import { checkStream } from '../kernel/handles/stream-calls.js';
import type { Stream } from '../kernel/handles/stream.js';
import { announceOpen } from './announce-open.js';
import { checkStreamOptions, type ReadStreamOptions } from './options.js';
import { Pacer } from './pacer.js';

/** A follower looks for new content soon after the last, and then ever less often. Writers pay nothing. */
const FIRST_POLL_MS = 1;
const SLOWEST_POLL_MS = 50;

/** Returns a `Readable` that reads from the seek offset, and ends on reaching the content size. */
export function createReadStream(stream: Stream, options?: ReadStreamOptions | BufferEncoding): ReadStream {
  checkStream(stream, ZX_RIGHT_READ);
  const checked = checkStreamOptions(options);
  const { start = 0, end = Infinity, flags } = checked;
  if (end !== Infinity) checkUnsigned('end', end);
  if (start > end) throw invalid('start', `at most end (${end})`, start);
  if (flags != null && flags !== 'r' && flags !== 'r+') throw invalid('flags', "'r' or 'r+'", flags);
  return new VmoReadable(stream, checked);
}

/** What `createReadStream` returns. */
export interface ReadStream extends Readable {
  /** How many bytes have been read from the VMO so far. */
  readonly bytesRead: number;
  /** Destroys the Node stream, and calls `done` once it has closed. */
  close(done?: (error?: Error | null) => void): void;
}

class VmoReadable extends Readable implements ReadStream {
  bytesRead = 0;
  readonly #stream: Stream;
  readonly #autoClose: boolean;
  readonly #follow: boolean;
  readonly #pacer = new Pacer();
  /** Where the next read starts, unless that is left to the seek offset. */
  #position: number | undefined;
  /** How many bytes `end` still allows. */
  #bytesUntilEnd: number;
  #lastContentSize = 0;
  #poll: NodeJS.Timeout | undefined;

  constructor(stream: Stream, options: ReadStreamOptions) {
    const { autoClose, emitClose, encoding, highWaterMark, signal, start, end = Infinity, follow } = options;
    super({ emitClose, encoding: encoding ?? undefined, highWaterMark });
    this.#stream = stream;
    this.#autoClose = !!autoClose;
    this.#follow = !!follow;
    this.#position = start;
    this.#bytesUntilEnd = end - (start ?? 0) + 1;
    announceOpen(this);
    // Only now: a signal that is aborted already destroys the stream at once.
    if (signal) addAbortSignal(signal, this);
  }

  close(done?: (error?: Error | null) => void): void {
    if (done) finished(this, done);
    this.destroy();
  }

  override _read(size: number): void {
    // With no listener, the caller is pulling chunks with `read()`, and expects each at once.
    if (this.readableFlowing === null) this.#pushChunk(size, FIRST_POLL_MS);
    else this.#pacer.run(() => this.#pushChunk(size, FIRST_POLL_MS));
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    clearTimeout(this.#poll);
    if (this.#autoClose && this.#stream.isValid) this.#stream.close();
    done(error);
  }

  #pushChunk(size: number, pollMs: number): void {
    if (this.destroyed) return;
    let chunk: Buffer | null;
    try {
      chunk = this.#bytesUntilEnd > 0 ? this.#readChunk(Math.min(size, this.#bytesUntilEnd)) : null;
    } catch (error) {
      return void this.destroy(error as Error);
    }
    if (chunk === null && this.#follow && this.#bytesUntilEnd > 0) {
      this.#poll = setTimeout(() => this.#pushChunk(size, Math.min(2 * pollMs, SLOWEST_POLL_MS)), pollMs);
    } else {
      this.push(chunk);
    }
  }

  /** The next bytes, in memory of just their size, or null if there are none. */
  #readChunk(size: number): Buffer | null {
    const stream = this.#stream;
    // Reading nothing would look like the end, and a high-water mark may be 0.
    const buffer = Buffer.allocUnsafeSlow(Math.max(1, Math.min(size, this.#bytesAhead())));
    const count =
      this.#position === undefined ? stream.readv(0, [buffer]) : stream.readvAt(0, this.#position, [buffer]);
    if (count === 0) return null;
    this.bytesRead += count;
    this.#bytesUntilEnd -= count;
    if (this.#position !== undefined) this.#position += count;
    // Short only if another thread has just cut the content, or read from the same stream.
    return count === buffer.length ? buffer : Buffer.alloc(count, buffer);
  }

  #bytesAhead(): number {
    // Not through the handle, which may lack INSPECT.
    const { seek, contentSize } = checkStream(this.#stream, ZX_RIGHT_READ).getInfo();
    const position = this.#position ?? seek;
    const wasCutOff = contentSize < Math.min(position, this.#lastContentSize);
    this.#lastContentSize = contentSize;
    if (!(this.#follow && wasCutOff)) return contentSize - position;
    // As `tail -f` does after a truncation, start again.
    if (this.#position === undefined) this.#stream.seek(ZX_STREAM_SEEK_ORIGIN_START, 0);
    else {
      this.#bytesUntilEnd += this.#position;
      this.#position = 0;
    }
    return contentSize;
  }
}
