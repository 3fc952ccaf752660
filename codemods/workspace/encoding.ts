import { isUtf8 } from 'node:buffer';

import { UnreadableFileError } from '../model/project.js';
import { type Content, readUtf16, sniff, type Utf16 } from './sniffing.js';

/** How a file's text is stored. `encode(decode(bytes))` gives the same bytes, whatever they are. */
export interface Encoding {
  /** `mixed` is UTF-8 with stray bytes of a code page; each is decoded to a lone surrogate, which text never has. */
  readonly charset: 'utf8' | 'mixed' | 'latin1' | Utf16;
  readonly byteOrderMark: Buffer;
}

const NO_MARK = Buffer.alloc(0);
const UTF8_MARK = Buffer.of(0xef, 0xbb, 0xbf);
const UTF16_MARK_LENGTH = 2;
const STRAY_BYTE_BASE = 0xdc00;

/** One well-formed sequence of several bytes, as it reads in Latin-1. */
const UTF8_SEQUENCE =
  /(?:[\xc2-\xdf]|\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf]/;
const SEQUENCE_OR_STRAY_BYTE = new RegExp(`${UTF8_SEQUENCE.source}|[\\x80-\\xff]`, 'g');

function supportedContent(bytes: Buffer): Exclude<Content, 'utf32'> {
  const content = sniff(bytes);
  if (content === 'utf32') throw new UnreadableFileError('it is encoded as UTF-32; save it as UTF-8');
  return content;
}

/** Whether `bytes` are not text in any encoding. */
export function isBinary(bytes: Buffer): boolean {
  return sniff(bytes) === 'binary';
}

/** Text in which ASCII is exact, made as cheaply as possible; '' for a binary file. @throws {UnreadableFileError} */
export function decodeForSearch(bytes: Buffer): string {
  const content = supportedContent(bytes);
  if (content === 'binary') return '';
  return content === 'bytes' ? bytes.toString('latin1') : readUtf16(bytes, content);
}

function decodeUtf16(bytes: Buffer, charset: Utf16): { text: string; encoding: Encoding } {
  if (bytes.length % 2 !== 0) throw new UnreadableFileError('it is UTF-16 that ends in half a character');
  const text = readUtf16(bytes, charset);
  return text.startsWith('\ufeff')
    ? { text: text.slice(1), encoding: { charset, byteOrderMark: bytes.subarray(0, UTF16_MARK_LENGTH) } }
    : { text, encoding: { charset, byteOrderMark: NO_MARK } };
}

/** The text without its byte-order mark, and how to store it again. @throws {UnreadableFileError} */
export function decode(bytes: Buffer): { text: string; encoding: Encoding } {
  const content = supportedContent(bytes);
  if (content === 'binary') throw new UnreadableFileError('it is a binary file');
  if (content !== 'bytes') return decodeUtf16(bytes, content);

  const byteOrderMark = UTF8_MARK.equals(bytes.subarray(0, UTF8_MARK.length)) ? UTF8_MARK : NO_MARK;
  const body = bytes.subarray(byteOrderMark.length);
  if (isUtf8(body)) return { text: body.toString('utf8'), encoding: { charset: 'utf8', byteOrderMark } };

  // Any other code page survives being read as Latin-1, since each byte is written back as it was.
  const latin1 = body.toString('latin1');
  if (!UTF8_SEQUENCE.test(latin1)) return { text: latin1, encoding: { charset: 'latin1', byteOrderMark } };
  const text = latin1.replace(SEQUENCE_OR_STRAY_BYTE, (match) =>
    match.length > 1
      ? Buffer.from(match, 'latin1').toString('utf8')
      : String.fromCharCode(STRAY_BYTE_BASE + match.charCodeAt(0)),
  );
  return { text, encoding: { charset: 'mixed', byteOrderMark } };
}

function encodeBody(text: string, charset: Encoding['charset']): Buffer {
  switch (charset) {
    case 'utf16be':
      return Buffer.from(text, 'utf16le').swap16();
    case 'latin1':
      // Only an edit brings in such a character, in a name or a string, where its escape means the same.
      return Buffer.from(
        text.replace(
          /[\u0100-\u{10ffff}]/gu,
          (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`,
        ),
        'latin1',
      );
    case 'mixed':
      return Buffer.concat(
        text
          .split(/([\udc80-\udcff])/u)
          .map((part, index) =>
            index % 2 ? Buffer.of(part.charCodeAt(0) - STRAY_BYTE_BASE) : Buffer.from(part),
          ),
      );
    default:
      return Buffer.from(text, charset);
  }
}

/** The bytes that store `text`. */
export function encode(text: string, { charset, byteOrderMark }: Encoding): Buffer {
  return Buffer.concat([byteOrderMark, encodeBody(text, charset)]);
}
