import { inspect } from 'node:util';
import { test } from 'vitest';

import { newStorage, Pages } from '../../../runtime/kernel/memory/pages.js';
import { contents, vmoWith } from '../support.js';
import { nextMessage, startWriter } from './support.js';

test.concurrent('a worker terminated in the middle of a write times the others out', async ({ expect }) => {
  const vmo = vmoWith();
  const victim = startWriter(vmo, 2, Infinity);
  expect(await nextMessage(victim)).toBe('locked');
  const advice = `recover(${victim.threadId})`;
  await victim.terminate();
  expect(inspect(vmo)).toContain('contentSize: 0');
  // If the first to give up took the lock, the second would succeed.
  for (const outcome of await Promise.all(
    [true, false].map((mayWait) => nextMessage(startWriter(vmo, 1, 0, mayWait))),
  )) {
    expect(outcome).toMatchObject({ code: 'ZX_ERR_TIMED_OUT', message: expect.stringContaining(advice) });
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
    const outcomes = await Promise.all(
      [slow, startWriter(vmo, 1, 0), startWriter(vmo, 1, 0, false)].map(nextMessage),
    );
    expect(outcomes).toMatchObject([{ written: 7 }, { written: 1 }, { written: 1 }]);
    expect(contents(vmo)).toBe('sssssssff');
  },
);

test('copying or zeroing one huge range reports progress along the way', ({ expect }) => {
  const data = new Uint8Array(16 << 20).fill(1);
  let reports = 0;
  const pages = new Pages(newStorage(new ArrayBuffer(data.length)), () => reports++);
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
