// A Bloom filter of a text's words, as `\w+` finds them. It can say that a word is absent without the text being read.

const CHARACTERS_PER_BYTE = 16;
const IS_IN_WORD = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/\w/.test(String.fromCharCode(code))),
);

function forEachHash(text: string, visit: (hash: number) => void): void {
  let hash = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < IS_IN_WORD.length && IS_IN_WORD[code]) hash = Math.imul(hash ^ code, 0x01000193);
    else if (hash !== 0) {
      visit(hash >>> 2);
      hash = 0;
    }
  }
  if (hash !== 0) visit(hash >>> 2);
}

export function wordFilterOf(text: string): Uint8Array {
  const filter = new Uint8Array(1 + Math.floor(text.length / CHARACTERS_PER_BYTE));
  forEachHash(text, (hash) => (filter[(hash >> 3) % filter.length]! |= 1 << (hash & 7)));
  return filter;
}

/** A test that fails only for the filter of a text which lacks one of the words in `phrase`. */
export function mayHold(phrase: string): (filter: Uint8Array) => boolean {
  const hashes: number[] = [];
  forEachHash(phrase, (hash) => hashes.push(hash));
  return (filter) => hashes.every((hash) => filter[(hash >> 3) % filter.length]! & (1 << (hash & 7)));
}
