export interface FileInfo {
  readonly path?: string;
  readonly source: string;
}

export interface Api {
  readonly report?: (message: string) => void;
}

export interface Options {
  /** From `--module`: modules of your own that offer the runtime's names, as package names or paths. */
  readonly module?: string | readonly string[];
}
