import type { Query } from '../../native/search/files.js';
import { OPTION, OPTION_OR_RAW_WRITE } from '../../native/search/names.js';

const USE = new RegExp(
  String.raw`${OPTION_OR_RAW_WRITE}|StreamWriteOptions|::\s*(?:APPEND\b|all\(|from_bits)`,
);

export const isSource = (file: string): boolean => /\.rs(?:\.in)?$/i.test(file);

export const mayHoldUse = (text: string): boolean => USE.test(text);

/** Another crate's `APPEND` or `all()` may be a write's options only through an alias, which starts at these names. */
export const START: Query = { covers: isSource, words: ['StreamWriteOptions', OPTION, 'zx_stream_writev'] };

export const QUERY: Query = {
  covers: isSource,
  words: [...START.words, 'APPEND', 'all(', 'from_bits', 'MODE_WRITE', 'set_mode_append'],
  pattern: new RegExp(`${USE.source}|MODE_(?:APPEND|WRITE)|set_mode_append`),
};
