// `zircon-stream/jscodeshift`. jscodeshift runs this file through Babel, so it holds no `import.meta` and no engine.
import runTransform from './jscodeshift/without-babel.cjs';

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

/** Migrates the uses that are safe to migrate from this file alone, reports the others, and returns the new text. */
export default function transform(file: FileInfo, api: Api = {}, options: Options = {}): string {
  return runTransform(file, api, options);
}
