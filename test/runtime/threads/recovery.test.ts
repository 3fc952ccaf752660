import { once } from 'node:events';
import { threadId, Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import * as zx from 'zircon-stream';
import { recoverOnExit } from 'zircon-stream/node';

import { bytes, closed, contents, expectStatus, READ_WRITE, vmoWith } from '../support.js';
import { checkLog } from './records.js';
import { nextMessage, startWriter } from './support.js';

const KILLS = 300;
const AT_ONCE = 3;

/** A worker that has copied the first byte of an append, and will hold the lock for ever. */
async function stuckWriter(vmo: zx.Vmo): Promise<Worker> {
  const worker = startWriter(vmo, 2, Infinity);
  expect(await nextMessage(worker)).toBe('locked');
  return worker;
}

test(
  `after ${KILLS} kills, every finished append is whole and nothing else is there`,
  { timeout: 600_000 },
  async () => {
    const vmo = zx.Vmo.create(0, zx.ZX_VMO_UNBOUNDED);
    const finished = new Int32Array(new SharedArrayBuffer(4 * KILLS));
    const next = new Map<number, number>();
    let locksFreed = 0;

    async function startAndKill(writer: number): Promise<void> {
      next.set(writer, 0);
      const worker = new Worker(new URL('victim.js', import.meta.url), {
        workerData: { vmo: vmo.share(), writer, finished },
      });
      const { threadId } = worker;
      await once(worker, 'message');
      await worker.terminate();
      if (vmo.recover(threadId)) locksFreed++;
    }

    for (let first = 0; first < KILLS; first += AT_ONCE) {
      await Promise.all(Array.from({ length: AT_ONCE }, (_, index) => startAndKill(first + index)));
      const [log, beyond] = [Buffer.alloc(vmo.contentSize), Buffer.alloc(256)];
      vmo.read(log, 0);
      vmo.read(beyond, log.length);
      checkLog(log, next);
      expect(beyond).toEqual(Buffer.alloc(256));
      vmo.contentSize = 0;
    }
    // A writer may have been killed after an append, and before it could count it.
    for (const [writer, count] of next) expect([0, 1]).toContain(count - finished[writer]!);
    expect(locksFreed).toBeGreaterThan(0);
  },
);

test('recovery drops the half record, wakes a waiter, and frees only the lock of the thread it names', async () => {
  const vmo = vmoWith('abc');
  const victim = await stuckWriter(vmo);
  const [victimId, waiter] = [victim.threadId, startWriter(vmo, 1, 0)];
  const outcome = nextMessage(waiter);
  await once(waiter, 'online');
  expect(vmo.recover(waiter.threadId)).toBe(false);
  await victim.terminate();
  expect([vmo.recover(victimId), vmo.recover(victimId)]).toEqual([true, false]);
  expect(await outcome).toMatchObject({ written: 1 });
  expect(contents(vmo, 6)).toBe('abcf\0\0');
});

test.each<[string, (vmo: zx.Vmo) => unknown, string]>([
  ['a raw read', () => {}, 'abc\0\0'],
  ['a larger size', (vmo) => vmo.setSize(5), 'abc\0\0'],
  ['a larger content size', (vmo) => (vmo.contentSize = 5), 'abc\0\0'],
  ['a write after a gap', (vmo) => zx.Stream.create(READ_WRITE, vmo, 4).writev(0, [bytes('!')]), 'abc\0!'],
  ['a raw write', (vmo) => vmo.write(bytes('!'), 4), 'abc\0!'],
])('%s does not bring the half record back', async (_name, next, expected) => {
  const vmo = vmoWith('abc', 4096, zx.ZX_VMO_RESIZABLE);
  const stream = zx.Stream.create(0, vmo);
  const victim = await stuckWriter(vmo);
  recoverOnExit(victim, stream);
  stream.close();
  await victim.terminate();
  next(vmo);
  expect(contents(vmo, 5)).toBe(expected);
});

test('recovery refuses what cannot be a thread that has ended', async () => {
  const vmo = vmoWith();
  const worker = new Worker('', { eval: true });
  expectStatus(() => Reflect.apply(recoverOnExit, undefined, [worker]), 'INVALID_ARGS', /handles/);
  await once(worker, 'exit');
  expectStatus(() => vmo.recover(worker.threadId), 'INVALID_ARGS', /while the worker was running/);
  expectStatus(() => recoverOnExit(worker, vmo), 'INVALID_ARGS', /still running/);
  expect(zx.currentThreadId()).toBe(threadId);
  expectStatus(() => vmo.recover(threadId), 'INVALID_ARGS', /another thread/);
  expect(vmo.recover(1000)).toBe(false);
  expectStatus(() => closed(vmo).recover(1000), 'BAD_HANDLE');
});
