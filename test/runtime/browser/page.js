// What the page's main thread does. Each function returns plain data for the test to judge.
import * as fdio from '/dist/runtime/fdio.js';
import * as zx from '/dist/runtime/index.js';

const APPENDING = zx.ZX_STREAM_MODE_READ | zx.ZX_STREAM_MODE_WRITE | zx.ZX_STREAM_MODE_APPEND;

function failureOf(call) {
  try {
    call();
  } catch (error) {
    return { ...error };
  }
}

function startWorker(order) {
  const worker = new globalThis.Worker('worker.js', { type: 'module' });
  worker.postMessage(order);
  const answer = new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(message));
  });
  return { worker, answer };
}

export function useAlone() {
  const vmo = zx.Vmo.create(0, zx.ZX_VMO_UNBOUNDED);
  const log = zx.Stream.create(APPENDING, vmo);
  for (const byte of [1, 2, 3]) log.writev(0, [new Uint16Array(500_000).fill(byte)]);
  const seam = new Uint8Array(4);
  log.readvAt(0, 1_999_998, [seam]);
  vmo.setProperty(zx.ZX_PROP_NAME, 'größe');
  return {
    isIsolated: globalThis.crossOriginIsolated,
    contentSize: vmo.contentSize,
    seam: [...seam],
    name: vmo.getProperty(zx.ZX_PROP_NAME),
    missingFile: failureOf(() => new fdio.FileSystem().open('missing', fdio.O_RDONLY)),
    sharing: failureOf(() => vmo.share())?.code ?? 'works',
  };
}

/** Appends beside two workers until they are done. Returns each writer's records, and how often it had to wait. */
export async function contend(count) {
  const vmo = zx.Vmo.create(0, zx.ZX_VMO_UNBOUNDED);
  const log = zx.Stream.create(APPENDING, vmo);
  const { wait } = Atomics;
  let [waits, written, isDone] = [0, 0, false];
  Atomics.wait = (...args) => (waits++, wait(...args));
  const answers = [1, 2].map((writer) => startWorker({ shared: vmo.share(), writer, count }).answer);
  const done = Promise.all(answers).finally(() => (isDone = true));
  for (const half = new Uint8Array(4).fill(3); !isDone; await new Promise((next) => setTimeout(next))) {
    for (let index = 0; index < 1000; index++, written++) log.writev(0, [half, half]);
  }
  await done;

  const content = new Uint8Array(vmo.contentSize);
  vmo.read(content, 0);
  const records = {};
  for (let offset = 0; offset < content.length; offset += 8) {
    const record = content.subarray(offset, offset + 8).join('');
    records[record] = (records[record] ?? 0) + 1;
  }
  return { records, written, waits };
}

export async function outliveWorker() {
  const vmo = zx.Vmo.create(0, zx.ZX_VMO_UNBOUNDED);
  const { worker, answer } = startWorker({ shared: vmo.share(), writer: 1, count: 1, getsStuck: true });
  const threadId = await answer;
  worker.terminate();
  const before = failureOf(() => vmo.contentSize).code;
  const wasFreed = vmo.recover(threadId);
  zx.Stream.create(APPENDING, vmo).writev(0, [Uint8Array.of(9)]);
  const bytes = new Uint8Array(4);
  vmo.read(bytes, 0);
  return { before, wasFreed, bytes: [...bytes] };
}
