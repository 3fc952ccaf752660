// `zircon-stream/jscodeshift`. jscodeshift runs this file through Babel, so it holds no `import.meta` and no engine.
import type { Api, FileInfo, Options } from './jscodeshift/types.js';
import runTransform from './jscodeshift/without-babel.cjs';

export type { Api, FileInfo, Options };

/** Migrates the uses that are safe to migrate from this file alone, reports the others, and returns the new text. */
export default function transform(file: FileInfo, api: Api = {}, options: Options = {}): string {
  return runTransform(file, api, options);
}
