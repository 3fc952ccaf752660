import type { Front } from './front.js';
import * as native from './native/index.js';
import { languageOf } from './native/languages.js';
import * as typescript from './typescript/index.js';
import { isSourceFile } from './typescript/names.js';

/** Every language front. Importing one loads no parser. */
export const FRONTS: readonly Front[] = [
  { ...typescript, isSource: isSourceFile },
  { ...native, isSource: (file) => languageOf(file) !== undefined },
];
