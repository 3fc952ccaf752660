// Times the binary beside a syntactic search, and prints Markdown tables. docs/performance.md has the method.
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { againstTargets, median, printMachine, printTable } from '../figures.js';
import {
  astGrep,
  checkClean,
  type Command,
  gitGrep,
  migrate,
  migrateForGood,
  type Sample,
} from './commands.js';
import { installCorpus } from './corpus.js';
import { commitAll, makeTree, type Shape, type Tree } from './trees.js';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const PATTERN = '$STREAM.writev($OPTIONS, $VECTORS)';
const TARGETS = [
  { run: 'check, no use left', limit: 0.5, aim: 0.25 },
  { run: 'migrate', limit: 1.5, aim: 1 },
] as const;

/** Runs the commands in turn within each round, so that a busy machine slows them alike. A first round warms up. */
function measure<Name extends string>(commands: Record<Name, Command>): Record<Name, Sample> {
  const entries = Object.entries<Command>(commands);
  const rounds = Array.from({ length: ROUNDS + 1 }, () => entries.map(([, run]) => run())).slice(1);
  const medians = entries.map(([name], index) => {
    const of = (key: keyof Sample): number => median(rounds.map((round) => round[index]![key]));
    return [name, { seconds: of('seconds'), megabytes: of('megabytes') }];
  });
  return Object.fromEntries(medians) as Record<Name, Sample>;
}

const seconds = (sample: Sample): string => `${sample.seconds.toFixed(2)} s`;
const memory = ({ megabytes }: Sample): string =>
  Number.isNaN(megabytes) ? '' : `${megabytes.toFixed(0)} MB`;

function compareWithPeers(tree: Tree): void {
  const migrated = { ...tree, folder: `${tree.folder}-migrated` };
  cpSync(tree.folder, migrated.folder, { recursive: true });
  migrateForGood(migrated);
  commitAll(migrated.folder);
  const samples = measure({
    'ast-grep run': astGrep(tree, PATTERN),
    'git grep': gitGrep(tree),
    'check, no use left': checkClean(migrated),
    migrate: migrate(tree),
  });
  const rows = Object.entries(samples).map(([name, sample]) => [
    name,
    seconds(sample),
    `${(sample.seconds / samples['ast-grep run'].seconds).toFixed(2)} ×`,
    memory(sample),
  ]);
  printTable(
    [`${tree.sourceFiles} files, ${tree.uses} uses`, 'time', 'against ast-grep', 'peak memory'],
    rows,
  );
  printTable(
    ['against ast-grep', 'measured', 'limit', 'aim'],
    TARGETS.map(({ run, limit, aim }) => [
      run,
      ...againstTargets(samples[run].seconds / samples['ast-grep run'].seconds, limit, aim),
    ]),
  );
}

function growthRow(name: string, small: Tree, large: Tree): string[] {
  const { before, after } = measure({ before: migrate(small), after: migrate(large) });
  return [
    name,
    `${seconds(before)} → ${seconds(after)} (${(after.seconds / before.seconds).toFixed(1)} ×)`,
    `${memory(before)} → ${memory(after)} (${(after.megabytes / before.megabytes).toFixed(1)} ×)`,
  ];
}

const scratch = mkdtempSync(join(tmpdir(), 'zircon-stream-bench-'));
try {
  printMachine();
  installCorpus();
  let count = 0;
  const tree = (shape: Partial<Shape>): Tree =>
    makeTree(join(scratch, `tree${count++}`), { stride: 1, callers: 100, callsPerFile: 1, ...shape });
  const whole = tree({});
  compareWithPeers(whole);
  const oneFile = (callsPerFile: number): Tree => tree({ stride: 0, callers: 1, callsPerFile });
  printTable(
    ['migrate, with ten times the', 'time', 'peak memory'],
    [
      growthRow('files', tree({ stride: 10 }), whole),
      growthRow('callers (100 → 1,000)', tree({ stride: 0 }), tree({ stride: 0, callers: 1000 })),
      growthRow('calls in one file (500 → 5,000)', oneFile(500), oneFile(5000)),
    ],
  );
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
