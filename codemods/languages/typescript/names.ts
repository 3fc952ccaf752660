import type { Entry } from '../../model/language.js';

export const PACKAGE = 'zircon-stream';
export const OPTION = 'ZX_STREAM_APPEND';
export const MODE = 'ZX_STREAM_MODE_APPEND';
export const HELPER = 'writevAppending';

/** An entry by its plain name, or as Deno and the CDNs spell it: `npm:zircon-stream@0.1/legacy`. */
const ENTRY =
  /^(?:npm:\/?|https:\/\/[\w.-]+\/(?:npm\/)?)?zircon-stream(?:@[^/?]+)?(?:\/(legacy|transition))?(?:\?.*)?$/;

export function entryOf(specifier: string): Entry | undefined {
  const match = ENTRY.exec(specifier);
  return match ? ((match[1] as Entry | undefined) ?? 'main') : undefined;
}

/** The specifier of `entry`, spelt as the specifier `like` is. */
export function specifierOfEntry(entry: Entry, like = PACKAGE): string {
  return like.replace(/(?:\/(?:legacy|transition))?(?=\?|$)/, entry === 'main' ? '' : `/${entry}`);
}

export const isSourceFile = (file: string): boolean => /\.(?:[cm]?[jt]s|[jt]sx|es6?|jsm)$/i.test(file);

export const isTypeScriptFile = (file: string): boolean => /\.(?:[cm]?ts|tsx)$/i.test(file);

/** Markup with scripts in it, which are parsed as one module. */
export const isComponentFile = (file: string): boolean => /\.(?:vue|svelte|astro)$/i.test(file);

/** It is a script only if its first line says so. */
export const hasNoExtension = (file: string): boolean => !file.includes('.', file.lastIndexOf('/') + 1);

export const isParsedFile = (file: string): boolean =>
  isSourceFile(file) || isComponentFile(file) || hasNoExtension(file);

/** It is code only if it has a `<script>`, as a page of VitePress may. */
export const isMarkdownFile = (file: string): boolean => /\.md$/i.test(file);

/** Files that may hold imports and writes. Those in a syntax that is not parsed are only searched. */
export const isScriptFile = (file: string): boolean =>
  isParsedFile(file) || /\.(?:marko|riot|mdx|svx|x?html?|ejs|coffee|civet|imba|gjs|gts)$/i.test(file);
