import type { Query } from '../../native/search/files.js';
import { OPTION_OR_RAW_WRITE } from '../../native/search/names.js';

const USE = new RegExp(
  String.raw`${OPTION_OR_RAW_WRITE}|StreamWriteOptions|::\s*(?:APPEND\b|all\(|from_bits)`,
);

export const isSource = (file: string): boolean => /\.rs(?:\.in)?$/i.test(file);

export const mayHoldUse = (text: string): boolean => USE.test(text);

export const QUERY: Query = {
  covers: isSource,
  pattern: new RegExp(`${USE.source}|MODE_(?:APPEND|WRITE)|set_mode_append`),
};
