import { ZxError } from '../abi/error.js';
import { ZX_ERR_TIMED_OUT } from '../abi/status.js';
import { currentThreadId } from '../host/thread-id.js';

// The lock's two words.
const STATE = 0;
const PROGRESS = 1;

// STATE is FREE, or names the holder. One atomic step both takes the lock and signs it, so a thread that
// dies at any point leaves either a free lock or its own id.
const FREE = 0;
/** Set in STATE when a thread may be asleep. Without it, releasing makes no system call. */
const SLEEPERS = 1;
const stateOf = (threadId: number): number => (threadId + 1) << 1;
const threadIdOf = (state: number): number => (state >> 1) - 1;

const TIMEOUT_MS = 5000;
const NAP_MS = 100;

/**
 * A mutex between threads, whose waiters give up on a holder that has stopped. Not reentrant. Until it is given
 * shared memory there is no other thread to keep out, and it does nothing.
 */
export class Lock {
  /** How much shared memory a lock needs. Zeros are a free lock. */
  static readonly BYTES: number = 2 * Int32Array.BYTES_PER_ELEMENT;

  #words: Int32Array | undefined;
  /** What STATE is while this thread holds the lock. */
  #ownState = FREE;

  get isShared(): boolean {
    return this.#words !== undefined;
  }

  /** Starts locking, with the two words at the start of `memory`. */
  moveTo(memory: SharedArrayBuffer): void {
    this.#ownState = stateOf(currentThreadId());
    this.#words = new Int32Array(memory, 0, 2);
  }

  /**
   * Calls `action` on `target` under the lock. The arguments are passed along because a closure over them
   * would be an allocation in every write.
   */
  hold<Target, A, B, C, Result>(
    target: Target,
    action: (this: Target, a: A, b: B, c: C) => Result,
    a?: A,
    b?: B,
    c?: C,
  ): Result {
    const words = this.#words;
    // Any call can overflow the stack, so none stands between taking the lock and the `try`.
    if (words !== undefined && Atomics.compareExchange(words, STATE, FREE, this.#ownState) !== FREE)
      this.#waitAndTake(words);
    try {
      return action.call(target, a as A, b as B, c as C);
    } finally {
      if (words !== undefined) {
        try {
          if (Atomics.exchange(words, STATE, FREE) !== this.#ownState) wake(words, 1);
        } catch {
          // Out of stack. A plain store needs none, and sleepers notice it at the end of their nap.
          if ((words[STATE]! & ~SLEEPERS) === this.#ownState) words[STATE] = FREE;
        }
      }
    }
  }

  /** Tells waiters that the holder is alive. Long work must call this as it goes. */
  reportProgress(): void {
    if (this.#words !== undefined) this.#words[PROGRESS]!++;
  }

  /** Frees the lock if the thread `threadId`, which has ended, holds it. Returns whether it did. */
  freeFrom(threadId: number): boolean {
    const words = this.#words;
    if (words === undefined) return false;
    const held = stateOf(threadId);
    // A waiter may add SLEEPERS between the two attempts, but nobody takes it away.
    const freed = [held, held | SLEEPERS].some(
      (state) => Atomics.compareExchange(words, STATE, state, FREE) === state,
    );
    if (freed) wake(words, Infinity);
    return freed;
  }

  // Counts naps instead of reading a clock: a process that was suspended has not watched its holder stall.
  #waitAndTake(words: Int32Array): void {
    let lastProgress = Atomics.load(words, PROGRESS);
    let stalledMs = 0;
    for (;;) {
      // Others may still be asleep, so a thread that had to wait holds the lock with SLEEPERS set.
      const state = Atomics.compareExchange(words, STATE, FREE, this.#ownState | SLEEPERS);
      if (state === FREE) return;
      if (stalledMs >= TIMEOUT_MS) throw holderStalled(threadIdOf(state));
      if (Atomics.compareExchange(words, STATE, state, state | SLEEPERS) !== state) continue;
      const outcome = this.#nap(words, state | SLEEPERS);
      if (outcome === 'taken') return;
      const progress = Atomics.load(words, PROGRESS);
      if (progress !== lastProgress) stalledMs = 0;
      else if (outcome === 'timed-out') stalledMs += NAP_MS;
      lastProgress = progress;
    }
  }

  #nap(words: Int32Array, state: number): 'ok' | 'not-equal' | 'timed-out' | 'taken' {
    try {
      return Atomics.wait(words, STATE, state, NAP_MS);
    } catch {
      // This thread may not sleep, as a page's main thread may not. It spins instead.
      for (const until = performance.now() + NAP_MS; performance.now() < until;) {
        if (Atomics.compareExchange(words, STATE, FREE, this.#ownState | SLEEPERS) === FREE) return 'taken';
      }
      return 'timed-out';
    }
  }
}

// Counts as progress: a waiter that loses the race for the lock has still seen it change hands.
function wake(words: Int32Array, count: number): void {
  Atomics.add(words, PROGRESS, 1);
  Atomics.notify(words, STATE, count);
}

function holderStalled(threadId: number): ZxError {
  return new ZxError(
    ZX_ERR_TIMED_OUT,
    `thread ${threadId} holds this VMO's lock and has made no progress for ${TIMEOUT_MS / 1000} s; ` +
      `if it was terminated, recover(${threadId}) on a handle frees the lock`,
  );
}
