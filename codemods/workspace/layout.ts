import type { Edit } from '../model/plan.js';

const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];
const weightOf = (line = ''): number => line.replace(/\W+/g, '').length;

/**
 * The runs of whole lines in which `formatted` differs from `text`. A formatter keeps the letters and digits, so two
 * lines correspond when equally many come before them. That takes linear time, where a general diff takes square.
 * Where letters were added or dropped, the edits are still right, but larger.
 */
export function layoutEdits(text: string, formatted: string): Edit[] {
  const [oldLines, newLines] = [linesOf(text), linesOf(formatted)];
  const edits: Edit[] = [];
  let [oldAt, newAt, offset] = [0, 0, 0];
  while (oldAt < oldLines.length || newAt < newLines.length) {
    if (oldLines[oldAt] === newLines[newAt]) {
      offset += oldLines[oldAt++]?.length ?? 0;
      newAt++;
      continue;
    }
    const [oldFrom, newFrom] = [oldAt, newAt];
    // How many more letters the old side has had than the new.
    let lead = 0;
    const haveMet = (oldLine?: string, newLine?: string): boolean =>
      oldLine === newLine
        ? lead === 0 || oldLine === undefined
        : lead === 0 && weightOf(oldLine) > 0 && weightOf(newLine) > 0;
    do {
      const isNewBehind = lead > 0 || (lead === 0 && weightOf(newLines[newAt]) === 0);
      if (oldAt === oldLines.length || (newAt < newLines.length && isNewBehind))
        lead -= weightOf(newLines[newAt++]);
      else lead += weightOf(oldLines[oldAt++]);
    } while (!haveMet(oldLines[oldAt], newLines[newAt]));
    // Lines without letters, such as a closing brace, may have been passed on both sides.
    while (oldAt > oldFrom && newAt > newFrom && oldLines[oldAt - 1] === newLines[newAt - 1]) {
      [oldAt, newAt] = [oldAt - 1, newAt - 1];
    }
    const start = offset;
    offset += oldLines.slice(oldFrom, oldAt).join('').length;
    edits.push({ start, end: offset, text: newLines.slice(newFrom, newAt).join('') });
  }
  return edits;
}

/** Whether only line breaks, spaces and trailing commas differ. Such an edit needs no other to go with it. */
export function isRewrapped(before: string, after: string): boolean {
  const bare = (text: string): string => text.replace(/\s+/g, '').replace(/,(?=[)\]}])/g, '');
  return bare(before) === bare(after);
}

/** Whether two contents differ only in what formatters decide: spacing, quotes, commas, semicolons and parentheses. */
export function isReformatted(before: Buffer, after: Buffer): boolean {
  const bare = (bytes: Buffer): string => bytes.toString('latin1').replace(/[ \t\r\n'",;()]+/g, '');
  return bare(before) === bare(after);
}
