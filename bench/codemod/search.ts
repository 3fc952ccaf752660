import { astGrep, check, gitGrep, migrate, migrateForGood, type Sample, startNode } from './commands.js';
import { measure, megabytes, ratio, seconds } from './measure.js';
import type { Part } from './part.js';
import { committed, corpusTree, type Tree } from './trees.js';

function againstPeers(tree: Tree, name: string, command: (tree: Tree) => Sample): string[][] {
  const samples = measure({
    'ast-grep': () => astGrep(tree),
    'git grep': () => gitGrep(tree),
    "Node's start": () => startNode(tree),
    [name]: () => command(tree),
  });
  return Object.entries(samples).map(([label, sample]) => [
    `${tree.files} files, ${tree.uses} uses`,
    label,
    seconds(sample.seconds),
    ratio(sample.seconds, samples['ast-grep']!.seconds),
    seconds(sample.processorSeconds),
    megabytes(sample.megabytes),
  ]);
}

/** The binary beside a syntactic search, with a plain search as the limit, each on the same tree. */
export const search: Part = {
  header: ['tree', 'command', 'time', 'against ast-grep', 'processor time', 'peak memory'],
  rows: {
    corpus(folder) {
      const tree = corpusTree(folder, 1);
      return () => againstPeers(tree, 'migrate', migrate);
    },
    'corpus-clean'(folder) {
      migrateForGood(corpusTree(folder, 1));
      const tree = committed(folder, 0);
      return () => againstPeers(tree, 'check', check);
    },
  },
};
