import { dirname, extname, join } from 'node:path';

import { remember } from '../../model/collections.js';
import { ancestors, contains } from '../paths.js';
import { findBiome } from './biome.js';
import { findClangFormat } from './clang-format.js';
import type { Formatter } from './formatter.js';
import { findPrettier } from './prettier.js';
import { findRustfmt } from './rustfmt.js';

const FINDERS = [findPrettier, findBiome, findClangFormat, findRustfmt];

/** Gives the formatters that a file of the project is set up for. Files that share a setup get the same objects. */
export function formattersUnder(root: string): (file: string) => readonly Formatter[] {
  const byKey = new Map<string, Formatter>();
  const byPlace = new Map<string, Formatter[]>();
  return (file) => {
    const path = join(root, file);
    return remember(byPlace, `${dirname(path)}\0${extname(path)}`, () => {
      const folders = ancestors(dirname(path)).filter((folder) => contains(root, folder));
      return FINDERS.flatMap((find) => find(path, folders)).map((formatter) =>
        remember(byKey, `${formatter.name} ${formatter.key}`, () => formatter),
      );
    });
  };
}
