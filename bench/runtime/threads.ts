import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

import { type SharedHandle, Vmo } from 'zircon-stream';

import { LockedCopy } from './locked-copy.js';
import type { Subject, Workload } from './measure.js';

/** What each appending thread is started with. */
export interface Assignment {
  readonly size: number;
  readonly vmo: SharedHandle;
  readonly locked: ReturnType<typeof LockedCopy.allocate>;
  /** Counts the threads that have finished the round. */
  readonly finished: Int32Array;
}

/** One thread's part of a round. */
export interface Order {
  readonly target: 'vmo' | 'locked';
  readonly calls: number;
}

/** Appends shared among `threads` workers. They are started once, so a round times only the writing. */
export async function threadSubjects({ size, count }: Workload, threads: number): Promise<Subject[]> {
  const vmo = Vmo.create(size * count);
  const memory = LockedCopy.allocate(size * count);
  const locked = new LockedCopy(...memory);
  const finished = new Int32Array(new SharedArrayBuffer(4));
  const workerData: Assignment = { size, vmo: vmo.share(), locked: memory, finished };
  const script = new URL('thread.js', import.meta.url);
  const workers = Array.from({ length: threads }, () => new Worker(script, { workerData }));
  await Promise.all(workers.map((worker) => once(worker, 'message')));

  function runRound(target: Order['target'], calls: number): void {
    Atomics.store(finished, 0, 0);
    for (const worker of workers) worker.postMessage({ target, calls: calls / threads } satisfies Order);
    for (let seen = 0; seen < threads; seen = Atomics.load(finished, 0)) {
      if (Atomics.wait(finished, 0, seen, 60_000) === 'timed-out') throw new Error('a worker has stopped');
    }
  }

  return [
    {
      name: 'append mode',
      reset: () => void (vmo.contentSize = 0),
      run: (calls) => (runRound('vmo', calls), vmo.contentSize),
    },
    {
      name: 'minimal locked copy',
      reset: () => locked.clear(),
      run: (calls) => (runRound('locked', calls), locked.position),
      close: () => workers.forEach((worker) => void worker.terminate()),
    },
  ];
}
