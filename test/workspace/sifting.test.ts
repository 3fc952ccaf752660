import { availableParallelism } from 'node:os';
import { join, sep } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';

import { sift } from '../../codemods/workspace/sifting.js';
import { folder } from '../support/trees.js';

const KEPT = {
  'plain.c': 'writev',
  'marked.c': Buffer.from('\ufeffwritev', 'utf16le'),
  'unmarked.c': Buffer.from('int a = s.writev(1);', 'utf16le').swap16(),
  'unreadable.c': Buffer.of(0xff, 0xfe, 0, 0),
};

test.skipIf(availableParallelism() < 2)(
  'threads strike out only what can be read and lacks the word',
  async () => {
    const prefix = join(folder({ ...KEPT, 'other.c': 'readv' }), sep);
    const kept = [...Object.keys(KEPT), 'gone.c'];
    const files = [...Array<string>(20_000).fill('other.c'), ...kept];
    for (;;) {
      const given: string[] = [];
      for (const file of sift(prefix, files, /writev/)) {
        // Gives the threads a start. They begin with the files that must be kept.
        if (given.push(file) === 1) await setTimeout(200);
      }
      expect(given.filter((file) => file !== 'other.c')).toEqual(kept);
      if (given.length < files.length) return;
    }
  },
);
