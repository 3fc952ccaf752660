// Appends records until it is terminated. `finished[writer]` counts the appends that have returned.
import { parentPort, workerData } from 'node:worker_threads';
import { Stream, Vmo, ZX_STREAM_MODE_APPEND, ZX_STREAM_MODE_WRITE } from 'zircon-stream';

import { encode } from './records.js';

const { vmo, writer, finished } = workerData;
const stream = Stream.create(ZX_STREAM_MODE_WRITE | ZX_STREAM_MODE_APPEND, Vmo.attach(vmo));

// A vector for each byte keeps the thread inside the lock for much of its time.
const byteByByte = (record) => [...record].map((_, index) => record.subarray(index, index + 1));
const records = Array.from({ length: 200 }, (_, sequence) => Buffer.concat(encode(writer, sequence)));
const writes = records.map((record, sequence) => (sequence % 4 === 0 ? [record] : byteByByte(record)));

parentPort.postMessage('ready');
for (let sequence = 0; ; sequence++) {
  stream.writev(0, writes[sequence] ?? byteByByte(Buffer.concat(encode(writer, sequence))));
  Atomics.store(finished, writer, sequence + 1);
}
