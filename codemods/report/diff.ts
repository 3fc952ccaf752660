import { join } from 'node:path';
import { formatPatch } from 'diff';

import { applyEdits } from '../model/edits.js';
import type { Edit } from '../model/plan.js';
import type { FileEdits } from '../rollout/compose-edits.js';
import { encode } from '../workspace/encoding.js';
import { objectFormatOf, repositoryOf } from '../workspace/git.js';
import type { Workspace } from '../workspace/index.js';
import { contains, relativePath } from '../workspace/paths.js';
import type { Source } from '../workspace/reading.js';
import { binaryPatch } from './binary-patch.js';
import { hunksOf } from './hunks.js';

const isAscii = (line: string): boolean => /^\p{ASCII}*$/u.test(line);

function diffOfFile(
  name: string,
  { bytes, text, encoding }: Source,
  edits: readonly Edit[],
  base: string,
): string {
  // To git, a byte-order mark is part of the first line.
  const mark = encoding.byteOrderMark.length > 0 ? '\ufeff' : '';
  const afterMark = edits.map((edit) => ({
    ...edit,
    start: edit.start + mark.length,
    end: edit.end + mark.length,
  }));
  const hunks = hunksOf(mark + text, afterMark);
  const header = {
    oldFileName: `a/${name}`,
    newFileName: `b/${name}`,
    oldHeader: '',
    newHeader: '',
    isGit: true,
  };
  const patch = formatPatch({ ...header, hunks });
  const isSameAsUtf8 =
    encoding.charset === 'utf8' ||
    (!encoding.charset.startsWith('utf16') && hunks.every(({ lines }) => lines.every(isAscii)));
  if (isSameAsUtf8) return patch;

  // The patch is a UTF-8 string, so other bytes need git's binary form. People get the same change as comments.
  const comments = patch.replace(/[^\n]*\n/g, '# $&').replace(/\p{Surrogate}/gu, '\ufffd');
  const after = encode(applyEdits(text, edits), encoding);
  return comments + formatPatch({ ...header, hunks: [] }) + binaryPatch(bytes, after, objectFormatOf(base));
}

/** A patch that `git apply` accepts in `cwd`, or at the project's root if the files are not within reach of `cwd`. */
export function unifiedDiff(workspace: Workspace, edits: FileEdits, cwd: string): string {
  const files = [...edits.keys()].sort().map((file) => ({ file, path: join(workspace.root, file) }));
  // Inside a repository git reads these paths from its top, whichever folder it runs in.
  const here = repositoryOf(cwd) ?? cwd;
  const base = files.every(({ path }) => contains(here, path)) ? here : workspace.root;
  return files
    .map(({ file, path }) =>
      diffOfFile(relativePath(base, path), workspace.source(file), edits.get(file) ?? [], base),
    )
    .join('');
}
