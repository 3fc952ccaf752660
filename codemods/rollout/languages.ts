import { c } from '../languages/c/index.js';
import { rust } from '../languages/rust/index.js';
import * as typescript from '../languages/typescript/index.js';
import { isComponentFile, isSourceFile } from '../languages/typescript/names.js';
import type { Language } from '../model/language.js';

/** Every language. Importing one loads no parser. */
export const LANGUAGES: readonly Language[] = [
  { ...typescript, name: 'typescript', isSource: (file) => isSourceFile(file) || isComponentFile(file) },
  c,
  rust,
];
