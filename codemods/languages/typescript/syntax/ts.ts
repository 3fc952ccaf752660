// The compiler, with its library files. It is required, since Plug'n'Play cannot import it on behalf of `require()`.
// eslint-disable-next-line @typescript-eslint/no-require-imports
import common = require('@ts-morph/common');

export import ts = common.ts;
export const { getLibFiles } = common;
