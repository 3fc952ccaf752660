import type { Query } from '../../native/search/files.js';
import { MODE, OPTION_OR_RAW_WRITE, PROPERTY } from '../../native/search/names.js';

const UNITS = String.raw`c|cc|cp|cpp|cxx|c\+\+|cppm|ccm|cxxm|ixx|m|mm|cu|ino`;
const HEADERS = String.raw`h|hh|hp|hpp|hxx|h\+\+|cuh|inc|inl|ipp|icc|tcc|tpp|txx|def`;
/** A template for a source, such as `config.h.in`, is one too. */
const SOURCE = new RegExp(String.raw`\.(?:${UNITS}|${HEADERS})(?:\.in)?$`, 'i');
const HEADER = new RegExp(String.raw`\.(?:${HEADERS})(?:\.in)?$`, 'i');
/** What is assigned to, as in `ops.writev = f`, is no method. */
const METHOD_WRITE = String.raw`writev\b(?<=(?:\.|->|\*/)\s*writev)(?!\(\s*0[uU]?\s*,|\s*=[^=])`;
const USE = new RegExp(`${OPTION_OR_RAW_WRITE}|${METHOD_WRITE}`);

/** C, C++ and their dialects share one grammar and one model. */
export const isSource = (file: string): boolean => SOURCE.test(file);

export const isHeader = (file: string): boolean => HEADER.test(file);

export const mayHoldUse = (text: string): boolean => USE.test(text);

export const QUERY: Query = {
  covers: isSource,
  words: ['writev', 'ZX_STREAM_', 'ZX_PROP_'],
  pattern: new RegExp(`${USE.source}|${MODE}|${PROPERTY}|ZX_STREAM_MODE_WRITE\\b|ZX_PROP_VMO_CONTENT_SIZE`),
};

/** The name of the helper that `scoped` adds begins with this. */
export const HELPER_STEM = 'stream_writev_appending';
