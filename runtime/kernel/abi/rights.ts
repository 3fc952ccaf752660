/** No rights at all. */
export const ZX_RIGHT_NONE = 0;
/** Allows `duplicate`. */
export const ZX_RIGHT_DUPLICATE = 0x1;
/** Carried as in Zircon; no call here needs it. */
export const ZX_RIGHT_TRANSFER = 0x2;
/** Allows reading, and creating a stream that reads. */
export const ZX_RIGHT_READ = 0x4;
/** Allows writing, and creating a stream that writes or appends. */
export const ZX_RIGHT_WRITE = 0x8;
/** Carried as in Zircon; no call here needs it. */
export const ZX_RIGHT_MAP = 0x20;
/** Allows reading a property, such as the append mode or the content size. */
export const ZX_RIGHT_GET_PROPERTY = 0x40;
/** Allows changing a property. */
export const ZX_RIGHT_SET_PROPERTY = 0x80;
/** Carried as in Zircon; no call here needs it. */
export const ZX_RIGHT_SIGNAL = 0x1000;
/** Carried as in Zircon; no call here needs it. */
export const ZX_RIGHT_WAIT = 0x4000;
/** Allows `getInfo`. */
export const ZX_RIGHT_INSPECT = 0x8000;
/** Allows `setSize` on a resizable VMO. */
export const ZX_RIGHT_RESIZE = 0x40_0000;
/** Passed alone to `duplicate` or `replace`, keeps the rights of the source. */
export const ZX_RIGHT_SAME_RIGHTS = 0x8000_0000;
