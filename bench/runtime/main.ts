// Measures the runtime beside its peers, and prints Markdown tables. docs/performance.md has the method.
import { median, printMachine, printTable } from '../figures.js';
import { appendSubjects } from './appends.js';
import { measure, ratio, type Samples, type Workload } from './measure.js';
import { readSubjects } from './reads.js';
import { threadSubjects } from './threads.js';

const SMALL: Workload = { size: 64, count: 20_000, rounds: 101 };
const WORKLOADS = new Map<string, Workload>([
  ['64 B', SMALL],
  ['4 KiB', { size: 4096, count: 2000, rounds: 31 }],
  // An odd size leaves most copies unaligned, and V8 makes those a byte at a time in shared memory.
  ['4,099 B', { size: 4099, count: 2000, rounds: 15 }],
  ['1 MiB', { size: 1 << 20, count: 16, rounds: 15 }],
]);
const CONTENDED: Workload = { size: 64, count: 200_000, rounds: 11 };
const THREAD_COUNTS = [1, 2, 5, 10];

const HEADLINES = [
  { column: '64 B', subject: 'append mode', peer: 'minimal locked copy' },
  { column: '64 B', subject: 'append mode, shared', peer: 'minimal locked copy' },
  { column: '4,099 B', subject: 'append mode', peer: 'memfs' },
  { column: '64 B', subject: 'append mode', peer: 'the old option' },
];

/** One row for each subject: its time, and in brackets the first subject's time as a multiple of it. */
function printTimes(title: string, columns: Map<string, Samples>): void {
  const names = [...[...columns.values()][0]!.keys()];
  const ours = names[0]!;
  const cell = (samples: Samples, name: string): string => {
    const time = `${Math.round(median(samples.get(name)!)).toLocaleString('en')} ns`;
    return name === ours ? time : `${time} (${ratio(samples, ours, name).toFixed(2)} ×)`;
  };
  printTable(
    [title, ...columns.keys()],
    names.map((name) => [name, ...[...columns.values()].map((samples) => cell(samples, name))]),
  );
}

function printHeadlines(columns: Map<string, Samples>): void {
  printTable(
    ['append', 'size', 'against', 'ratio'],
    HEADLINES.map(({ column, subject, peer }) => [
      subject,
      column,
      peer,
      `${ratio(columns.get(column)!, subject, peer).toFixed(2)} ×`,
    ]),
  );
}

function bySize(subjects: typeof appendSubjects): Map<string, Samples> {
  return new Map([...WORKLOADS].map(([label, workload]) => [label, measure(subjects(workload), workload)]));
}

printMachine();

const appends = bySize(appendSubjects);
printHeadlines(appends);
printTimes('append', appends);
printTimes('read', bySize(readSubjects));

const threaded = new Map<string, Samples>();
for (const threads of THREAD_COUNTS) {
  threaded.set(String(threads), measure(await threadSubjects(CONTENDED, threads), CONTENDED));
}
printTimes('64-byte append, by threads', threaded);
