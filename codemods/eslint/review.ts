// Chooses the view in which a linted file is judged, at the least cost that keeps the judgement right.
import { createRequire } from 'node:module';

import { remember } from '../model/collections.js';
import {
  type FileView,
  hintsAtUse,
  type HostFile,
  placeOnDisk,
  viewAlone,
  viewInProject,
} from '../one-file/views.js';
import { type Project, readIfPossible } from '../model/project.js';
import { mayHoldUse } from '../languages/typescript/index.js';
import { searchForClues } from '../languages/typescript/search/clues.js';
import type { Place } from '../workspace/tracking.js';
import type * as Judging from './judging.js';

const NOTHING: Judging.Verdict = { findings: [], errors: [] };

/** Up to this many files, comparing a project with the disk costs little beside analysing one of them. */
const SMALL_PROJECT = 1000;

/** The option exported under another name, or `writev` taken as a value: neither called, nor imported as itself. */
const RENAMING =
  /\bZX_STREAM_APPEND\s+as\b|\b(?:zx_stream_)?writev\b(?!\s*\(|\s*(?:,[\w$\s,]*)?\}\s*(?:from\b|=\s*require\b))/;

/** As in `stream[name](…)`, where another file may give the name. */
const COMPUTED_CALL = /\]\s*(?:\?\.\s*)?\(/;

const renamers = new WeakMap<Project, boolean>();

/** Whether a use may turn up in a file that names neither the option nor `writev`. */
function renames(project: Project): boolean {
  return remember(renamers, project, () =>
    [...searchForClues(project).clues].some(
      ([file, { namesOption, namesPackage, hasDoubtfulWrite }]) =>
        (namesOption || (namesPackage && hasDoubtfulWrite)) &&
        RENAMING.test(readIfPossible(project, file) ?? ''),
    ),
  );
}

function judge(view: FileView, isDisabled: (offset: number) => boolean): Judging.Verdict {
  if (!mayHoldUse(view.project, view)) return NOTHING;
  // Loaded only now, and synchronously: it brings in the compiler, and a rule cannot wait.
  const judging = createRequire(import.meta.url)('./judging.js') as typeof Judging;
  return judging.judge(view, isDisabled);
}

/** What `check` would say of the file if its text were saved, and the fix that stays within it. */
export function review(host: HostFile, isDisabled: (offset: number) => boolean): Judging.Verdict {
  const alone = viewAlone(host);
  const judgeAt = (place: Place | undefined): Judging.Verdict =>
    judge((place && viewInProject(place, host)) ?? alone, isDisabled);

  const recent = placeOnDisk(host, 'recent');
  const hints = hintsAtUse(alone);
  const mayBeDisguised = (project: Project): boolean => COMPUTED_CALL.test(host.text) || renames(project);
  if (!hints && !(recent && mayBeDisguised(recent.project))) return NOTHING;
  if (!recent) return judgeAt(undefined);
  if (hints && recent.project.files.length <= SMALL_PROJECT) return judgeAt(placeOnDisk(host, 'current'));

  // A report may lag behind the disk for a moment. A fix that rests on other files may not.
  const verdict = judgeAt(recent);
  if (!verdict.fix?.restsOnOtherFiles) return verdict;
  const current = placeOnDisk(host, 'current');
  return current?.project === recent.project ? verdict : judgeAt(current);
}
