// Makes one append of `vectorCount` vectors, pausing between them while it holds the lock.
// Posts 'locked' at its first pause, if it has any, and then the outcome.
import { once } from 'node:events';
import { parentPort } from 'node:worker_threads';
import { Stream } from 'zircon-stream';

const [{ shared, vectorCount, pauseMs, mayWait }] = await once(parentPort, 'message');
const stream = Stream.attach(shared);
const never = new Int32Array(new SharedArrayBuffer(4));

if (!mayWait) {
  Atomics.wait = () => {
    throw new TypeError('Atomics.wait cannot be called in this context');
  };
}

// The last vector is read once to check it. Any read after that is the copy, under the lock.
let checked = false;
const vectors = [];
for (let index = 0; index < vectorCount; index++) {
  const get = () => {
    if (checked && pauseMs > 0 && index > 0) {
      if (index === 1) parentPort.postMessage('locked');
      Atomics.wait(never, 0, 0, pauseMs);
    }
    checked ||= index === vectorCount - 1;
    return Buffer.from(pauseMs > 0 ? 's' : 'f');
  };
  Object.defineProperty(vectors, index, { get });
}

const started = performance.now();
try {
  parentPort.postMessage({ written: stream.writev(0, vectors), ms: performance.now() - started });
} catch ({ code, message }) {
  parentPort.postMessage({ code, message, ms: performance.now() - started });
}
