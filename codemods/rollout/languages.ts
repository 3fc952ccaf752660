import type { Language } from '../model/language.js';
import * as native from '../languages/native/index.js';
import { languageOf } from '../languages/native/languages.js';
import * as typescript from '../languages/typescript/index.js';
import { isSourceFile } from '../languages/typescript/names.js';

/** Every language. Importing one loads no parser. */
export const LANGUAGES: readonly Language[] = [
  { ...typescript, isSource: isSourceFile },
  { ...native, isSource: (file) => languageOf(file) !== undefined },
];
