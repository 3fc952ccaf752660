import { stripVTControlCharacters } from 'node:util';

/** What a program printed, as a terminal would have left it: no colour codes, and only the last state of a progress line. */
export function plainOutput(output: string): string {
  return stripVTControlCharacters(output)
    .split('\n')
    .map((line) => line.split('\r').findLast((part) => part !== '') ?? '')
    .join('\n');
}
