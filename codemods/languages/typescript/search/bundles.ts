// Built or vendored code that is kept in the project. A megabyte of it has nearly any name somewhere, and takes longer
// to parse than the rest of a run, so a name alone is no reason to look into it. An import is still followed there.
import { hasSignOfRuntime, OPTIONS_FIRST } from './signs.js';

const FEWEST_CHARACTERS = 100_000;
const BUNDLE_PATH = /(?:^|\/)(?:dist|build|vendor|third[_-]party)\/|\.(?:min|bundle|umd)\.[cm]?js$/;
const LONGEST_WRITTEN_LINE = 20_000;

function isMinified(text: string): boolean {
  const middle = text.length >> 1;
  return !text.slice(middle, middle + LONGEST_WRITTEN_LINE).includes('\n');
}

/** Whether `file` is a large bundle with no sign of streams in it. It is trusted as an installed package is. */
export function isUnrelatedBundle(file: string, text: string): boolean {
  if (text.length < FEWEST_CHARACTERS) return false;
  const isBundle =
    BUNDLE_PATH.test(file) || isMinified(text) || text.slice(-500).includes('\n//# sourceMappingURL=');
  return isBundle && !hasSignOfRuntime(text) && !OPTIONS_FIRST.test(text);
}
