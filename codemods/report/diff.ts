import { join } from 'node:path';
import { formatPatch, type StructuredPatch, structuredPatch } from 'diff';

import { decode } from '../workspace/encoding.js';
import { objectFormatOf, repositoryOf } from '../workspace/git.js';
import { contains, relativePath } from '../workspace/paths.js';
import type { FileChange } from '../workspace/transaction.js';
import { binaryPatch } from './binary-patch.js';

const CONTEXT_LINES = 3;

function patchOf(name: string, before: string, after: string): StructuredPatch {
  const patch = structuredPatch(`a/${name}`, `b/${name}`, before, after, '', '', { context: CONTEXT_LINES });
  return { ...patch, isGit: true };
}

function diffOfFile(name: string, { before, after }: FileChange, base: string): string {
  const { text, encoding } = decode(before);
  const mark = encoding.byteOrderMark.length > 0 ? '\ufeff' : '';
  const patch = patchOf(name, mark + text, mark + decode(after).text);
  const isAscii = (line: string): boolean => /^\p{ASCII}*$/u.test(line);
  const isSameAsUtf8 =
    encoding.charset === 'utf8' ||
    (!encoding.charset.startsWith('utf16') && patch.hunks.every(({ lines }) => lines.every(isAscii)));
  if (isSameAsUtf8) return formatPatch(patch);

  // The patch is a UTF-8 string, so other bytes need git's binary form. People get the same change as comments.
  const comments = formatPatch(patch)
    .replace(/[^\n]*\n/g, '# $&')
    .replace(/\p{Surrogate}/gu, '\ufffd');
  return comments + formatPatch({ ...patch, hunks: [] }) + binaryPatch(before, after, objectFormatOf(base));
}

/** A patch that `git apply` accepts in `cwd`, or at the project's root if the files are not within reach of `cwd`. */
export function unifiedDiff(changes: readonly FileChange[], root: string, cwd: string): string {
  // Inside a repository git reads these paths from its top, whichever folder it runs in.
  const here = repositoryOf(cwd) ?? cwd;
  const base = changes.every(({ file }) => contains(here, join(root, file))) ? here : root;
  return changes
    .map((change) => diffOfFile(relativePath(base, join(root, change.file)), change, base))
    .join('');
}
