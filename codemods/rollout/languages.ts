import type { Language } from '../model/language.js';
import { c } from '../languages/c/index.js';
import { rust } from '../languages/rust/index.js';
import * as typescript from '../languages/typescript/index.js';
import { isSourceFile } from '../languages/typescript/names.js';

/** Every language. Importing one loads no parser. */
export const LANGUAGES: readonly Language[] = [
  { ...typescript, name: 'typescript', isSource: isSourceFile },
  c,
  rust,
];
