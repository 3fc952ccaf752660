import { createHash } from 'node:crypto';
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Sarif from 'sarif';

import { remember } from '../model/collections.js';
import type { Detail, Result } from '../run/result.js';
import type { Fix } from '../report/fixes.js';
import type { Range } from '../report/types.js';
import { MANIFEST } from '../workspace/manifest.js';
import { type Notice, noticesOf } from './notices.js';
import { tell } from './telling.js';

const SCHEMA = 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';
const BASE = '%SRCROOT%';
/** Uses in one file share one fix. Were each to repeat it, the log would grow with the square of their number. */
const MOST_COPIES_OF_A_FIX = 20;
const MOST_REPEATED_EDITS = 2000;

const RULE: Sarif.ReportingDescriptor = {
  id: 'no-append-option',
  name: 'NoAppendOption',
  shortDescription: { text: 'Do not pass ZX_STREAM_APPEND to a write.' },
  fullDescription: {
    text: 'RFC-0156 replaces the ZX_STREAM_APPEND option of a write with a mode of the stream.',
  },
  help: { text: 'Run `zircon-stream migrate`, or create the stream with ZX_STREAM_MODE_APPEND and pass 0.' },
  defaultConfiguration: { level: 'error' },
};

/** Brackets would make a link, and braces a placeholder. */
const messageOf = (text: string): Sarif.Message => ({
  text: text.replace(/[[\]]/g, '\\$&').replace(/\{\d+\}/g, '{$&}'),
});

const artifactOf = (file: string): Sarif.ArtifactLocation => ({
  uri: file.split('/').map(encodeURIComponent).join('/'),
  uriBaseId: BASE,
});

const regionOf = ({ line, column, endLine, endColumn }: Range): Sarif.Region => ({
  startLine: line,
  startColumn: column,
  endLine,
  endColumn,
});

function fixOf(fix: Fix): Sarif.Fix {
  return {
    description: { text: 'Migrate the uses in these files to append mode.' },
    artifactChanges: fix.map(({ file, edits }) => ({
      artifactLocation: artifactOf(file),
      replacements: edits.map((edit) => ({
        deletedRegion: { ...regionOf(edit), charOffset: edit.start, charLength: edit.end - edit.start },
        insertedContent: { text: edit.text },
      })),
    })),
  };
}

/** Gives 1 the first time it sees a key, then 2, and so on. */
function counter<Key>(): (key: Key) => number {
  const counts = new Map<Key, number>();
  return (key) => {
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    return count;
  };
}

function copiesAllowed(fix: Fix): number {
  const edits = fix.reduce((count, { edits }) => count + edits.length, 0);
  return Math.min(MOST_COPIES_OF_A_FIX, Math.ceil(MOST_REPEATED_EDITS / edits));
}

/** Code scanning makes an alert of every result, whatever its `suppressions`, so known uses are left out. */
function resultsOf(details: readonly Detail[], hasBaseline: boolean): Sarif.Result[] {
  const occurrence = counter<string>();
  const copy = counter<Fix>();
  const allowed = new Map<Fix, number>();
  const isDue = (fix: Fix): boolean => copy(fix) <= remember(allowed, fix, () => copiesAllowed(fix));
  return details.flatMap((detail): Sarif.Result[] => {
    const { finding, identity, fix } = detail;
    const { file, status, strategy, reason, baselined, related } = finding;
    const number = occurrence(identity);
    if (status === 'suppressed' || baselined) return [];
    const hash = createHash('sha256').update(identity).digest('hex').slice(0, 32);
    const { sentence, reasoning, help } = tell(detail);
    return [
      {
        ruleId: RULE.id,
        ruleIndex: 0,
        level: status === 'migrated' ? 'note' : 'error',
        message: messageOf(help ? `${sentence} ${help}` : sentence),
        locations: [{ physicalLocation: { artifactLocation: artifactOf(file), region: regionOf(finding) } }],
        relatedLocations: related?.map((cause, id) => ({
          id,
          message: messageOf(cause.message),
          physicalLocation: {
            artifactLocation: artifactOf(cause.file),
            region: { startLine: cause.line, startColumn: cause.column },
          },
        })),
        partialFingerprints: { 'zirconStreamUse/v1': `${hash}:${number}` },
        baselineState: hasBaseline ? 'new' : undefined,
        suppressions: [],
        fixes: fix?.length && isDue(fix) ? [fixOf(fix)] : undefined,
        properties: { status, strategy, reason, reasoning },
      },
    ];
  });
}

function notificationOf({ level, message, file, line }: Notice): Sarif.Notification {
  const region = line === undefined ? undefined : { startLine: line };
  const locations = file ? [{ physicalLocation: { artifactLocation: artifactOf(file), region } }] : undefined;
  return { level, message: messageOf(message), locations };
}

/** A SARIF 2.1.0 log, with paths relative to `cwd`. */
export function formatSarif({ report, details }: Result, cwd: string): string {
  const { exitCode, baseline, diff } = report;
  const log: Sarif.Log = {
    $schema: SCHEMA,
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: MANIFEST.name, version: MANIFEST.version, rules: [RULE] } },
        originalUriBaseIds: { [BASE]: { uri: pathToFileURL(join(cwd, sep)).href } },
        columnKind: 'utf16CodeUnits',
        newlineSequences: ['\r\n', '\n', '\r'],
        invocations: [
          {
            executionSuccessful: exitCode !== 2,
            exitCode,
            toolExecutionNotifications: noticesOf(report).map(notificationOf),
          },
        ],
        results: resultsOf(details, baseline !== undefined),
        properties: diff === undefined ? undefined : { diff },
      },
    ],
  };
  return `${JSON.stringify(log, null, 2)}\n`;
}
