// A name is kept as UTF-16, padded with zeros, since not every host has TextEncoder. Its limit is in UTF-8.
import { ZX_MAX_NAME_LEN } from '../abi/constants.js';

/** What the kernel keeps of `name`: the part before any NUL, cut to 31 bytes, but never inside a character. */
export function encodeName(name: string): Uint16Array {
  let [kept, bytes] = ['', 0];
  for (const character of name) {
    bytes += utf8Length(character.codePointAt(0)!);
    if (character === '\0' || bytes >= ZX_MAX_NAME_LEN) break;
    kept += character;
  }
  return Uint16Array.from(kept.padEnd(ZX_MAX_NAME_LEN, '\0').split(''), (unit) => unit.charCodeAt(0));
}

export function decodeName(units: Uint16Array): string {
  return String.fromCharCode(...units.filter((unit) => unit !== 0));
}

function utf8Length(codePoint: number): number {
  if (codePoint < 0x80) return 1;
  if (codePoint < 0x800) return 2;
  return codePoint < 0x1_0000 ? 3 : 4;
}
