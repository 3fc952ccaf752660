// A Bloom filter of a text's words, as `\w+` finds them. It can say that a word is absent without the text being read.

const CHARACTERS_PER_BYTE = 12;
const FEWEST_BYTES = 32;
const IS_IN_WORD = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/\w/.test(String.fromCharCode(code))),
);

const mix = (hash: number, code: number): number => (hash * 33 + code) & 0xffffff;

export function wordFilterOf(text: string): Uint8Array {
  const filter = new Uint8Array(FEWEST_BYTES + Math.floor(text.length / CHARACTERS_PER_BYTE));
  let hash = 0;
  let isInWord = false;
  for (let at = 0; at <= text.length; at++) {
    const code = at < text.length ? text.charCodeAt(at) : 0;
    if (code < IS_IN_WORD.length && IS_IN_WORD[code] === 1) {
      hash = mix(isInWord ? hash : 0, code);
      isInWord = true;
    } else if (isInWord) {
      filter[(hash >> 3) % filter.length]! |= 1 << (hash & 7);
      isInWord = false;
    }
  }
  return filter;
}

/** A test that fails only for the filter of a text which lacks the first word of `phrase`. */
export function mayHold(phrase: string): (filter: Uint8Array) => boolean {
  const [word] = /\w+/.exec(phrase) ?? [];
  if (word === undefined) return () => true;
  const hash = Buffer.from(word).reduce(mix, 0);
  return (filter) => (filter[(hash >> 3) % filter.length]! & (1 << (hash & 7))) !== 0;
}
