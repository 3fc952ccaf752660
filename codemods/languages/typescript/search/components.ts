/** A `.vue`, `.svelte` or `.astro` file, split so that each part keeps its offsets. */
export interface Component {
  /** The file with all but its scripts blanked. */
  readonly script: string;
  /** The file with its scripts blanked. */
  readonly markup: string;
  readonly ranges: readonly (readonly [start: number, end: number])[];
  /** The extension that the scripts would have as a file. */
  readonly extension: string;
}

const SCRIPT = /<!--[^]*?-->|<script\b((?:"[^"]*"|'[^']*'|[^'">])*)(?<!\/)>([^]*?)<\/script\s*>/dg;
const FRONT_MATTER = /^\s*---[ \t]*\r?\n([^]*?\n)---/d;

const blank = (text: string): string => text.replace(/[^\r\n]/g, ' ');
/** A whole line of markup becomes an empty comment, so that no edit takes it for a blank line. */
const commentOut = (text: string): string => blank(text).replace(/^ {2}/gm, '//');

function scriptsIn(file: string, text: string): Pick<Component, 'ranges' | 'extension'> {
  const isAstro = /\.astro$/i.test(file);
  const tags = [...text.matchAll(SCRIPT)].flatMap(({ 1: attributes, indices }) => {
    const language =
      /\b(?:lang|type)=["']?(?:(?:text|application)\/)?([\w+-]+)/.exec(attributes ?? '')?.[1] ?? 'js';
    const extension = { module: 'js', javascript: 'js', typescript: 'ts' }[language] ?? language;
    return indices?.[2] && /^[jt]sx?$/.test(extension) ? [{ range: indices[2], extension }] : [];
  });
  // Astro's front matter and its scripts are separate modules, so only one kind can be parsed.
  const front = isAstro ? FRONT_MATTER.exec(text)?.indices?.[1] : undefined;
  const touchesStreams = (range: readonly number[]): boolean => /ZX_STREAM|writev/.test(text.slice(...range));
  if (front && (touchesStreams(front) || !tags.some(({ range }) => touchesStreams(range))))
    return { ranges: [front], extension: 'ts' };
  const extension = isAstro ? 'ts' : (tags.find((tag) => tag.extension !== 'js')?.extension ?? 'js');
  return { ranges: tags.map(({ range }) => range), extension };
}

export function splitComponent(file: string, text: string): Component {
  const { ranges, extension } = scriptsIn(file, text);
  let [script, markup, reached] = ['', '', 0];
  for (const [start, end] of ranges) {
    const before = text.slice(reached, start);
    const sharesLine = !/[\r\n]$/.test(before) && !/^[ \t]*[\r\n]/.test(text.slice(start, end));
    const cut = sharesLine ? before.search(/[^\r\n]*$/) : before.length;
    script += commentOut(before.slice(0, cut)) + blank(before.slice(cut)) + text.slice(start, end);
    markup += before + blank(text.slice(start, end));
    reached = end;
  }
  const rest = text.slice(reached);
  return { script: script + commentOut(rest), markup: markup + rest, ranges, extension };
}
