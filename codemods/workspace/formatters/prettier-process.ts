// A program: reads a request from standard input, and writes the formatted texts to descriptor 3.
import { createWriteStream } from 'node:fs';
import { createRequire } from 'node:module';
import { json } from 'node:stream/consumers';

import type { Formatted, Sample } from './formatter.js';

export interface PrettierRequest {
  /** The path of the project's own Prettier. */
  readonly library: string;
  readonly ignoreFiles: readonly string[];
  readonly samples: readonly Sample[];
}

/** What versions 2 and 3 have in common. */
interface Prettier {
  getFileInfo(path: string, options: { ignorePath: string }): Promise<{ ignored: boolean }>;
  resolveConfig(path: string, options: { editorconfig: boolean }): Promise<object | null>;
  format(text: string, options: object): string | Promise<string>;
}

const { library, ignoreFiles, samples } = (await json(process.stdin)) as PrettierRequest;
const prettier = createRequire(library)(library) as Prettier;

async function format({ path, text }: Sample): Promise<Formatted> {
  try {
    for (const ignorePath of ignoreFiles) {
      if ((await prettier.getFileInfo(path, { ignorePath })).ignored) return { isIgnored: true };
    }
    const config = await prettier.resolveConfig(path, { editorconfig: true });
    return { text: await prettier.format(text, { ...config, filepath: path }) };
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    return message.startsWith('No parser could be inferred')
      ? { isIgnored: true }
      : { problem: message.split('\n', 1).join('') };
  }
}

const results: Formatted[] = [];
for (const sample of samples) results.push(await format(sample));
// A plugin may leave a worker running.
createWriteStream('', { fd: 3 }).end(JSON.stringify(results), () => process.exit(0));
