import { callerSource, nativeFlagSource, nativeFunctionsSource, oneLineSource } from './callers.js';
import { migrate } from './commands.js';
import { measure, megabytes, ratio, seconds } from './measure.js';
import type { Part } from './part.js';
import { application, callersTree, corpusTree, type Tree } from './trees.js';

type Row = Part['rows'][string];

function row(label: string, make: (folder: string, scale: number) => Tree): Row {
  return (path) => {
    const [small, large] = [make(`${path}-small`, 1), make(`${path}-large`, 10)];
    return () => {
      const { before, after } = measure({ before: () => migrate(small), after: () => migrate(large) });
      const change = (key: 'processorSeconds' | 'megabytes', show: (value: number) => string): string =>
        `${show(before[key])} → ${show(after[key])} (${ratio(after[key], before[key])})`;
      return [[label, change('processorSeconds', seconds), change('megabytes', megabytes)]];
    };
  };
}

const inOneFile = (label: string, path: string, calls: number, source: (calls: number) => string): Row =>
  row(`${label} (${calls} → ${calls * 10})`, (folder, scale) =>
    application(folder, { [path]: source(calls * scale) }, calls * scale),
  );

/** How the cost of `migrate` grows with its input. */
export const growth: Part = {
  header: ['migrate, with ten times the', 'processor time', 'peak memory'],
  rows: {
    files: row('files', (folder, scale) => corpusTree(folder, 10 / scale)),
    callers: row('callers (100 → 1000)', (folder, scale) => callersTree(folder, 100 * scale)),
    'one-file': inOneFile('uses in one file', 'src/many.ts', 500, (calls) => callerSource(0, calls)),
    'one-line': inOneFile('uses on one line', 'src/bundle.js', 2000, oneLineSource),
    'native-functions': inOneFile('C++ functions in one file', 'src/many.cc', 500, nativeFunctionsSource),
    'native-flag': inOneFile('C++ writes that share a flag', 'src/many.cc', 500, nativeFlagSource),
  },
};
