import { astGrep, check, type Command, gitGrep, migrate, migrateForGood, startNode } from './commands.js';
import { comparison } from './measure.js';
import type { Part } from './part.js';
import { committed, corpusTree, type Tree } from './trees.js';

function againstPeers(tree: Tree, commands: Record<string, Command>): string[][] {
  return comparison(tree, 'ast-grep', {
    'ast-grep': () => astGrep(tree),
    'git grep': () => gitGrep(tree),
    "Node's start": () => startNode(tree),
    ...commands,
  });
}

/** The binary beside a syntactic search, with a plain search as the limit, each on the same tree. */
export const search: Part = {
  header: ['tree', 'command', 'time', 'against ast-grep', 'processor time', 'peak memory'],
  rows: {
    corpus(folder) {
      const tree = corpusTree(folder, 1);
      return () =>
        againstPeers(tree, {
          migrate: () => migrate(tree),
          'migrate, no code cache': () => migrate(tree, ['NODE_DISABLE_COMPILE_CACHE=1']),
        });
    },
    'corpus-clean'(folder) {
      migrateForGood(corpusTree(folder, 1));
      const tree = committed(folder, 0);
      return () => againstPeers(tree, { check: () => check(tree) });
    },
  },
};
