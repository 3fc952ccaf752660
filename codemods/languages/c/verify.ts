import type { SourceFile } from '../native/source-file.js';
import type { Parse } from '../native/syntax.js';
import { Source } from './syntax/source.js';

export function stillParses(file: SourceFile, edited: string, parse: Parse): boolean {
  const errorsAfter = new Source(file.path, edited, parse).tree().errorCount;
  return errorsAfter === 0 || (file instanceof Source && errorsAfter <= file.tree().errorCount);
}
