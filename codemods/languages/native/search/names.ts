export const OPTION = 'ZX_STREAM_APPEND';
export const MODE = 'ZX_STREAM_MODE_APPEND';
export const PROPERTY = 'ZX_PROP_STREAM_MODE_APPEND';

/** A write that plainly passes 0 is passed over, so a migrated tree is checked without a parser. */
export const OPTION_OR_RAW_WRITE = String.raw`${OPTION}|zx_stream_writev\b(?!\((?:[\w.>*&-]|\(\))+,\s*0[uU]?\s*,)`;
