// The declarations that every program is checked against: the standard library's, and this package's own.
import { createRequire } from 'node:module';
import type * as Common from '@ts-morph/common';

import { ts } from '../syntax/ts.js';

import { remember } from '../../../model/collections.js';
import { readRuntimeDeclarations } from '../../../workspace/runtime-types.js';

export const LIBRARY = '/node_modules/typescript/lib/';
export const RUNTIME_TYPES = '/node_modules/zircon-stream/';

/** A quarter of the library, and nothing that a write is made of. Like the platform's globals, they count as `any`. */
const LEFT_OUT = /\.(?:intl|temporal)\.d\.ts$/;

function libraryText(path: string): string | undefined {
  const { getLibFiles } = createRequire(import.meta.url)('@ts-morph/common') as typeof Common;
  return LEFT_OUT.test(path) ? '' : getLibFiles().find(({ fileName }) => LIBRARY + fileName === path)?.text;
}

export const isBuiltIn = (path: string): boolean =>
  path.startsWith(LIBRARY) || path.startsWith(RUNTIME_TYPES);

const parsed = new Map<string, ts.SourceFile | undefined>();

export function builtInFile(path: string): ts.SourceFile | undefined {
  return remember(parsed, path, () => {
    const text = path.startsWith(LIBRARY)
      ? libraryText(path)
      : readRuntimeDeclarations(path.slice(RUNTIME_TYPES.length));
    const options = {
      languageVersion: ts.ScriptTarget.Latest,
      jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    };
    return text === undefined ? undefined : ts.createSourceFile(path, text, options);
  });
}
