export const OPTION = 'ZX_STREAM_APPEND';

export const ENTRY_SPECIFIERS = {
  legacy: 'zircon-stream/legacy',
  transition: 'zircon-stream/transition',
  main: 'zircon-stream',
} as const;

export type Entry = keyof typeof ENTRY_SPECIFIERS;

export const ENTRIES = Object.keys(ENTRY_SPECIFIERS) as readonly Entry[];

export function entryOf(specifier: string): Entry | undefined {
  return ENTRIES.find((entry) => ENTRY_SPECIFIERS[entry] === specifier);
}

/** Files that are parsed. */
export const isSourceFile = (file: string): boolean => /\.(?:[cm]?[jt]s|[jt]sx)$/.test(file);

/** It is a script only if its first line says so. */
export const hasNoExtension = (file: string): boolean => /(?:^|\/)[^./]+$/.test(file);

/** Files that may hold imports and writes, but are not parsed, since their name does not tell a known syntax. */
export const isEmbeddingFile = (file: string): boolean =>
  hasNoExtension(file) || /\.(?:vue|svelte|astro|marko|mdx|html?|coffee|gjs|gts)$/.test(file);

export const isTypeScriptFile = (file: string): boolean => /\.(?:[cm]?ts|tsx)$/.test(file);
