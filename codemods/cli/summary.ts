import { listOf, type RunOptions } from '../options.js';
import { openFindings } from '../report/exit-code.js';
import type { Finding, Report } from '../report/types.js';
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

/** Where the codebase stands in the rollout, going by the entries that it imports. */
export function standing({ entries, diff }: Report): string | undefined {
  if (!entries) return undefined;
  const subject = diff === undefined ? 'The project imports' : 'The project would then import';
  const names = entries.map((entry) => (entry === 'main' ? 'zircon-stream' : `zircon-stream/${entry}`));
  return `${subject} ${names.length > 0 ? names.join(' and ') : 'no entry of zircon-stream'}.`;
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

/** The one thing that is best done next. */
export function nextStep(report: Report, options: RunOptions): string {
  const { command, failure, errors, findings, changes = [], changedFiles, baseline, entries = [] } = report;
  const open = openFindings(report);
  if (failure?.kind === 'interrupted') return 'run the same command to resume.';
  if (failure || errors.length > 0) return 'see to the errors above, then run again.';
  if (options.dryRun && changedFiles.length > 0)
    return 'run again without --dry-run, or pipe this to `git apply`.';
  if (open.some(({ status }) => status === 'fixable')) {
    return `run ${commandLine('migrate', options)} to rewrite the fixable uses; add --dry-run to see the diff first.`;
  }
  if (changes.some(({ status }) => status === 'refused')) {
    return 'remove the uses that remain, suppressed ones too, then run again to make change 3.';
  }
  if (open.length > 0) {
    return 'edit the manual uses as described, or put `// zircon-stream-ignore-next-line: reason` above them.';
  }
  if (baseline?.updated) return `commit ${baseline.file}.`;
  if (baseline?.gone.length) {
    return `run ${commandLine('check', options, '--baseline', baseline.file, '--update-baseline')} to drop what is gone.`;
  }
  if (command === 'check' && findings.length > 0)
    return 'nothing is new. Change 3 needs the known uses gone too.';

  const review = changedFiles.length > 0 && !options.commit ? 'review and commit the changes, then ' : '';
  if (!changes.some(({ change }) => change === 3)) {
    return `${review}run ${commandLine('rollout', options)} to move any older imports to zircon-stream.`;
  }
  return entries.some((entry) => entry !== 'main')
    ? `${review}run \`zircon-stream rollout\` on the rest of the project.`
    : `${review}keep the option out by running \`zircon-stream check\` in CI.`;
}
