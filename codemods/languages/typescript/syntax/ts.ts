// The compiler. It is required, since Plug'n'Play cannot import it on behalf of `require()`.
/* eslint-disable @typescript-eslint/no-require-imports, @typescript-eslint/triple-slash-reference */
/// <reference path="./bare-compiler.d.ts" />
import { createRequire } from 'node:module';

import { preloadWithCodeCache } from '../../../workspace/code-cache.js';
import { tuneForParsing } from '../../../workspace/tuning.js';

/** Checking types takes much more of the compiler's code than parsing does. */
export const usage = { hasCheckedTypes: false };

tuneForParsing();
const load = createRequire(import.meta.url);
const { version } = load('@ts-morph/common/package.json') as { version: string };
preloadWithCodeCache(
  load.resolve('@ts-morph/common/dist/typescript.js'),
  version,
  () => usage.hasCheckedTypes,
);

export import ts = require('@ts-morph/common/dist/typescript.js');
