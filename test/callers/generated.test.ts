import { expect, test } from 'vitest';

import { runPrograms, shrunkReport, summaryOf } from './generator/campaign.js';

// `npm run test:long` runs COUNT programs, with the seeds from SEED on. SHARD=1/2 runs the first of every two.
const isLong = process.env.MODE === 'long';
const { COUNT = '10000', SEED = '1', SHARD = '1/1' } = isLong ? process.env : { COUNT: '40', SEED: '157' };

/** In fewer programs than this, as when one seed is run again, an outcome may be missing by chance. */
const ENOUGH_FOR_EVERY_OUTCOME = 40;

function chosenSeeds(): number[] {
  const [shard, shards] = SHARD.split('/').map(Number);
  return Array.from({ length: Number(COUNT) }, (_, index) => Number(SEED) + index).filter(
    (seed, index) => Number.isInteger(seed) && index % shards === shard - 1,
  );
}

test('generated programs do the same once migrated', { timeout: isLong ? 0 : undefined }, async () => {
  const seeds = chosenSeeds();
  expect(seeds, 'the seeds that COUNT, SEED and SHARD choose').not.toEqual([]);
  const start = performance.now();
  const results = await runPrograms(seeds);
  if (isLong)
    process.stdout.write(`${summaryOf(seeds.length, (performance.now() - start) / 1000, results)}\n`);

  const reports: string[] = [];
  for (const [kind, [seed]] of results.failures) reports.push(await shrunkReport(seed, kind));
  if (reports.length > 0) expect.fail(reports.join('\n\n'));

  if (seeds.length < ENOUGH_FOR_EVERY_OUTCOME) return;
  const strategies = ['create-mode', 'set-property', 'scoped'];
  const outcomes = [...results.outcomes.keys()].map((each) => (strategies.includes(each) ? each : 'manual'));
  expect(new Set(outcomes)).toEqual(new Set([...strategies, 'manual']));
});
