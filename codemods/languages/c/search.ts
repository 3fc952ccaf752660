import { MODE, OPTION_OR_RAW_WRITE, PROPERTY, type Query } from '../native/search.js';

const SOURCE = /\.(?:c|cc|cpp|cxx|c\+\+|cppm|h|hh|hpp|hxx|h\+\+|inc|inl|ipp|tcc)$/i;
const METHOD_WRITE = String.raw`writev\b(?<=(?:\.|->|\*/)\s*writev)(?!\(\s*0[uU]?\s*,)`;
const USE = new RegExp(`${OPTION_OR_RAW_WRITE}|${METHOD_WRITE}`);

/** C and C++ share one grammar and one model. */
export const isSource = (file: string): boolean => SOURCE.test(file);

export const mayHoldUse = (text: string): boolean => USE.test(text);

export const QUERY: Query = {
  covers: isSource,
  pattern: new RegExp(`${USE.source}|${MODE}|${PROPERTY}|ZX_STREAM_MODE_WRITE\\b|ZX_PROP_VMO_CONTENT_SIZE`),
};
