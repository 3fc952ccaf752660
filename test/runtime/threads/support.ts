import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import * as zx from 'zircon-stream';

import { READ_WRITE } from '../support.js';

/** Starts slow-writer.js on `vmo`. With `mayWait` false, its thread cannot sleep until the lock is free. */
export function startWriter(vmo: zx.Vmo, vectorCount: number, pauseMs: number, mayWait = true): Worker {
  const worker = new Worker(new URL('slow-writer.js', import.meta.url));
  const shared = zx.Stream.create(READ_WRITE | zx.ZX_STREAM_MODE_APPEND, vmo).share();
  worker.postMessage({ shared, vectorCount, pauseMs, mayWait });
  return worker;
}

export const nextMessage = async (worker: Worker) => (await once(worker, 'message'))[0];
