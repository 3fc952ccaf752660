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

const LONGEST_COMMENT = 50_000;
/** The line so far looks like a comment, and has nothing that could end one, or start code in a template. */
const AFTER_COMMENT_SIGN = /(?<=^[ \t]*(\/\/|\/\*\*|\*(?=\s))(?:(?!\*\/|\$\{).){0,200})/my;

/** Whether `start` is plainly in a comment. Prose and examples name many modules that do not resolve. */
function isInProse(text: string, start: number): boolean {
  AFTER_COMMENT_SIGN.lastIndex = start;
  const sign = AFTER_COMMENT_SIGN.exec(text)?.[1];
  if (sign === undefined) return false;
  const before = text.slice(Math.max(start - LONGEST_COMMENT, 0), start);
  const line = before.slice(before.lastIndexOf('\n') + 1);
  // What looks like `//` may be the last line of a template. JSDoc can import types.
  if (sign === '//') return line.split('`').length % 2 === 1;
  if (/@import\b|@\w+\s*\{/.test(line)) return false;
  // A generator method and `* as name` can start a line too.
  return before.lastIndexOf('/**') > before.lastIndexOf('*/');
}

export function importTextOf(text: string): ImportText {
  const specifiers = new Set<string>();
  let hasComputedImport = false;
  // This runs on every file of the project, and `matchAll` would copy the expression each time.
  for (let match = IMPORT.exec(text); match; match = IMPORT.exec(text)) {
    const { 1: word, 2: suffix, 3: parenthesis, 4: written, 5: plus } = match;
    if (word === 'from' && (written === undefined || (parenthesis ?? suffix) !== undefined)) continue;
    if ((word === 'from' && text[IMPORT.lastIndex] === '`') || isInProse(text, match.index)) continue;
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
  const script = text.includes('<template') ? /<script\b[^>]*\ssrc=["']([^"']+)/.exec(text)?.[1] : undefined;
  if (script !== undefined) specifiers.add(script);
  return { specifiers, hasComputedImport };
}

/** At the start of a specifier: it is not quoted, or what comes before its quote lists names or takes none. */
const AFTER_LIST =
  /(?<!['"`])|(?<=(?:\b(?:import|export)\s*(?:type\s*)?\{[^{}]*\}\s*from|\{[^{}.]*\}\s*=\s*require\(|\bimport)\s*.)/y;

/** Whether each import of `specifier` lists the names that it takes, as `import { a } from` does. */
export function listsItsNames(text: string, specifier: string): boolean {
  const first = text.indexOf(specifier);
  for (let at = first; at >= 0; at = text.indexOf(specifier, at + specifier.length)) {
    AFTER_LIST.lastIndex = at;
    if (!AFTER_LIST.test(text)) return false;
  }
  return first >= 0;
}
