// `zircon-stream/node`: a Zircon stream as a Node stream.
import { Readable, Writable } from 'node:stream';

import { measureVectors } from './kernel/abi/arguments.js';
import { ZxError } from './kernel/abi/error.js';
import { ZX_RIGHT_READ, ZX_RIGHT_WRITE } from './kernel/abi/rights.js';
import { ZX_ERR_NO_SPACE, ZX_ERR_OUT_OF_RANGE } from './kernel/abi/status.js';
import { checkStream } from './kernel/handles/stream-calls.js';
import type { Stream } from './kernel/handles/stream.js';

/** Options of both adapters. */
export interface NodeStreamOptions {
  /** Whether to close the handle when the Node stream ends, fails or is destroyed. Off by default. */
  autoClose?: boolean;
  /** The size of the Node stream's buffer in bytes, which is also the largest chunk that is read. */
  highWaterMark?: number;
  /** Destroys the Node stream when it is aborted. */
  signal?: AbortSignal;
}

/**
 * Returns a `Writable` that writes each chunk, or each corked batch, with one `writev`. A chunk that does not
 * wholly fit fails it with `ZX_ERR_NO_SPACE`; the part that fitted stays in the VMO.
 */
export function createWriteStream(stream: Stream, options: NodeStreamOptions = {}): Writable {
  checkStream(stream, ZX_RIGHT_WRITE);
  return new Writable({
    ...lifecycle(stream, options),
    writev(entries: { chunk: Uint8Array }[], done): void {
      const vectors = entries.map(({ chunk }) => chunk);
      try {
        writeWhole(stream, vectors);
      } catch (error) {
        return done(error as Error);
      }
      done();
    },
  });
}

/** Returns a `Readable` that reads from the seek offset, and ends on reaching the content size. */
export function createReadStream(stream: Stream, options: NodeStreamOptions = {}): Readable {
  checkStream(stream, ZX_RIGHT_READ);
  return new Readable({
    ...lifecycle(stream, options),
    // Node turns an exception from here into an 'error' event.
    read(size): void {
      // Reading nothing would look like the end, and a high-water mark may be 0.
      const buffer = Buffer.alloc(Math.max(size, 1));
      const count = stream.readv(0, [buffer]);
      this.push(count === 0 ? null : buffer.subarray(0, count));
    },
  });
}

interface Lifecycle extends Omit<NodeStreamOptions, 'autoClose'> {
  destroy(error: Error | null, done: (error: Error | null) => void): void;
}

function lifecycle(stream: Stream, { autoClose, highWaterMark, signal }: NodeStreamOptions): Lifecycle {
  return {
    highWaterMark,
    signal,
    destroy(error, done): void {
      if (autoClose) stream[Symbol.dispose]();
      done(error);
    },
  };
}

function writeWhole(stream: Stream, vectors: readonly Uint8Array[]): void {
  const total = measureVectors(vectors);
  let written = 0;
  try {
    written = stream.writev(0, vectors);
  } catch (error) {
    // A VMO that was full already is the same failure as one that fills up now.
    if (!(error instanceof ZxError && error.status === ZX_ERR_OUT_OF_RANGE)) throw error;
  }
  if (written < total) {
    throw new ZxError(ZX_ERR_NO_SPACE, `the VMO is full: only ${written} of ${total} bytes were written`);
  }
}
