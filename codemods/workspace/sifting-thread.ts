// A thread of sifting.ts.
import { parentPort } from 'node:worker_threads';

import { lacksAll } from './reading.js';
import type { SiftingJob } from './sifting.js';

parentPort?.on('message', ({ prefix, files, words, settled, last, stride }: SiftingJob) => {
  const lacksWords = lacksAll(words);
  for (let index = last; index >= 0 && Atomics.load(settled, index) === 0; index -= stride) {
    if (lacksWords(prefix + files[index])) Atomics.store(settled, index, 1);
  }
});
