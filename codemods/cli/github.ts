import { join, resolve } from 'node:path';

import type { Detail, Result } from '../run/result.js';
import { nearestExisting } from '../workspace/locating.js';
import { contains, relativePath } from '../workspace/paths.js';
import { noticesOf } from './notices.js';
import { printable } from './printable.js';
import { summary } from './summary.js';
import { tell } from './telling.js';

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
export function formatGithub({ report, details }: Result, cwd: string, checkout = cwd): string {
  // `cwd` is a real path, while the runner may name the checkout by way of a link.
  const { existing, rest } = nearestExisting(resolve(checkout));
  const top = join(existing, rest);
  const pathOf = (file: string): string => {
    const path = resolve(cwd, file);
    return contains(top, path) ? relativePath(top, path) : file;
  };
  const annotate = (detail: Detail): string => {
    const { file, line, column, endLine, endColumn, status, strategy, reason, related = [] } = detail.finding;
    const { sentence, help } = tell(detail);
    const notes = related.map((cause) => `note: ${pathOf(cause.file)}:${cause.line}: ${cause.message}`);
    return annotation(
      status === 'migrated' ? 'notice' : 'error',
      {
        file: pathOf(file),
        line,
        // Columns are only allowed on an annotation of one line.
        ...(endLine === line ? { col: column, endColumn } : { endLine }),
        title: `ZX_STREAM_APPEND (${status}${(strategy ?? reason) ? `: ${strategy ?? reason}` : ''})`,
      },
      [sentence, ...notes, ...(help ? [`help: ${help}`] : [])].join('\n'),
    );
  };
  const isRefused = report.changes?.some(({ status }) => status === 'refused');
  const lines = [
    ...details
      .filter(({ finding: { status, baselined } }) => isRefused || (status !== 'suppressed' && !baselined))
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
