import { openFindings } from '../report/exit-code.js';
import type { Finding, Report } from '../report/types.js';
import { listOf, type RunOptions } from '../run/options.js';
import { counted, shellWord } from './wording.js';

const OPTION = 'ZX_STREAM_APPEND';
const STATUSES: readonly Finding['status'][] = ['migrated', 'fixable', 'manual', 'suppressed'];

/** What was found and done, in a line. */
export function summary({ findings, scannedFiles, changedFiles, errors, changes, diff }: Report): string {
  const kinds = [
    ...STATUSES.map(
      (status) => [findings.filter((finding) => finding.status === status).length, status] as const,
    ),
    [findings.filter(({ baselined }) => baselined).length, 'in the baseline'] as const,
  ].flatMap(([count, kind]) => (count > 0 ? [`${count} ${kind}`] : []));
  const searched = `${counted(scannedFiles, 'file')} searched`;
  return [
    findings.length === 0
      ? `No use of ${OPTION} found (${searched}).`
      : `${counted(findings.length, 'use')} of ${OPTION} (${searched}): ${kinds.join(', ')}.`,
    ...(changes
      ? [`${counted(changedFiles.length, 'file')} ${diff === undefined ? 'changed' : 'would change'}.`]
      : []),
    ...(errors.length > 0 ? [`${counted(errors.length, 'error')}.`] : []),
  ].join(' ');
}

/** Where the codebase stands in the rollout, going by the entries that it imports or the names that it lacks. */
export function standing({ entries, additions, diff }: Report): string | undefined {
  if (additions) return `The tree defines ${OPTION} but not append mode, so no caller can move yet.`;
  if (!entries?.length) return undefined;
  const subject = diff === undefined ? 'The project imports' : 'The project would then import';
  const names = entries.map((entry) => (entry === 'main' ? 'zircon-stream' : `zircon-stream/${entry}`));
  return `${subject} ${names.join(' and ')}.`;
}

/** A command to paste that covers the same files as this run did. */
function commandLine(
  command: string,
  { paths = [], ignore, module }: RunOptions,
  ...flags: string[]
): string {
  const words = [
    ...paths.map((path) => (path.startsWith('-') ? `./${path}` : path)),
    ...listOf(ignore).flatMap((glob) => ['--ignore', glob]),
    ...listOf(module).flatMap((specifier) => ['--module', specifier]),
    ...flags,
  ];
  return `\`${['zircon-stream', command, ...words.map(shellWord)].join(' ')}\``;
}

/** What to do once the files that this run changed are committed. */
function nextAction(report: Report, options: RunOptions): string {
  const { command, failure, errors, findings, changes = [], changedFiles, baseline, entries = [] } = report;
  const open = openFindings(report);
  if (failure?.kind === 'interrupted') return 'run the same command to resume.';
  if (failure || errors.length > 0) return 'see to the errors above and run again.';
  if (report.additions) {
    const places = report.additions.map(({ name, file, line }) => `${name} beside ${file}:${line}`);
    return `make change 1 by hand. Add ${places.join(' and ')}, have the kernel honour the mode, and run again.`;
  }
  if (options.dryRun && changedFiles.length > 0)
    return 'run again without --dry-run, or pipe this to `git apply`.';
  if (open.some(({ status }) => status === 'fixable')) {
    return `run ${commandLine('migrate', options)} to rewrite the fixable uses; add --dry-run to see the diff first.`;
  }
  if (open.length > 0 && open.every(({ reason }) => reason === 'outside-paths')) {
    const whole = commandLine(command === 'check' ? 'migrate' : command, { module: options.module });
    return `run ${whole} at the project's root: the uses that remain need files that this run left out.`;
  }
  if (open.length > 0 && open.every(({ reason }) => reason === 'may-pass-option')) {
    const files = [...new Set([...listOf(options.checked), ...open.map(({ file }) => file)])];
    const flags = files.flatMap((file) => ['--checked', file]);
    return `make sure that those places pass no option, then run ${commandLine('rollout', options, ...flags)}.`;
  }
  if (changes.some(({ status }) => status === 'refused')) {
    return 'remove the uses that remain, suppressed ones too, and run again to make change 3.';
  }
  if (open.length > 0) {
    return 'edit the manual uses as described, or put `// zircon-stream-ignore-next-line: reason` above them.';
  }
  if (baseline?.updated) return `commit ${baseline.file}.`;
  if (baseline?.gone.length) {
    return `run ${commandLine('check', options, '--baseline', baseline.file, '--update-baseline')} to drop what is gone.`;
  }
  if (!changes.some(({ change }) => change === 3)) {
    if (findings.some((finding) => finding.status !== 'migrated')) {
      return 'remove the suppressed and baselined uses when you can: change 3 needs them gone too.';
    }
    const rollout = commandLine('rollout', options);
    if (report.definesOption) return `run ${rollout} to remove ${OPTION} from the tree.`;
    if (!report.languages.includes('typescript'))
      return 'keep the option out by running `zircon-stream check` in CI.';
    return changedFiles.length > 0
      ? `run ${rollout} to move the imports to zircon-stream.`
      : `nothing, unless a file still imports zircon-stream/legacy or /transition; ${rollout} moves those.`;
  }
  if (report.documents) return 'update the documents above, and run `zircon-stream check` in CI.';
  return entries.some((entry) => entry !== 'main')
    ? 'run `zircon-stream rollout` on the rest of the project.'
    : 'keep the option out by running `zircon-stream check` in CI.';
}

/** What is best done next. A run that follows would refuse files that this one has left uncommitted. */
export function nextStep(report: Report, options: RunOptions): string {
  const isUncommitted = report.changedFiles.length > 0 && !options.commit && !options.dryRun;
  return `${isUncommitted ? 'review and commit the changes, then ' : ''}${nextAction(report, options)}`;
}
