/** C and C++ share one grammar and one model. */
export type Language = 'c' | 'rust';

const C_FILE = /\.(?:c|cc|cpp|cxx|c\+\+|cppm|h|hh|hpp|hxx|h\+\+|inc|inl|ipp|tcc)$/i;

export function languageOf(file: string): Language | undefined {
  if (file.endsWith('.rs')) return 'rust';
  return C_FILE.test(file) ? 'c' : undefined;
}

// A write that plainly passes 0 is passed over, so a migrated tree is checked without a parser.
const OPTION_OR_RAW_WRITE = String.raw`ZX_STREAM_APPEND|zx_stream_writev\b(?!\((?:[\w.>*&-]|\(\))+,\s*0[uU]?\s*,)`;
const SIGNS: Record<Language, RegExp> = {
  c: new RegExp(String.raw`${OPTION_OR_RAW_WRITE}|writev\b(?<=(?:\.|->|\*/)\s*writev)(?!\(\s*0[uU]?\s*,)`),
  rust: new RegExp(String.raw`${OPTION_OR_RAW_WRITE}|StreamWriteOptions|::\s*(?:APPEND\b|all\(|from_bits)`),
};

/** False only if `text` cannot hold a use. */
export function mayHoldUse(language: Language, text: string): boolean {
  return SIGNS[language].test(text);
}
