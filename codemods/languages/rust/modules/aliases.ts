import { closure } from '../../../model/collections.js';
import { type Project, UnreadableFileError } from '../../../model/project.js';
import { languageOf } from '../../native/languages.js';

export const OPTIONS_TYPE = 'StreamWriteOptions';
export const RAW_OPTION = 'ZX_STREAM_APPEND';

interface Alias {
  readonly name: string;
  readonly target: string;
}

/** The names that `use … as` and `type … =` give; with `isPublic`, only those that other files can import. */
export function aliasesIn(code: string, isPublic = false): Alias[] {
  const items = [...code.matchAll(/(\bpub\b(?:\([^)]*\))?\s*)?\b(use|type)\s([^;]*);/g)];
  return items.flatMap(([, visibility, keyword, body = '']) => {
    if (isPublic && !visibility) return [];
    const pattern =
      keyword === 'use'
        ? /\b(?<target>\w+)\s+as\s+(?<name>\w+)/g
        : /^\s*(?<name>\w+)\s*=[\s\w:]*?\b(?<target>\w+)\s*$/g;
    return Array.from(body.matchAll(pattern), ({ groups }) => ({
      name: groups?.name ?? '',
      target: groups?.target ?? '',
    }));
  });
}

/** The aliases exported by the project's files that name the option or its type. */
export function exportedAliases(project: Project): Alias[] {
  return project.files.flatMap((file) => {
    try {
      const text = languageOf(file) === 'rust' ? project.peek(file) : '';
      return text.includes(OPTIONS_TYPE) || text.includes(RAW_OPTION) ? aliasesIn(text, true) : [];
    } catch (error) {
      // The search for uses reports the file.
      if (error instanceof UnreadableFileError) return [];
      throw error;
    }
  });
}

/** `name` and every alias of it. */
export function spellingsOf(name: string, aliases: readonly Alias[]): string[] {
  const renamings = (target: string): string[] =>
    aliases.filter((each) => each.target === target).map((each) => each.name);
  return [...closure([name], renamings)].filter((each) => each !== '_');
}
