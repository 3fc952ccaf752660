/** What a search of a file's text says that it imports. It may claim too much, never too little. */
export interface ImportText {
  /** The specifiers, each ended by a line break. Joining copies them, where a slice would keep the whole file alive. */
  readonly lines: string;
  /** It may load a module whose name is computed. */
  readonly hasComputedImport: boolean;
}

const GAP = String.raw`\s*(?:(?:/\*[^]{0,400}?\*/|//.*[\r\n])\s*){0,8}`;
/** The quoted part is only looked ahead to, since a quote after the word may close a string rather than open one. */
const IMPORT = new RegExp(
  String.raw`\b(from|import|require|createRequire)([A-Z]\w*|\.meta\.glob|\.context)?${GAP}(?=(\(${GAP})?(?:['"\`]([^'"\`\r\n]+)['"\`](\s*\+)?)?)`,
  'g',
);

/** `= require;`, after which it loads modules under another name. */
const isAliased = (text: string, start: number): boolean =>
  /^= ?$|^.=$/s.test(text.slice(start - 2, start)) && /^require[;,\r\n]/.test(text.slice(start, start + 8));

export function importTextOf(text: string): ImportText | undefined {
  const specifiers: string[] = [];
  let hasComputedImport = false;
  // This runs on every file of the project, and `matchAll` would copy the expression each time.
  for (let match = IMPORT.exec(text); match; match = IMPORT.exec(text)) {
    const { 1: word, 2: suffix, 3: parenthesis, 4: written, 5: plus } = match;
    if (word === 'from' && (parenthesis ?? suffix) !== undefined) continue;
    if (written !== undefined) specifiers.push(written);
    if (word === 'from') continue;
    const isOtherLoader = word === 'createRequire' || suffix?.startsWith('.') || isAliased(text, match.index);
    const isComputed = written === undefined || plus !== undefined || written.includes('${');
    if (isOtherLoader || (suffix === undefined && parenthesis !== undefined && isComputed))
      hasComputedImport = true;
  }
  return specifiers.length > 0 || hasComputedImport
    ? { lines: [...specifiers, ''].join('\n'), hasComputedImport }
    : undefined;
}

export function specifiersIn({ lines }: ImportText): string[] {
  // A peek may give UTF-8 as one character for each byte.
  const decoded = /[\u0080-\u00ff]/.test(lines) ? Buffer.from(lines, 'latin1').toString() : '';
  const specifiers = (lines + decoded).split('\n');
  specifiers.pop();
  return decoded === '' ? specifiers : [...new Set(specifiers)];
}
