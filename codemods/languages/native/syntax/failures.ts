import type { FileError } from '../../../model/plan.js';
import { NestingError } from './node.js';

/** A file could not be analysed. The change is planned again without it. */
export class FileFailure extends Error {
  constructor(readonly error: FileError) {
    super(error.message);
  }
}

/** Runs `work`, and blames `file` if that is nested too deeply. */
export function inFile<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof NestingError ? new FileFailure({ file, message: error.message }) : error;
  }
}
