// Tells from a file's bytes what kind of content it has. Text taken for binary would hide its uses without a word.
import { isUtf8 } from 'node:buffer';

export type Utf16 = 'utf16le' | 'utf16be';

/** `bytes` is text in UTF-8 or a code page, where each ASCII character is one byte. */
export type Content = 'bytes' | Utf16 | 'utf32' | 'binary';

const SAMPLE_BYTES = 8000;
const MARKS: readonly (readonly [mark: readonly number[], content: Content])[] = [
  [[0xff, 0xfe, 0, 0], 'utf32'],
  [[0, 0, 0xfe, 0xff], 'utf32'],
  [[0xff, 0xfe], 'utf16le'],
  [[0xfe, 0xff], 'utf16be'],
];

const ASCII_TEXT = /[\t\n\r -~]/g;
/** ASCII's control characters apart from white space, and halves of surrogate pairs. */
const NOT_TEXT = /[^\t-\r -\ud7ff\ue000-\u{10ffff}]/gu;
/** How many ASCII characters it takes to show that a reading is right, and to outweigh each that is not text. */
const EVIDENCE = 8;

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** Any byte-order mark stays in the text, and half a character at the end is dropped. */
export function readUtf16(bytes: Buffer, charset: Utf16): string {
  const units = bytes.subarray(0, bytes.length - (bytes.length % 2));
  return (charset === 'utf16be' ? Buffer.from(units).swap16() : units).toString('utf16le');
}

/** Source code may have a NUL in a string or a comment. Any bytes are valid in a code page, so that gets less leeway. */
function isCodeWithNul(bytes: Buffer, sample: string): boolean {
  const opensStringOrComment = /^[^\0]*['"`/]/.test(sample);
  return opensStringOrComment && count(sample, NOT_TEXT) < sample.length / (isUtf8(bytes) ? 4 : 64);
}

/** Code has ASCII in it whatever the language of its comments, and the wrong byte order shows next to none. */
function unmarkedUtf16(sample: Buffer): Utf16 | undefined {
  const score = (charset: Utf16): number => {
    const text = readUtf16(sample, charset);
    return count(text, ASCII_TEXT) - EVIDENCE * count(text, NOT_TEXT);
  };
  const [little, big] = [score('utf16le'), score('utf16be')];
  if (Math.max(little, big) < EVIDENCE) return undefined;
  return little >= big ? 'utf16le' : 'utf16be';
}

/** A mark decides. Otherwise, as for git, only a NUL near the start casts doubt on a file. */
export function sniff(bytes: Buffer): Content {
  const marked = MARKS.find(([mark]) => mark.every((byte, index) => bytes[index] === byte));
  if (marked) return marked[1];
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  if (!sample.includes(0) || isCodeWithNul(bytes, sample.toString('latin1'))) return 'bytes';
  return unmarkedUtf16(sample) ?? 'binary';
}
