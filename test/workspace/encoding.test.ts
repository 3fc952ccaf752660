import fc from 'fast-check';
import { expect, test } from 'vitest';

import { UnreadableFileError } from '../../codemods/model/project.js';
import { decode, decodeForSearch, encode } from '../../codemods/workspace/encoding.js';
import { ENCODINGS } from '../support/encodings.js';

const TEXT = 'const stream = 1; // café\r\n';

test.each(Object.entries(ENCODINGS))('%s is decoded, searched and stored again', (_, save) => {
  const { text, encoding } = decode(save(TEXT));
  expect(text).toBe(TEXT);
  expect(decodeForSearch(save(TEXT))).toContain('const stream');
  expect(encode(`${text}é`, encoding)).toEqual(save(`${TEXT}é`));
});

test('any bytes that are accepted as text come back exactly', () => {
  const piece = fc.oneof(
    fc.uint8Array({ min: 1, maxLength: 4 }),
    fc.string({ unit: 'binary', maxLength: 2 }).map((text) => Buffer.from(text.replaceAll('\0', ''))),
  );
  const mark = fc.constantFrom([], [0xef, 0xbb, 0xbf], [0xff, 0xfe], [0xfe, 0xff]);
  fc.assert(
    fc.property(mark, fc.array(piece), (start, pieces) => {
      const bytes = Buffer.concat([Buffer.from(start), ...pieces]);
      fc.pre(start.length !== 2 || bytes.length % 2 === 0);
      const { text, encoding } = decode(bytes);
      expect(encode(text, encoding)).toEqual(bytes);
    }),
    { seed: 156, numRuns: 2000 },
  );
});

test('one stray byte does not garble the UTF-8 around it', () => {
  const bytes = Buffer.concat([Buffer.from("import './café💀.js'; // "), Buffer.of(0xe9)]);
  expect(decode(bytes).text).toContain("'./café💀.js'");
});

test('a character that Latin-1 lacks is written as its escape', () => {
  const { encoding } = decode(Buffer.of(0xe9));
  expect(encode('é文', encoding).toString('latin1')).toBe('é\\u{6587}');
});

test('a binary file is searched as empty, but a NUL in a string is text', () => {
  const binary = Buffer.from('G@\0\x10ZX_STREAM_APPEND\xff', 'latin1');
  expect(decodeForSearch(binary)).toBe('');
  expect(() => decode(binary)).toThrow(UnreadableFileError);
  expect(decode(Buffer.from("const nul = '\0';")).text).toBe("const nul = '\0';");
});

test.each([
  ['a comment', '// plain ASCII\n'],
  ['a directive', "'use strict';\n"],
  ['an accent', '// é\n'],
  ['a name that is not ASCII', '流 = 1;\n'],
  ['an emoji', '/*💀*/'],
  ['Cyrillic', `/* ${'поток данных\n'.repeat(500)} */`],
  [
    'a long Japanese header',
    `// ${'これはストリームの末尾に書き込むためのものです。'.repeat(3)}\n`.repeat(100),
  ],
  ['a NUL in a string', "'\0';\n"],
])('UTF-16 with no mark is text when it starts with %s', (_, start) => {
  const text = `${start}stream.writev(ZX_STREAM_APPEND, []);\n`;
  for (const bytes of [Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16()]) {
    expect(decodeForSearch(bytes)).toContain('ZX_STREAM_APPEND');
    expect(decode(bytes).text).toBe(text);
    expect(encode(text, decode(bytes).encoding)).toEqual(bytes);
  }
});

test.each(['utf8', 'latin1'] as const)('a NUL on a later line of a template is text in %s', (charset) => {
  const text = `const separator = \`\n\0\`;\n${TEXT.repeat(3)}`;
  expect(decode(Buffer.from(text, charset)).text).toBe(text);
});

test('noise is not taken for text', () => {
  const noise = fc.noBias(fc.uint8Array({ minLength: 2000, maxLength: 9000 }));
  fc.assert(
    fc.property(noise, (rest) => decodeForSearch(Buffer.concat([Buffer.from('G/\0'), rest])) === ''),
    { seed: 156 },
  );
});

test('UTF-32 and cut UTF-16 are refused with the cause', () => {
  expect(() => decode(Buffer.of(0xff, 0xfe, 0, 0, 0x61, 0, 0, 0))).toThrow(/UTF-32/);
  expect(() => decode(Buffer.of(0xff, 0xfe, 0x61, 0, 0x62))).toThrow(/half a character/);
});
