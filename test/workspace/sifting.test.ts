import { availableParallelism } from 'node:os';
import { join, sep } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';

import { sift } from '../../codemods/workspace/sifting.js';
import { folder, write } from '../support/trees.js';

const KEPT = {
  'plain.c': 'writev',
  'marked.c': Buffer.from('\ufeffwritev', 'utf16le'),
  'unmarked.c': Buffer.from('int a = s.writev(1);', 'utf16le').swap16(),
  'unreadable.c': Buffer.of(0xff, 0xfe, 0, 0),
};

const others = (count: number): string[] => Array<string>(count).fill('other.c');
const kept = [...Object.keys(KEPT), 'gone.c'];

test('strikes out only what can be read and lacks the words', () => {
  const prefix = join(folder({ ...KEPT, 'other.c': 'readv' }), sep);
  expect(sift(prefix, [...kept, ...others(1)], ['append', 'writev'])()).toEqual(kept);
});

test.each([511, 512, 4096, 2 ** 20 - 3, 2 ** 20])('finds a word after %i bytes', (length) => {
  const prefix = join(folder({ 'a.c': `${' '.repeat(length)}writev`.padEnd(length + 512) }), sep);
  expect(sift(prefix, ['a.c'], ['writev'])()).toEqual(['a.c']);
});

test.skipIf(availableParallelism() < 2)('threads do the same in the background', async () => {
  const prefix = join(folder({ ...KEPT, 'other.c': 'readv' }), sep);
  for (;;) {
    write(prefix, { 'late.c': 'readv' });
    // The threads begin at the end. Once they have passed `late.c`, the word that it gains is not seen.
    const finish = sift(prefix, [...others(20_000), 'late.c', ...kept], ['writev']);
    await setTimeout(200);
    write(prefix, { 'late.c': 'writev' });
    const given = finish();
    expect(given.filter((file) => file !== 'late.c')).toEqual(kept);
    if (!given.includes('late.c')) return;
  }
});
