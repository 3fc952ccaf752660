// Other names under which a manifest installs this package: `"zx": "npm:zircon-stream@0.2"`.
import { memoized } from '../../../model/collections.js';
import { type Project, readIfPossible } from '../../../model/project.js';
import { PACKAGE } from '../names.js';
import { patternOf } from './texts.js';

const ALIAS = /"([^"]+?)\/?"\s*:\s*"npm:\/?zircon-stream(?:@[^"/]*)?\/?"/g;

export const isManifest = (file: string): boolean =>
  /(?:^|\/)(?:package|deno|import[_-]?map)\.jsonc?$/.test(file);

/** Finds an alias at the start of a specifier, quoted or alone. Undefined in a project that has none. */
export const aliasPatternOf = memoized((project: Project): RegExp | undefined => {
  if (project.basedOn) return aliasPatternOf(project.basedOn.project);
  const names = project.files
    .filter(isManifest)
    .flatMap((file) => [...(readIfPossible(project, file) ?? '').matchAll(ALIAS)])
    .map(([, name = '']) => patternOf(name));
  return names.length > 0 ? new RegExp(`(?<=^|['"\`])(?:${names.join('|')})(?=$|['"\`/])`, 'g') : undefined;
});

/** `text`, a specifier or a whole file, as if the package were imported by its own name. */
export function withoutAliases(project: Project, text: string): string {
  const pattern = aliasPatternOf(project);
  return pattern ? text.replace(pattern, PACKAGE) : text;
}
