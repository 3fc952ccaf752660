/** The property or info topic is unknown, or the host has no shared memory. */
export const ZX_ERR_NOT_SUPPORTED = -2;
/** The system has no memory or address space left. */
export const ZX_ERR_NO_MEMORY = -4;
/** An argument has the wrong type, or a value that is never allowed. */
export const ZX_ERR_INVALID_ARGS = -10;
/** The handle is closed, or the value is not a handle. */
export const ZX_ERR_BAD_HANDLE = -11;
/** The handle refers to another kind of object than the call needs. */
export const ZX_ERR_WRONG_TYPE = -12;
/** An offset or size lies outside the VMO, or above the largest VMO. */
export const ZX_ERR_OUT_OF_RANGE = -14;
/** The object's state does not allow the call. */
export const ZX_ERR_BAD_STATE = -20;
/** The thread that holds the VMO's lock has made no progress for 5 s. */
export const ZX_ERR_TIMED_OUT = -21;
/** Nothing has that name. */
export const ZX_ERR_NOT_FOUND = -25;
/** Something has that name already. */
export const ZX_ERR_ALREADY_EXISTS = -26;
/** The VMO is not resizable. */
export const ZX_ERR_UNAVAILABLE = -28;
/** The handle lacks a right that the call needs. */
export const ZX_ERR_ACCESS_DENIED = -30;
/** A write would end past `Number.MAX_SAFE_INTEGER`. */
export const ZX_ERR_FILE_BIG = -53;
/** There is no room for the data. */
export const ZX_ERR_NO_SPACE = -54;
