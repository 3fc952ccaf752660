import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { test } from 'vitest';
import * as zx from 'zircon-stream';

import { ordinaryStorage, Pages } from '../../../runtime/kernel/memory/pages.js';
import { contents, READ_WRITE, vmoWith } from '../support.js';

function startWriter(vmo: zx.Vmo, vectorCount: number, pauseMs: number): Worker {
  const worker = new Worker(new URL('slow-writer.js', import.meta.url));
  const shared = zx.Stream.create(READ_WRITE | zx.ZX_STREAM_MODE_APPEND, vmo).share();
  worker.postMessage({ shared, vectorCount, pauseMs });
  return worker;
}

const nextMessage = async (worker: Worker) => (await once(worker, 'message'))[0];

test.concurrent('a worker terminated in the middle of a write times the others out', async ({ expect }) => {
  const vmo = vmoWith();
  const victim = startWriter(vmo, 2, Infinity);
  expect(await nextMessage(victim)).toBe('locked');
  await victim.terminate();
  // If the first to give up took the lock, the second would succeed.
  for (const outcome of await Promise.all([1, 2].map(() => nextMessage(startWriter(vmo, 1, 0))))) {
    expect(outcome).toMatchObject({ code: 'ZX_ERR_TIMED_OUT', message: expect.stringMatching(/terminated/) });
    expect(outcome.ms).toBeGreaterThan(4900);
    expect(outcome.ms).toBeLessThan(10_000);
  }
});

test.concurrent(
  'a write that takes longer than that, but makes progress, is waited for',
  async ({ expect }) => {
    const vmo = vmoWith();
    const slow = startWriter(vmo, 7, 1000);
    expect(await nextMessage(slow)).toBe('locked');
    const outcomes = await Promise.all([nextMessage(slow), nextMessage(startWriter(vmo, 1, 0))]);
    expect(outcomes).toMatchObject([{ written: 7 }, { written: 1 }]);
    expect(contents(vmo)).toBe('sssssssf');
  },
);

test('copying or zeroing one huge range reports progress along the way', ({ expect }) => {
  const data = new Uint8Array(16 << 20).fill(1);
  let reports = 0;
  const pages = new Pages(ordinaryStorage(new ArrayBuffer(data.length)), () => reports++);
  for (const work of [
    () => pages.copyIn(0, data, data.length),
    () => pages.copyOut(0, data, data.length),
    () => pages.zero(0, data.length),
  ]) {
    reports = 0;
    work();
    expect(reports).toBeGreaterThanOrEqual(4);
  }
});
