const utf16 = (text: string) => Buffer.from(text, 'utf16le');

/** Ways to store text, for text whose only character outside ASCII is `é`. */
export const ENCODINGS: Record<string, (text: string) => Buffer> = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16LE without a mark': utf16,
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
};
