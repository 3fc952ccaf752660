// The two names that RFC-0156 adds. They stand apart because the legacy entry leaves them out.

/** Creates a stream in append mode: every `writev` starts at the VMO's content size. */
export const ZX_STREAM_MODE_APPEND = 4;
/** The property that holds a stream's append mode: 1 for on, 0 for off. */
export const ZX_PROP_STREAM_MODE_APPEND = 19;
