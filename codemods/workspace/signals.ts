import { setImmediate } from 'node:timers/promises';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The process was asked to end while files were being changed. */
export class InterruptedError extends Error {
  override readonly name = 'InterruptedError';
  readonly signal: NodeJS.Signals;

  constructor(signal: NodeJS.Signals) {
    super(`Interrupted by ${signal}.`);
    this.signal = signal;
  }
}

/** While `work` runs, Ctrl-C and its kin abort `interruption` and leave the process alive to clean up. */
export async function holdingSignals<T>(work: (interruption: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const abort = (signal: NodeJS.Signals): void => controller.abort(new InterruptedError(signal));
  for (const signal of SIGNALS) process.on(signal, abort);
  try {
    return await work(controller.signal);
  } finally {
    for (const signal of SIGNALS) process.off(signal, abort);
  }
}

/** Throws if a signal has come, even one that came during synchronous work. @throws {InterruptedError} */
export async function stopIfInterrupted(interruption: AbortSignal): Promise<void> {
  // Signals are delivered when the event loop polls, and only two turns are sure to have a poll between them.
  await setImmediate();
  await setImmediate();
  interruption.throwIfAborted();
}
