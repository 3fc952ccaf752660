import { posix } from 'node:path';

/** What a search of a file's text says that it imports. It may claim too much, never too little. */
export interface ImportText {
  readonly specifiers: ReadonlySet<string>;
  /** It may load a module whose name is computed. */
  readonly hasComputedImport: boolean;
}

export const isRelative = (specifier: string): boolean => /^\.\.?(?:\/|$)/.test(specifier);

/** The last segment of a path, less its extension. */
export const stemOf = (path: string): string =>
  posix.basename(path).replace(/(?:\.d)?\.(?:[cm]?[jt]s|[jt]sx|vue|svelte|astro)$/i, '');

const GAP = String.raw`\s*(?:(?:/\*[^]{0,400}?\*/|//.*[\r\n])\s*){0,8}`;
/** The quoted part is only looked ahead to, since a quote after the word may close a string rather than open one. */
const IMPORT = new RegExp(
  String.raw`\b(from|import|require|createRequire)([A-Z]\w*|\.meta\.glob|\.context)?${GAP}(?=(\(${GAP})?(?:['"\`]([^'"\`\r\n]+)['"\`](\s*\+)?)?)`,
  'g',
);

/** `= require;`, after which it loads modules under another name. */
const isAliased = (text: string, start: number): boolean =>
  /^= ?$|^.=$/s.test(text.slice(start - 2, start)) && /^require[;,\r\n]/.test(text.slice(start, start + 8));

export function importTextOf(text: string): ImportText {
  const specifiers = new Set<string>();
  let hasComputedImport = false;
  // This runs on every file of the project, and `matchAll` would copy the expression each time.
  for (let match = IMPORT.exec(text); match; match = IMPORT.exec(text)) {
    const { 1: word, 2: suffix, 3: parenthesis, 4: written, 5: plus } = match;
    if (word === 'from' && (parenthesis ?? suffix) !== undefined) continue;
    // Searched text may give UTF-8 as one character for each byte.
    const isBytes =
      written !== undefined && /^[\0-\xff]*$/.test(written) && /[\xc2-\xf4][\x80-\xbf]/.test(written);
    if (written !== undefined) specifiers.add(isBytes ? Buffer.from(written, 'latin1').toString() : written);
    if (word === 'from') continue;
    const isOtherLoader = word === 'createRequire' || suffix?.startsWith('.') || isAliased(text, match.index);
    const isComputed = written === undefined || plus !== undefined || written.includes('${');
    if (isOtherLoader || (suffix === undefined && parenthesis !== undefined && isComputed))
      hasComputedImport = true;
  }
  return { specifiers, hasComputedImport };
}

/** Whether each import of `specifier` lists the names that it takes, as `import { a } from` does. */
export function listsItsNames(text: string, specifier: string): boolean {
  const LIST =
    /(?:\b(?:import|export)\s*(?:type\s*)?\{[^{}]*\}\s*from|\{[^{}.]*\}\s*=\s*require\(|\bimport)\s*$/;
  const parts = text.split(specifier).slice(0, -1);
  return (
    parts.length > 0 && parts.every((before) => !/['"`]$/.test(before) || LIST.test(before.slice(-2000, -1)))
  );
}
