// The numbers are Linux's.

/** Opens for reading only. */
export const O_RDONLY = 0;
/** Opens for writing only. */
export const O_WRONLY = 1;
/** Opens for reading and writing. */
export const O_RDWR = 2;
/** Masks the access mode out of a set of flags. */
export const O_ACCMODE = 3;
/** Creates the file if it does not exist. */
export const O_CREAT = 0o100;
/** With `O_CREAT`, fails if the file exists. */
export const O_EXCL = 0o200;
/** Empties the file on opening it. */
export const O_TRUNC = 0o1000;
/** Makes every `write` and `writev` start at the end of the file. */
export const O_APPEND = 0o2000;

/** Seeks from the start of the file. */
export const SEEK_SET = 0;
/** Seeks from the current offset. */
export const SEEK_CUR = 1;
/** Seeks from the end of the file. */
export const SEEK_END = 2;

/** The `fcntl` command that returns the access mode and `O_APPEND`. */
export const F_GETFL = 3;
/** The `fcntl` command that turns `O_APPEND` on or off. */
export const F_SETFL = 4;
