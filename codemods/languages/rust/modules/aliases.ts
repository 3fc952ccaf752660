import { closure } from '../../../model/collections.js';
import type { Project } from '../../../model/project.js';
import { scan } from '../../native/search/files.js';
import { OPTION } from '../../native/search/names.js';

export const OPTIONS_TYPE = 'StreamWriteOptions';

export interface Alias {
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

/** The aliases exported by those of `files` that name the option or its type. */
export function exportedAliases(project: Project, files: readonly string[]): Alias[] {
  const aliases: Alias[] = [];
  scan(project, files, (_, text) => {
    if (text.includes(OPTIONS_TYPE) || text.includes(OPTION)) aliases.push(...aliasesIn(text, true));
  });
  return aliases;
}

/** `name` and every alias of it. */
export function spellingsOf(name: string, aliases: readonly Alias[]): string[] {
  const renamings = (target: string): string[] =>
    aliases.filter((each) => each.target === target).map((each) => each.name);
  return [...closure([name], renamings)].filter((each) => each !== '_');
}
