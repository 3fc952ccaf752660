import { join } from 'node:path';

import { findProgram, folderWith, type FormatterFinder, textOf, throughProgram } from './formatter.js';

const CONFIGS = ['rustfmt.toml', '.rustfmt.toml'];
const EDITION = /^\s*(?:package\.)?edition\s*=\s*["'](\d{4})["']/m;
const INHERITED_EDITION = /^\s*edition\s*(?:\.|=\s*\{)\s*workspace/m;
/** rustup would otherwise download the toolchain that a `rust-toolchain.toml` names. */
const NO_DOWNLOAD = { RUSTUP_AUTO_INSTALL: '0' };

/** As `cargo fmt` passes it. Without Cargo, rustfmt's own default is too old to parse `async`. */
function editionOf(folders: readonly string[]): string {
  const firstIn = (names: readonly string[]): string | undefined =>
    folders.flatMap((folder) =>
      names.flatMap((name) => EDITION.exec(textOf(join(folder, name)))?.[1] ?? []),
    )[0];
  const crate = folderWith(folders, ['Cargo.toml']);
  if (crate === undefined) return firstIn(CONFIGS) ?? '2021';
  const manifest = textOf(join(crate, 'Cargo.toml'));
  const isGiven = EDITION.test(manifest) || INHERITED_EDITION.test(manifest);
  return (isGiven ? firstIn(['Cargo.toml']) : undefined) ?? '2015';
}

export const findRustfmt: FormatterFinder = (path, folders) => {
  if (!path.endsWith('.rs') || folderWith(folders, [...CONFIGS, 'Cargo.toml']) === undefined) return [];
  const program = findProgram('rustfmt');
  const edition = editionOf(folders);
  const format =
    program === undefined
      ? undefined
      : throughProgram(program, () => ['--edition', edition], { env: NO_DOWNLOAD });
  return [{ name: 'rustfmt', key: edition, format }];
};
