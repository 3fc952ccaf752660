// One appending worker of threads.ts.
import { parentPort, workerData } from 'node:worker_threads';

import { Stream, Vmo, ZX_STREAM_MODE_APPEND, ZX_STREAM_MODE_WRITE } from 'zircon-stream';

import { LockedCopy } from './locked-copy.js';
import type { Assignment, Order } from './threads.js';

const { size, vmo, locked: memory, finished } = workerData as Assignment;
const record = Buffer.alloc(size, 'x');
const vectors = [record];
const stream = Stream.create(ZX_STREAM_MODE_WRITE | ZX_STREAM_MODE_APPEND, Vmo.attach(vmo));
const locked = new LockedCopy(...memory);

const loops: Record<Order['target'], (calls: number) => void> = {
  vmo(calls) {
    while (calls-- > 0) stream.writev(0, vectors);
  },
  locked(calls) {
    while (calls-- > 0) locked.append(record);
  },
};

parentPort!.on('message', ({ target, calls }: Order) => {
  loops[target](calls);
  Atomics.add(finished, 0, 1);
  Atomics.notify(finished, 0);
});
parentPort!.postMessage('ready');
