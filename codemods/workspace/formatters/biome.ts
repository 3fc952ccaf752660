import { join } from 'node:path';
import { parse } from 'jsonc-parser';

import {
  findProgram,
  folderWith,
  type FormatterFinder,
  resolveFrom,
  textOf,
  throughProgram,
} from './formatter.js';

const CONFIGS = ['biome.json', 'biome.jsonc', '.biome.json', '.biome.jsonc'];
const EXTENSIONS = /\.(?:[cm]?[jt]sx?|json)$/;
/** `biome ci` also wants imports sorted. A project that only runs `biome format` is not clean by the first. */
const COMMANDS = [['check', '--write', '--linter-enabled=false'], ['format']];

interface Config {
  readonly formatter?: { readonly enabled?: boolean };
  readonly javascript?: Config;
}

function isOnlyALinter(folder: string): boolean {
  const configs = CONFIGS.map((name) => parse(textOf(join(folder, name))) as Config | undefined);
  return configs.some(
    (config) => (config?.javascript?.formatter?.enabled ?? config?.formatter?.enabled) === false,
  );
}

export const findBiome: FormatterFinder = (path, folders) => {
  const home = EXTENSIONS.test(path) ? folderWith(folders, CONFIGS) : undefined;
  if (home === undefined || isOnlyALinter(home)) return [];
  const script = resolveFrom(home, '@biomejs/biome/bin/biome');
  const [program, ...leading] = script === undefined ? [findProgram('biome')] : [process.execPath, script];
  return COMMANDS.map((command) => ({
    name: 'Biome',
    key: JSON.stringify([home, command]),
    format:
      program === undefined
        ? undefined
        : throughProgram(program, (file) => [...leading, ...command, `--stdin-file-path=${file}`], {
            cwd: home,
          }),
  }));
};
