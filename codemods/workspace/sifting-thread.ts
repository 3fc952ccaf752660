// A thread of sifting.ts.
import { parentPort } from 'node:worker_threads';

import { hasAnyOf, UnreadableFileError } from '../model/project.js';
import { readForSearch } from './reading.js';
import type { SiftingJob } from './sifting.js';

parentPort?.on('message', ({ prefix, files, words, settled, last, stride }: SiftingJob) => {
  for (let index = last; index >= 0 && Atomics.load(settled, index) === 0; index -= stride) {
    try {
      if (!hasAnyOf(readForSearch(prefix + files[index]), words)) Atomics.store(settled, index, 1);
    } catch (error) {
      // The main thread reports the file when it comes to it.
      if (!(error instanceof UnreadableFileError)) throw error;
    }
  }
});
