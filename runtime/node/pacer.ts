import { setImmediate } from 'node:timers';

const SLICE_MS = 1;

/**
 * Shares the event loop. A VMO never makes its reader or writer wait, so left alone, a long pipeline would
 * run from start to end without a timer firing.
 */
export class Pacer {
  /** When the first work since the event loop last turned was done. */
  #sliceStart: number | undefined;
  #waiting: (() => void)[] = [];

  /** Whether the work has had its slice of this turn of the event loop. The first call in a turn starts it. */
  mustYield(): boolean {
    if (this.#sliceStart === undefined) {
      this.#sliceStart = performance.now();
      setImmediate(() => this.#nextTurn());
      return false;
    }
    return this.#waiting.length > 0 || performance.now() - this.#sliceStart > SLICE_MS;
  }

  /** Runs `work` now or, if the slice is used up, after the event loop has turned. Order is kept. */
  run(work: () => void): void {
    if (this.mustYield()) this.#waiting.push(work);
    else work();
  }

  #nextTurn(): void {
    this.#sliceStart = undefined;
    // Each in a tick of its own, so that one that throws does not take the rest with it.
    for (const work of this.#waiting.splice(0)) process.nextTick(work);
  }
}
