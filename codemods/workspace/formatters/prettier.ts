import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';

import { builtFile } from '../manifest.js';
import {
  findProgram,
  folderWith,
  type Formatted,
  type FormatterFinder,
  problemIn,
  resolveFrom,
  textOf,
} from './formatter.js';
import type { PrettierRequest } from './prettier-process.js';

const SCRIPTS = ['js', 'cjs', 'mjs', 'ts', 'cts', 'mts'];
const CONFIGS = [
  '.prettierrc',
  ...['json', 'json5', 'yaml', 'yml', 'toml', ...SCRIPTS].map((extension) => `.prettierrc.${extension}`),
  ...SCRIPTS.map((extension) => `prettier.config.${extension}`),
];
const EXTENSIONS = /\.(?:[cm]?[jt]sx?|json|vue|svelte|astro)$/;

interface Manifest {
  readonly prettier?: unknown;
  readonly scripts?: Record<string, string>;
  readonly dependencies?: Record<string, string>;
  readonly devDependencies?: Record<string, string>;
}

function manifestIn(folder: string): Manifest {
  try {
    return (JSON.parse(textOf(join(folder, 'package.json'))) as Manifest | null) ?? {};
  } catch {
    return {};
  }
}

function dependsOnPrettier(folder: string): boolean {
  const { dependencies, devDependencies } = manifestIn(folder);
  return (devDependencies?.['prettier'] ?? dependencies?.['prettier']) !== undefined;
}

const runsPrettier = (folder: string): boolean =>
  /\bprettier /.test(JSON.stringify(manifestIn(folder).scripts ?? {}));

function globalPrettier(): string | undefined {
  const program = findProgram('prettier');
  return program && resolveFrom(dirname(realpathSync(program)), 'prettier');
}

/** A config can print, exit, or load plugins from the current folder, so Prettier gets a process of its own. */
async function formatInProcess(cwd: string, request: PrettierRequest): Promise<Formatted[]> {
  const script = builtFile('codemods/workspace/formatters/prettier-process.js');
  const { execa } = await import('execa');
  const { failed, stdio, stderr } = await execa(process.execPath, [script], {
    cwd,
    input: JSON.stringify(request),
    stdio: ['pipe', 'ignore', 'pipe', 'pipe'],
    maxBuffer: Infinity,
    reject: false,
  });
  if (!failed && stdio[3]) return JSON.parse(stdio[3]) as Formatted[];
  return request.samples.map(() => ({ problem: problemIn(stderr) || 'it ended without an answer' }));
}

export const findPrettier: FormatterFinder = (path, folders) => {
  if (!EXTENSIONS.test(path)) return [];
  const declared = folders.find(dependsOnPrettier);
  const home =
    folders.find((folder) => folderWith([folder], CONFIGS) ?? manifestIn(folder).prettier) ??
    declared ??
    folders.find(runsPrettier);
  if (home === undefined) return [];
  // A project that asks for a version of its own is not served by another.
  const library = resolveFrom(declared ?? home, 'prettier') ?? (declared ? undefined : globalPrettier());
  const ignoreFiles = folders.flatMap((folder) =>
    folderWith([folder], ['.prettierignore']) ? [join(folder, '.prettierignore')] : [],
  );
  return [
    {
      name: 'Prettier',
      key: JSON.stringify([home, library, ignoreFiles]),
      format:
        library === undefined
          ? undefined
          : (samples) => formatInProcess(home, { library, ignoreFiles, samples }),
    },
  ];
};
