// What shows, in a file's text, that its `writev` is a stream's rather than Node's.

/** A call with something first that is not 0, nor plainly the descriptor or buffers that Node's `writev` takes. */
export const OPTIONS_FIRST =
  /(?<!\bfs)(?:\.writev|['"]writev['"]\])(?:\?\.)?\((?!\s*(?:0\s*,|[[)]|\.\.\.|[\w$.#]*(?:fd|descriptor|buf|chunk|iov|vec|data)\w*\s*[,)]))/i;

export const hasSignOfRuntime = (text: string): boolean =>
  /zircon-stream|ZX_[A-Z]|zx_[a-z]|appendMode|writev\(\s*[01]\s*,/.test(text);
