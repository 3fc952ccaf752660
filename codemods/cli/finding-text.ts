import type { SourceLine } from '../report/positions.js';
import type { Related } from '../report/types.js';
import type { Detail } from '../run/result.js';
import { codeFrame } from './code-frame.js';
import { printable } from './printable.js';
import { tell } from './telling.js';
import type { Page } from './terminal.js';

const STATUS_COLOURS = { migrated: 'green', fixable: 'cyan', manual: 'yellow', suppressed: 'dim' } as const;
const INDENT = '  ';

const placeOf = ({ file, line, column }: Omit<Related, 'message'>): string =>
  `${printable(file)}:${line}:${column}`;

/** One finding: a sentence, the use in its line, each place that caused the outcome, and what to do. */
export function findingBlock(
  detail: Detail,
  { colours, width, wrap }: Page,
  { explain, dryRun }: { explain?: boolean; dryRun?: boolean },
): string[] {
  const { finding, excerpt } = detail;
  const { status, strategy, reason, baselined, related = [] } = finding;
  const { sentence, reasoning, help } = tell(detail);
  const colour = colours[baselined ? 'dim' : STATUS_COLOURS[status]];
  const tags = [strategy ?? reason, baselined && 'in the baseline'].filter(Boolean).join(', ');
  const digits = Math.max(...[finding, ...related].map(({ line }) => String(line).length));

  const frame = (line: number, source: SourceLine, sign: string, paint: typeof colour): string[] => {
    const gutter = (label: string): string => `${INDENT}${colours.dim(`${label.padStart(digits)} |`)} `;
    const [code, underline] = codeFrame(source, width - `${INDENT} | `.length - digits, sign, paint);
    return [gutter(String(line)) + code, gutter('') + underline];
  };
  const labelled = (label: string, text: string): string[] =>
    wrap(text, `${INDENT}${colours.bold(`${label}:`)} `, INDENT + ' '.repeat(`${label}: `.length));

  return [
    ...wrap(`${colours.bold(placeOf(finding))}${tags && ` (${tags})`}`, `${colour(status)} `, INDENT),
    ...wrap(printable(sentence), INDENT),
    ...frame(finding.line, excerpt, '^', colour),
    ...related.flatMap((cause, index) => {
      const source = excerpt.causes[index];
      return [
        ...labelled('note', `${placeOf(cause)}: ${printable(cause.message)}`),
        ...(source ? frame(cause.line, source, '-', colours.blue) : []),
      ];
    }),
    ...(explain && reasoning ? labelled('why', printable(reasoning)) : []),
    // A dry run has just shown the edit.
    ...(help && !(dryRun && strategy) ? labelled('help', printable(help)) : []),
  ];
}
