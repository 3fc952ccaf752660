import { resolve } from 'node:path';

import type { Finding, Report } from '../report/types.js';
import { contains, relativePath } from '../workspace/paths.js';
import { noticesOf } from './notices.js';
import { printable } from './printable.js';
import { summary } from './summary.js';

type Level = 'error' | 'warning' | 'notice';
type Properties = Record<string, string | number | undefined>;

const escapeData = (text: string): string => printable(text.replace(/[%\r\n]/g, encodeURIComponent));
const escapeProperty = (text: string): string => escapeData(text).replace(/[:,]/g, encodeURIComponent);

function annotation(level: Level, properties: Properties, message: string): string {
  const pairs = Object.entries(properties).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}=${escapeProperty(String(value))}`],
  );
  return `::${level} ${pairs.join(',')}::${escapeData(message)}`;
}

/** Workflow commands that GitHub Actions shows as annotations. It wants paths from the `checkout`, if that is known. */
export function formatGithub(report: Report, cwd: string, checkout = cwd): string {
  const pathOf = (file: string): string => {
    const path = resolve(cwd, file);
    return contains(checkout, path) ? relativePath(checkout, path) : file;
  };
  const annotate = ({
    file,
    line,
    column,
    endLine,
    endColumn,
    status,
    strategy,
    reason,
    message,
  }: Finding): string =>
    annotation(
      status === 'migrated' ? 'notice' : 'error',
      {
        file: pathOf(file),
        line,
        // Columns are only allowed on an annotation of one line.
        ...(endLine === line ? { col: column, endColumn } : { endLine }),
        title: `ZX_STREAM_APPEND (${status}${(strategy ?? reason) ? `: ${strategy ?? reason}` : ''})`,
      },
      message,
    );
  const isRefused = report.changes?.some(({ status }) => status === 'refused');
  const lines = [
    ...report.findings
      .filter(({ status, baselined }) => isRefused || (status !== 'suppressed' && !baselined))
      .map(annotate),
    ...noticesOf(report).map(({ level, message, file, line }) =>
      annotation(
        level === 'note' ? 'notice' : level,
        { file: file && pathOf(file), line, title: 'zircon-stream' },
        message,
      ),
    ),
    summary(report),
  ];
  return `${report.diff ?? ''}${lines.join('\n')}\n`;
}
