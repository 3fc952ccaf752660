import { expect, test } from 'vitest';

import { runPrograms, shrunk, summaryOf } from './generator/campaign.js';
import { reportOf, saveFault } from './generator/faults.js';

// `npm run test:long` goes on past failures, and reads these from the environment:
//   SEEDS=1-500,777   the programs to run; or COUNT of them from SEED on
//   SHARD=1/2         only the first of every two
//   FAILURES=folder   where to write each failing program, as soon as it fails
//   SHRINK=1          also shrink the first program that fails each check, which is slow
const isLong = process.env.MODE === 'long';
const settings: Record<string, string | undefined> = isLong ? process.env : { SEEDS: '157-196', SHRINK: '1' };
const { COUNT = '10000', SEED = '1', SHARD = '1/1', FAILURES, SHRINK } = settings;
const { SEEDS = `${SEED}-${Number(SEED) + Number(COUNT) - 1}` } = settings;

/** In fewer programs than this, as when a few seeds are run again, an outcome may be missing by chance. */
const ENOUGH_FOR_EVERY_OUTCOME = isLong ? 500 : 40;

function chosenSeeds(): number[] {
  expect(SEEDS, 'the seeds').toMatch(/^\d+(?:-\d+)?(?:,\d+(?:-\d+)?)*$/);
  const [shard, shards] = SHARD.split('/').map(Number);
  return SEEDS.split(',')
    .map((range) => range.split('-').map(Number))
    .flatMap(([first, last = first]) => Array.from({ length: last - first + 1 }, (_, index) => first + index))
    .filter((_, index) => index % shards === shard - 1);
}

test('generated programs do the same once migrated', { timeout: isLong ? 0 : undefined }, async () => {
  const seeds = chosenSeeds();
  expect(seeds, 'the seeds that were chosen').not.toEqual([]);
  const start = process.cpuUsage();
  const reports = new Map<string, string>();
  const results = await runPrograms(seeds, (seed, fault) => {
    if (FAILURES) saveFault(FAILURES, String(seed), fault);
    if (!reports.has(fault.kind)) reports.set(fault.kind, `Seed ${seed}. ${reportOf(fault)}`);
  });
  const { user, system } = process.cpuUsage(start);
  if (isLong) process.stdout.write(`${summaryOf(seeds.length, (user + system) / 1e6, results)}\n`);

  for (const [kind, [seed]] of SHRINK === '1' ? results.failures : []) {
    const fault = await shrunk(seed, kind);
    if (FAILURES) saveFault(FAILURES, `${seed}-shrunk`, fault);
    reports.set(kind, `Seed ${seed}, shrunk. ${reportOf(fault)}`);
  }
  if (reports.size > 0)
    expect.fail(FAILURES ? `The failing programs are in ${FAILURES}.` : [...reports.values()].join('\n\n'));

  if (seeds.length < ENOUGH_FOR_EVERY_OUTCOME) return;
  const strategies = ['create-mode', 'set-property', 'scoped'];
  const outcomes = [...results.outcomes.keys()].map((each) => (strategies.includes(each) ? each : 'manual'));
  expect(new Set(outcomes)).toEqual(new Set([...strategies, 'manual']));
});
