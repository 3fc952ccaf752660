// The declarations that every program is checked against: the standard library's, and this package's own.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Common from '@ts-morph/common';

import { ts } from '../syntax/ts.js';

import { once, remember } from '../../../model/collections.js';
import { readRuntimeDeclarations } from '../../../workspace/runtime-types.js';

export const LIBRARY = '/node_modules/typescript/lib/';
export const RUNTIME_TYPES = '/node_modules/zircon-stream/';

/** A quarter of the library, and nothing that a write is made of. Like the platform's globals, they count as `any`. */
const LEFT_OUT = /\.(?:intl|temporal)\.d\.ts$/;

const require = createRequire(import.meta.url);
const packageText = once(() => readFileSync(require.resolve('@ts-morph/common')));

/** To cut a text out of the package's source is quicker than to load the package and all that it requires. */
function quotedInPackage(name: string): string | undefined {
  const at = packageText().indexOf(`fileName: "${name}",`);
  const start = packageText().indexOf('text: "', at) + 'text: '.length;
  try {
    return at < 0
      ? undefined
      : (JSON.parse(packageText().toString('utf8', start, packageText().indexOf('\n', start))) as string);
  } catch {
    return undefined;
  }
}

function libraryText(path: string): string | undefined {
  if (LEFT_OUT.test(path)) return '';
  const name = path.slice(LIBRARY.length);
  const all = (): ReturnType<typeof Common.getLibFiles> =>
    (require('@ts-morph/common') as typeof Common).getLibFiles();
  return quotedInPackage(name) ?? all().find(({ fileName }) => fileName === name)?.text;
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
