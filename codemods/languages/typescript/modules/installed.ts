// What the text of an installed package says about the option.
import { posix } from 'node:path';

import { closure, remember } from '../../../model/collections.js';
import { readIfPossible } from '../../../model/project.js';
import { PACKAGE } from '../names.js';
import { OPTION_NAME } from '../search/clues.js';
import { OPTIONS_FIRST } from '../search/signs.js';
import { importTextOf, isRelative } from '../search/import-text.js';
import { BARE_OPTION, withoutComments } from '../search/unparsed.js';
import type { Codebase } from './codebase.js';
import { asJson, type Package, stringsIn } from './packages.js';

const ENDINGS = ['', '.js', '.cjs', '.mjs', '.ts', '/index.js'];

const needsOf = ({ manifest }: Package): string[] =>
  Object.keys({
    ...asJson(manifest.dependencies),
    ...asJson(manifest.peerDependencies),
    ...asJson(manifest.optionalDependencies),
  });

export const needsRuntime = (found: Package | undefined): boolean =>
  found !== undefined && needsOf(found).includes(PACKAGE);

/** What a package is given. One that surely has a stream may pass the option under any name. */
export interface Handover {
  readonly subpath?: string;
  readonly hasStream: boolean;
}

/** The first of a package's files that passes the option, among those that its entries and `subpath` lead to. */
function fileWithOption(
  { project }: Codebase,
  found: Package,
  { subpath = '', hasStream }: Handover,
): string | undefined {
  const { main, module, browser, exports, imports } = found.manifest;
  const entries = [...stringsIn([main, module, browser, exports, imports]), 'index', subpath].flatMap(
    (entry) => [entry, entry.replace('*', subpath)],
  );
  const texts = new Map<string, string>();
  const locate = (path: string): string[] => {
    const file = ENDINGS.map((ending) => path + ending).find((each) => {
      const text = /\.[cm]?[jt]s$/.test(each)
        ? (texts.get(each) ?? readIfPossible(project, each))
        : undefined;
      return text !== undefined && texts.set(each, text);
    });
    return file === undefined || /\.d\.[cm]?ts$/.test(file) ? [] : [file];
  };
  const files = closure(
    entries.flatMap((entry) => locate(posix.join(found.folder, entry))),
    (file) =>
      [...importTextOf(texts.get(file) ?? '').specifiers]
        .filter(isRelative)
        .flatMap((specifier) => locate(posix.join(file, '..', specifier))),
  );
  const signs = [OPTION_NAME, BARE_OPTION, ...(hasStream || needsRuntime(found) ? [OPTIONS_FIRST] : [])];
  return [...files].find((file) => {
    const text = texts.get(file) ?? '';
    const isIn = (code: string): boolean => signs.some((sign) => code.search(sign) >= 0);
    return isIn(text) && isIn(withoutComments(text));
  });
}

const searches = new WeakMap<Codebase, Map<string, string | undefined>>();

/** A file that passes the option, in `found` or in a package below it that depends on the runtime or may get the stream. */
export function installedCallerIn(
  codebase: Codebase,
  found: Package,
  handover: Handover,
): string | undefined {
  const searched = remember(searches, codebase, () => new Map<string, string | undefined>());
  const folders = new Map([[found.folder, found]]);
  for (const each of folders.values()) {
    const own = each === found ? handover : { hasStream: false };
    const search = (): string | undefined => fileWithOption(codebase, each, own);
    const file =
      each === found || handover.hasStream || needsRuntime(each)
        ? remember(searched, JSON.stringify([each.folder, own]), search)
        : undefined;
    if (file !== undefined) return file;
    for (const name of needsOf(each).filter((other) => other !== PACKAGE)) {
      const next = codebase.packages.installed(name, each.folder);
      if (next && !folders.has(next.folder)) folders.set(next.folder, next);
    }
  }
  return undefined;
}
