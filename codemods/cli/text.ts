import { listOf, type RunOptions } from '../run/options.js';
import type { FileError } from '../model/plan.js';
import type { Detail, Result } from '../run/result.js';
import type { BaselineReport, ChangeReport, Failure } from '../report/types.js';
import { printable } from './printable.js';
import { nextStep, standing, summary } from './summary.js';
import { type Page, pageOf, type Style } from './terminal.js';
import { counted } from './wording.js';

// No line here starts with a file's name or text, so neither `git apply` nor a CI runner takes one for its own syntax.

const HANGING = '  ';
/** Of a failed command's output. A compiler's first error is at the start, and a test run's summary at the end. */
const SHOWN_LINES = { first: 20, last: 80 };

/** A run's options, and the flags that only shape its report. */
export type TextOptions = RunOptions & { readonly explain?: boolean };

async function findingBlocks(
  details: readonly Detail[],
  page: Page,
  options: TextOptions,
): Promise<string[][]> {
  if (details.length === 0) return [];
  const { findingBlock } = await import('./finding-text.js');
  return details.map((detail) => findingBlock(detail, page, options));
}

function errorLines({ file, line, message }: FileError, { colours, wrap }: Page): string[] {
  const place = printable(file) + (line === undefined ? '' : `:${line}`);
  return wrap(`${colours.bold(place)}: ${printable(message)}`, `${colours.red('error')} `, HANGING);
}

function failureBlock({ message, output = '' }: Failure, { colours, wrap }: Page): string[] {
  const lines = output.trim() === '' ? [] : output.trimEnd().replace(/^\n+/, '').split('\n');
  const hidden = lines.length - SHOWN_LINES.first - SHOWN_LINES.last;
  if (hidden > 1) lines.splice(SHOWN_LINES.first, hidden, `… ${hidden} more lines, which --format json has`);
  return [
    ...wrap(message, `${colours.red('error')} `, HANGING),
    ...lines.flatMap((line) => wrap(printable(line).replaceAll('\t', '    '), `  ${colours.dim('|')} `)),
  ];
}

function baselineBlock({ file, updated, gone }: BaselineReport, { colours, wrap }: Page): string[] {
  return [
    ...gone.flatMap((entry) =>
      wrap(printable(`${entry.file}: ${entry.code}`), `${colours.green('gone')} `, HANGING),
    ),
    ...(updated ? wrap(`Wrote the baseline ${printable(file)}.`) : []),
  ];
}

function changeLine({ change, name, status, files, commit }: ChangeReport, { colours }: Style): string {
  const outcomes = {
    made: colours.green(
      `made in ${counted(files.length, 'file')}${commit ? `, commit ${commit.slice(0, 10)}` : ''}`,
    ),
    planned: colours.cyan(`would change ${counted(files.length, 'file')}`),
    skipped: colours.dim('nothing to change'),
    refused: colours.yellow('refused while a use remains, or may remain, anywhere in the project'),
    'not-made': colours.red('not made'),
  };
  return `Change ${change} ${`(${name}):`.padEnd(10)} ${outcomes[status]}`;
}

/** Off a terminal the diff is left exactly as it is, to be applied. */
function diffBlock(diff: string, { colours, columns }: Style): string[] {
  const lines = diff.split('\n').slice(0, -1);
  if (columns === undefined) return lines;
  return lines.map((raw) => {
    const line = printable(raw.replace(/\r$/, ''));
    if (/^(?:diff |--- |\+\+\+ )/.test(line)) return colours.bold(line);
    if (line.startsWith('@@')) return colours.cyan(line);
    if (line.startsWith('+')) return colours.green(line);
    return line.startsWith('-') ? colours.red(line) : line;
  });
}

/** The report for people: any diff, each use in its line of code, then a summary and the next step. */
export async function formatText(
  { report, details }: Result,
  options: TextOptions,
  style: Style,
): Promise<string> {
  const { diff = '', errors, warnings, failure, baseline, changes = [] } = report;
  const page = await pageOf(style);
  const { colours, wrap } = page;
  // A baseline exists to keep known uses out of the way, unless they are what refuses change 3.
  const shown = details.filter(({ finding }) => report.command !== 'check' || !finding.baselined);
  const blocks = [
    diffBlock(diff, style),
    ...(await findingBlocks(shown, page, options)),
    baseline ? baselineBlock(baseline, page) : [],
    warnings.flatMap((warning) => wrap(printable(warning), `${colours.yellow('warning')} `, HANGING)),
    [...errors.flatMap((error) => errorLines(error, page)), ...(failure ? failureBlock(failure, page) : [])],
    [...changes.map((change) => changeLine(change, style)), ...listOf(standing(report))].flatMap((line) =>
      wrap(line),
    ),
    [
      ...wrap(colours.bold(summary(report))),
      ...wrap(printable(nextStep(report, options)), 'Next: ', HANGING),
    ],
  ];
  return blocks.flatMap((lines) => (lines.length > 0 ? [`${lines.join('\n')}\n`] : [])).join('\n');
}
