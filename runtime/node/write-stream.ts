import { addAbortSignal, finished, Writable } from 'node:stream';

import { invalid } from '../kernel/abi/arguments.js';
import { ZxError } from '../kernel/abi/error.js';
import { ZX_RIGHT_WRITE } from '../kernel/abi/rights.js';
import { ZX_ERR_NO_SPACE, ZX_ERR_OUT_OF_RANGE } from '../kernel/abi/status.js';
import { measureVectors, type Vectors } from '../kernel/abi/vectors.js';
import { checkStream } from '../kernel/handles/stream-calls.js';
import type { Stream } from '../kernel/handles/stream.js';
import { announceOpen } from './announce-open.js';
import { checkStreamOptions, type WriteStreamOptions } from './options.js';
import { Pacer } from './pacer.js';

type Callback = (error?: Error | null) => void;

/**
 * Returns a `Writable` that writes each chunk, or each corked batch, with one `writev`. A chunk that does not
 * wholly fit fails it with `ZX_ERR_NO_SPACE`; the part that fitted stays in the VMO.
 */
export function createWriteStream(
  stream: Stream,
  options?: WriteStreamOptions | BufferEncoding,
): WriteStream {
  const object = checkStream(stream, ZX_RIGHT_WRITE);
  const checked = checkStreamOptions(options, ['end', 'follow']);
  const { flags, start } = checked;
  if (flags != null) checkFlags(flags, start === undefined && object.getAppendMode());
  return new VmoWritable(stream, checked);
}

/** The stream is open already, so flags can only agree with what its writes will do. */
function checkFlags(flags: string, appends: boolean): void {
  if (appends ? flags === 'a' || flags === 'a+' : flags === 'r+') return;
  const expected = appends ? "'a' on a stream in append mode" : "'r+' with a start, or out of append mode";
  throw invalid('flags', expected, flags);
}

/** What `createWriteStream` returns. */
export interface WriteStream extends Writable {
  /** How many bytes have been written to the VMO so far. */
  readonly bytesWritten: number;
  /** Ends the Node stream, and calls `done` once it has closed. */
  close(done?: Callback): void;
}

/**
 * A chunk is in the VMO by the time `write` returns. To let timers run, it is the producer that is held
 * back, by each of the three things that it may wait for: `write`'s result, its callback, and `'drain'`.
 */
class VmoWritable extends Writable implements WriteStream {
  bytesWritten = 0;
  readonly #stream: Stream;
  readonly #autoClose: boolean;
  readonly #start: number | undefined;
  readonly #pacer = new Pacer();
  #isDrainDue = false;

  constructor(stream: Stream, options: WriteStreamOptions) {
    const { autoClose, emitClose, encoding, defaultEncoding, highWaterMark, signal, start } = options;
    super({ emitClose, defaultEncoding: encoding || defaultEncoding || undefined, highWaterMark });
    this.#stream = stream;
    this.#autoClose = !!autoClose;
    this.#start = start;
    announceOpen(this);
    // Only now: a signal that is aborted already destroys the stream at once.
    if (signal) addAbortSignal(signal, this);
  }

  close(done?: Callback): void {
    if (done) finished(this, done);
    if (!this.writableEnded) this.end();
  }

  override write(chunk: unknown, encoding?: BufferEncoding | Callback, callback?: Callback): boolean {
    if (typeof encoding === 'function') [encoding, callback] = [undefined, encoding];
    const paced: Callback | undefined =
      typeof callback === 'function' ? (error) => this.#pacer.run(() => callback(error)) : undefined;
    const mustYield = this.#pacer.mustYield();
    if (!super.write(chunk, encoding!, paced)) return false;
    if (mustYield) this.#drainInTurn();
    return !mustYield;
  }

  override emit(event: string | symbol, ...values: unknown[]): boolean {
    if (event !== 'drain') return super.emit(event, ...values);
    this.#drainInTurn();
    return this.listenerCount(event) > 0;
  }

  override _writev(entries: { chunk: Uint8Array }[], done: Callback): void {
    try {
      this.#writeWhole(entries.map(({ chunk }) => chunk));
    } catch (error) {
      return done(error as Error);
    }
    done();
  }

  // These two keep 'finish', 'error' and 'close' behind the callbacks that are waiting.
  override _final(done: Callback): void {
    this.#pacer.run(done);
  }

  override _destroy(error: Error | null, done: Callback): void {
    if (this.#autoClose && this.#stream.isValid) this.#stream.close();
    this.#pacer.run(() => done(error));
  }

  #drainInTurn(): void {
    if (this.#isDrainDue) return;
    this.#isDrainDue = true;
    this.#pacer.run(() => {
      this.#isDrainDue = false;
      if (this.writable) super.emit('drain');
    });
  }

  #writeWhole(vectors: Vectors): void {
    const total = measureVectors(vectors);
    let written = 0;
    try {
      written =
        this.#start === undefined
          ? this.#stream.writev(0, vectors)
          : this.#stream.writevAt(0, this.#start + this.bytesWritten, vectors);
    } catch (error) {
      // A VMO that was full already is the same failure as one that fills up now.
      if (!(error instanceof ZxError && error.status === ZX_ERR_OUT_OF_RANGE)) throw error;
    }
    this.bytesWritten += written;
    if (written < total) {
      throw new ZxError(ZX_ERR_NO_SPACE, `the VMO is full: only ${written} of ${total} bytes were written`);
    }
  }
}
