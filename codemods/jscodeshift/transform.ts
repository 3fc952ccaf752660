import { resolve } from 'node:path';

import { applyEdits } from '../model/edits.js';
import { messageWithHelp, type PlannedFinding } from '../model/plan.js';
import { inFile, type Migration, planWhole, planWithinFile } from '../one-file/planning.js';
import {
  hintsAtUse,
  type HostFile,
  placeOnDisk,
  tellsLanguage,
  viewAlone,
  viewInProject,
} from '../one-file/views.js';
import { locatorFor } from '../report/positions.js';
import { listOf } from '../run/options.js';
import { markInText } from '../workspace/generated.js';
import type { Api, FileInfo, Options } from './types.js';

type Manual = Extract<PlannedFinding, { status: 'manual' }>;

const BYTE_ORDER_MARK = '\ufeff';
/** What jscodeshift, which reads and writes only UTF-8, puts in place of any other bytes. */
const LOST_BYTES = '\ufffd';
const NOT_UTF8 =
  'is left as it is, since it may not be UTF-8. `npx zircon-stream migrate` keeps its encoding.';

/**
 * `scoped` rests on assumptions about a stream that the file may only have been handed. Where the project on disk
 * shows one of them to be false, these are its findings, by their start. They only ever hold a rewrite back.
 */
function objectionsTo({ findings }: Migration, host: HostFile): Map<number, Manual> {
  const assumed = new Set(
    findings
      .filter((each) => each.status === 'fixable' && each.strategy === 'scoped')
      .map(({ start }) => start),
  );
  // Other workers are rewriting files meanwhile, but each rewrite keeps behaviour, so an early view stays true.
  const place = assumed.size > 0 ? placeOnDisk(host, 'any') : undefined;
  const view = place && !place.isNew && viewInProject(place, host);
  if (!view) return new Map();

  const about = (migration: Migration): PlannedFinding[] =>
    inFile(view, migration.findings).filter(({ start }) => assumed.has(start));
  const whole = about(planWhole(view));
  // A better strategy in other files would hide what speaks against this one.
  const isHidden = whole.some((each) => each.status === 'fixable' && each.strategy !== 'scoped');
  const objections = (isHidden ? about(planWithinFile(view)) : whole).filter(
    (each) => each.status === 'manual',
  );
  return new Map(objections.map((finding) => [finding.start, finding]));
}

export function transformFile({ path = '', source }: FileInfo, { report }: Api, options: Options): string {
  const mark = source.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : '';
  const host: HostFile = {
    // jscodeshift's own test helpers give no path.
    path: tellsLanguage(path) ? resolve(path) : 'input.ts',
    text: source.slice(mark.length),
    modules: listOf(options.module),
    cwd: process.cwd(),
  };
  const alone = viewAlone(host);
  if (!hintsAtUse(alone)) {
    // Read as UTF-8, a file in UTF-16 has a NUL beside each letter.
    const isUtf16 =
      source.includes('\0') && hintsAtUse(viewAlone({ ...host, text: source.replaceAll('\0', '') }));
    if (isUtf16) report?.(NOT_UTF8);
    return source;
  }

  if (markInText(host.text)) {
    report?.('is left as it is, since it is generated. Change its generator.');
    return source;
  }

  const proposed = planWithinFile(alone);
  const objections = objectionsTo(proposed, host);
  const migration = objections.size > 0 ? planWithinFile(alone, (start) => objections.has(start)) : proposed;
  const edits = migration.editsOf(alone.file);
  if (edits.length > 0 && source.includes(LOST_BYTES)) {
    report?.(NOT_UTF8);
    return source;
  }

  const locator = locatorFor(alone.project);
  for (const { line = 1, message } of migration.errors) report?.(`${line}:1 ${message}`);
  for (const finding of migration.findings.map((each) => objections.get(each.start) ?? each)) {
    if (finding.status !== 'manual') continue;
    const { line, column } = locator.range(alone.file, finding.start, finding.end);
    const hint = objections.has(finding.start)
      ? ''
      : ' `npx zircon-stream migrate` sees other files too, and may do more.';
    report?.(`${line}:${column} ${finding.reason}: ${messageWithHelp(finding)}${hint}`);
  }
  return mark + applyEdits(host.text, edits);
}
