import { check, gitGrep, treeIn } from './commands.js';
import { comparison } from './measure.js';
import type { Part } from './part.js';

/** `check` beside a plain search, in a repository that is only read. */
export const checkoutIn = (folder: string): Part => ({
  header: ['tree', 'command', 'time', 'against git grep', 'processor time', 'peak memory'],
  rows: {
    checkout() {
      const tree = treeIn(folder);
      return () =>
        comparison(tree, 'git grep', { 'git grep': () => gitGrep(tree), check: () => check(tree) });
    },
  },
});
