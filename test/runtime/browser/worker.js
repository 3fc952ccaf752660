// Appends `count` records to a shared VMO or, if `getsStuck`, stops for ever in the middle of one.
import * as zx from '/dist/runtime/index.js';

globalThis.onmessage = ({ data: { shared, writer, count, getsStuck } }) => {
  const log = zx.Stream.create(zx.ZX_STREAM_MODE_WRITE | zx.ZX_STREAM_MODE_APPEND, zx.Vmo.attach(shared));
  const half = new Uint8Array(4).fill(writer);
  const vectors = [half, half];
  if (getsStuck) {
    // The first read of a vector checks it, and the second copies it.
    let reads = 0;
    const get = () => {
      if (reads++ === 0) return half;
      globalThis.postMessage(zx.currentThreadId());
      return Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    };
    Object.defineProperty(vectors, 1, { get });
  }
  for (let index = 0; index < count; index++) log.writev(0, vectors);
  globalThis.postMessage('done');
};
