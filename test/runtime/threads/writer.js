// Appends records: `atLeast` at full speed, then slowly until told to stop. Posts how many it wrote.
import { parentPort, workerData } from 'node:worker_threads';
import { Stream, Vmo, ZX_STREAM_MODE_APPEND, ZX_STREAM_MODE_WRITE } from 'zircon-stream';

import { encode } from './records.js';

const { writer, vmo, stream: shared, options, atLeast, start, stop, withoutLock } = workerData;

// Every attempt to take the lock now seems to find it free.
if (withoutLock) Atomics.compareExchange = () => 0;

const stream = shared
  ? Stream.attach(shared)
  : Stream.create(ZX_STREAM_MODE_WRITE | ZX_STREAM_MODE_APPEND, Vmo.attach(vmo));

parentPort.postMessage('ready');
Atomics.wait(start, 0, 0);
let count = 0;
while (count < atLeast || Atomics.wait(stop, 0, 0, 1) === 'timed-out') {
  stream.writev(options, encode(writer, count++));
}
parentPort.postMessage(count);
