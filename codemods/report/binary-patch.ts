import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';

// Git's own variant of base 85. Its alphabet and line format differ from those of Ascii85 and Z85.
const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~';
const BYTES_PER_LINE = 52;

function encodeLine(bytes: Buffer): string {
  const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
  // The count of bytes comes first, as a letter: A is 1 and z is 52.
  let line = DIGITS.charAt(DIGITS.indexOf('A') + bytes.length - 1);
  for (let offset = 0; offset < padded.length; offset += 4) {
    const word = padded.readUInt32BE(offset);
    for (let place = 4; place >= 0; place--) line += DIGITS.charAt(Math.floor(word / 85 ** place) % 85);
  }
  return `${line}\n`;
}

function literal(bytes: Buffer): string {
  const deflated = deflateSync(bytes);
  let hunk = `literal ${bytes.length}\n`;
  for (let offset = 0; offset < deflated.length; offset += BYTES_PER_LINE) {
    hunk += encodeLine(deflated.subarray(offset, offset + BYTES_PER_LINE));
  }
  return `${hunk}\n`;
}

/** What follows the `diff --git` line in the output of `git diff --binary`. It is ASCII, whatever the file holds. */
export function binaryPatch(before: Buffer, after: Buffer, objectFormat: string): string {
  const objectName = (bytes: Buffer): string =>
    createHash(objectFormat).update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
  return `index ${objectName(before)}..${objectName(after)}\nGIT binary patch\n${literal(after)}${literal(before)}`;
}
