import { listOf, type RunOptions } from '../run/options.js';
import type { FileError } from '../model/plan.js';
import type { Detail, Result } from '../run/result.js';
import type { BaselineReport, ChangeReport, Failure } from '../report/types.js';
import { printable } from './printable.js';
import { nextStep, standing, summary } from './summary.js';
import type { Style } from './terminal.js';
import { counted } from './wording.js';

// No line here starts with a file's name or text, so neither `git apply` nor a CI runner takes one for its own syntax.

const STATUS_COLOURS = { migrated: 'green', fixable: 'cyan', manual: 'yellow', suppressed: 'dim' } as const;
const WIDEST_TEXT = 110;

const visible = (text: string): string => printable(text).replaceAll('\t', '  ');

function paragraph(text: string, indent: string, { columns }: Style): string[] {
  if (columns === undefined) return [indent + printable(text)];
  const width = Math.max(Math.min(columns, WIDEST_TEXT) - indent.length, 20);
  const lines = printable(text).match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, 'gu')) ?? [];
  return lines.map((line) => indent + line);
}

function findingBlock({ finding, excerpt }: Detail, style: Style): string[] {
  const { colours } = style;
  const { file, line, column, status, strategy, reason, baselined, message } = finding;
  const colour = colours[baselined ? 'dim' : STATUS_COLOURS[status]];
  const notes = [strategy ?? reason, baselined && 'in the baseline'].filter(Boolean).join(', ');
  const before = visible(excerpt.text.slice(0, excerpt.start)).trimStart();
  const use = visible(excerpt.text.slice(excerpt.start, excerpt.end));
  const after = visible(excerpt.text.slice(excerpt.end)).trimEnd();
  const gutter = ' '.repeat(String(line).length);
  return [
    `${colour(status)} ${colours.bold(`${printable(file)}:${line}:${column}`)}${notes && ` (${notes})`}`,
    `  ${colours.dim(`${line} |`)} ${before}${colour(use)}${after}`,
    `  ${colours.dim(`${gutter} |`)} ${' '.repeat(before.length)}${colour('^'.repeat(Math.max(use.length, 1)))}`,
    ...paragraph(message, '  ', style),
  ];
}

function errorLine({ file, line, message }: FileError, { colours }: Style): string {
  const place = printable(file) + (line === undefined ? '' : `:${line}`);
  return `${colours.red('error')} ${colours.bold(place)}: ${printable(message)}`;
}

function failureBlock({ message, output = '' }: Failure, { colours }: Style): string[] {
  const lines = output.trim() === '' ? [] : output.trimEnd().split(/\r?\n/);
  return [
    `${colours.red('error')} ${message}`,
    ...lines.map((line) => `  ${colours.dim('|')} ${printable(line)}`),
  ];
}

function baselineBlock({ file, updated, gone }: BaselineReport, { colours }: Style): string[] {
  return [
    ...gone.map((entry) => `${colours.green('gone')} ${printable(`${entry.file}: ${entry.code}`)}`),
    ...(updated ? [`Wrote the baseline ${printable(file)}.`] : []),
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
export function formatText({ report, details }: Result, options: RunOptions, style: Style): string {
  const { diff = '', errors, warnings, failure, baseline, changes = [] } = report;
  const { colours } = style;
  // A baseline exists to keep known uses out of the way, unless they are what refuses change 3.
  const shown = details.filter(({ finding }) => report.command !== 'check' || !finding.baselined);
  const blocks = [
    diffBlock(diff, style),
    ...shown.map((detail) => findingBlock(detail, style)),
    baseline ? baselineBlock(baseline, style) : [],
    warnings.map((warning) => `${colours.yellow('warning')} ${printable(warning)}`),
    [...errors.map((error) => errorLine(error, style)), ...(failure ? failureBlock(failure, style) : [])],
    [...changes.map((change) => changeLine(change, style)), ...listOf(standing(report))],
    [colours.bold(summary(report)), `Next: ${printable(nextStep(report, options))}`],
  ];
  return blocks.flatMap((lines) => (lines.length > 0 ? [`${lines.join('\n')}\n`] : [])).join('\n');
}
