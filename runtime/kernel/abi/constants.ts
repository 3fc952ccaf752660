/** Creates a stream that can read. */
export const ZX_STREAM_MODE_READ = 1;
/** Creates a stream that can write. */
export const ZX_STREAM_MODE_WRITE = 2;

/** Seeks from offset 0. */
export const ZX_STREAM_SEEK_ORIGIN_START = 0;
/** Seeks from the current seek offset. */
export const ZX_STREAM_SEEK_ORIGIN_CURRENT = 1;
/** Seeks from the VMO's content size. */
export const ZX_STREAM_SEEK_ORIGIN_END = 2;

/** The value that is never a handle. Closing it is allowed, and does nothing. */
export const ZX_HANDLE_INVALID = 0;

/** The property that holds a VMO's name, as a string. */
export const ZX_PROP_NAME = 3;
/** A name is shorter than this many bytes of UTF-8. */
export const ZX_MAX_NAME_LEN = 32;
/** The property that holds a VMO's content size. */
export const ZX_PROP_VMO_CONTENT_SIZE = 17;

/** The `zx_object_get_info` topic that describes a stream. */
export const ZX_INFO_STREAM = 26;

/** Creates a VMO that `setSize` can grow and shrink. */
export const ZX_VMO_RESIZABLE = 2;
/** Creates a VMO of `MAX_VMO_SIZE` bytes that uses memory only as it is written. */
export const ZX_VMO_UNBOUNDED = 16;

/** A VMO's size is a multiple of this many bytes. */
export const ZX_PAGE_SIZE = 4096;
/** The size of the largest VMO, and of every unbounded one: 2 GiB. */
export const MAX_VMO_SIZE = 0x8000_0000;
