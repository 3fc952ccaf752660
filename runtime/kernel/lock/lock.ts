import { ZxError } from '../abi/error.js';
import { ZX_ERR_TIMED_OUT } from '../abi/status.js';

// The lock's two words.
const STATE = 0;
const PROGRESS = 1;

// The values of STATE. Only CONTENDED makes `release` wake anyone, so a lone thread never enters the kernel.
const FREE = 0;
const HELD = 1;
const CONTENDED = 2;

const PATIENCE_MS = 5000;
const NAP_MS = 100;

/** A mutex between threads, whose waiters give up on a holder that has stopped. Not reentrant. */
export class Lock {
  /** How much shared memory a lock needs. Zeros are a free lock. */
  static readonly BYTES: number = 2 * Int32Array.BYTES_PER_ELEMENT;

  readonly #words: Int32Array;

  constructor(memory: SharedArrayBuffer) {
    this.#words = new Int32Array(memory, 0, 2);
  }

  acquire(): void {
    if (Atomics.compareExchange(this.#words, STATE, FREE, HELD) !== FREE) this.#waitForTurn();
    this.reportProgress();
  }

  release(): void {
    if (Atomics.exchange(this.#words, STATE, FREE) === CONTENDED) Atomics.notify(this.#words, STATE, 1);
  }

  /** Runs `action` under the lock. Reads and writes spell this out instead, as a closure is an allocation. */
  hold<Result>(action: () => Result): Result {
    this.acquire();
    try {
      return action();
    } finally {
      this.release();
    }
  }

  /** Tells waiters that the holder is alive. Long work must call this as it goes. */
  reportProgress(): void {
    this.#words[PROGRESS]!++;
  }

  // Counts naps instead of reading a clock: a process that was suspended has not watched its holder stall.
  #waitForTurn(): void {
    const words = this.#words;
    let lastProgress = Atomics.load(words, PROGRESS);
    let stalledMs = 0;
    while (Atomics.exchange(words, STATE, CONTENDED) !== FREE) {
      if (stalledMs >= PATIENCE_MS) {
        throw new ZxError(
          ZX_ERR_TIMED_OUT,
          `the thread that holds this VMO's lock has made no progress for ${PATIENCE_MS / 1000} s; ` +
            'it was probably terminated in the middle of a call',
        );
      }
      if (Atomics.wait(words, STATE, CONTENDED, NAP_MS) === 'timed-out') stalledMs += NAP_MS;
      const progress = Atomics.load(words, PROGRESS);
      if (progress !== lastProgress) stalledMs = 0;
      lastProgress = progress;
    }
  }
}
