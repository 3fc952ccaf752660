// Shares a search of many files among the cores. Other threads start at the end of the list and strike out the files
// that lack the words. Nobody waits for them, so one that is late or fails costs only time.
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';

import { once } from '../model/collections.js';
import { builtFile } from './manifest.js';
import { lacksAll } from './reading.js';

/** To start a thread costs as much as to search this many files. One that is running is worth asking much sooner. */
const FEWEST_FILES = { toStart: 12_000, toAsk: 1000 };
const MOST_THREADS = 3;

export interface SiftingJob {
  readonly prefix: string;
  readonly files: readonly string[];
  readonly words: readonly string[];
  /** Shared, one for each file: nonzero once it is struck out, or the main thread has come to it. */
  readonly settled: Uint8Array;
  /** This thread takes every `stride`th file, going back from `last`. */
  readonly last: number;
  readonly stride: number;
}

let threads: Worker[] | undefined;

function startThreads(): Worker[] {
  try {
    return Array.from({ length: Math.min(availableParallelism() - 1, MOST_THREADS) }, () => {
      const options = { execArgv: [], env: {} };
      const thread = new Worker(builtFile('codemods/workspace/sifting-thread.js'), options);
      thread.on('error', () => undefined).unref();
      return thread;
    });
  } catch {
    return []; // Node's permission model, for one, forbids threads.
  }
}

/** Lets the threads start up while the caller is still busy, if a search is sure to follow. */
export const readyThreads = (): Worker[] => (threads ??= startThreads());

/** See `Project.sift`. A file's path is `prefix` and its name. The threads begin at once. */
export function sift(prefix: string, files: readonly string[], words: readonly string[]): () => string[] {
  const isShared = files.length >= FEWEST_FILES[threads ? 'toAsk' : 'toStart'];
  const settled = new Uint8Array(new SharedArrayBuffer(files.length));
  (isShared ? readyThreads() : []).forEach((thread, index, { length: stride }) => {
    const job: SiftingJob = { prefix, files, words, settled, last: files.length - 1 - index, stride };
    thread.postMessage(job);
  });
  const lacksWords = lacksAll(words);
  return once(() =>
    files.filter((file, index) => Atomics.exchange(settled, index, 1) === 0 && !lacksWords(prefix + file)),
  );
}
