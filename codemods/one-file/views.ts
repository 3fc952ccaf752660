// The ways to look at one file that a host hands over as text. Nothing here loads a parser.
import { basename } from 'node:path';

import { memoryProject, type Project, readIfPossible, withTexts } from '../model/project.js';
import { hasNoExtension, isScriptFile } from '../languages/typescript/names.js';
import { searchForClues } from '../languages/typescript/search/clues.js';
import { moduleSpecifier, moduleSpellings } from '../workspace/specifiers.js';
import { type Freshness, type Place, ProjectTracker } from '../workspace/tracking.js';

/** A file as its host has it. `text` has no byte-order mark, and need not be what is on disk. */
export interface HostFile {
  readonly path: string;
  readonly text: string;
  /** As `--module` takes them, with paths starting at `cwd`. */
  readonly modules: readonly string[];
  readonly cwd: string;
}

/** A project, and the one file in it that is of interest. */
export interface FileView {
  readonly project: Project;
  readonly file: string;
  readonly modules: readonly string[];
}

/** Where it does not, as with ESLint's `<text>`, the host still has a script, and must give it a name that does. */
export const tellsLanguage = (path: string): boolean => isScriptFile(path) && !hasNoExtension(basename(path));

/** The project's own config is not known, so a rewrite has to compile under one that minds unused code. */
const STRICTEST = JSON.stringify({ compilerOptions: { noUnusedLocals: true, noUnusedParameters: true } });

const tracker = new ProjectTracker((file) => isScriptFile(file) || file.endsWith('.json'));

/** With no `package.json` beside it, every export of the file has escaped and every import is unknown. */
export function viewAlone(host: HostFile): FileView {
  const file = basename(host.path);
  const modules = host.modules.flatMap((given) => moduleSpellings(given, host, host.cwd));
  return {
    project: memoryProject(
      new Map([
        ['tsconfig.json', STRICTEST],
        [file, host.text],
      ]),
    ),
    file,
    modules,
  };
}

/** Whether the text itself hints at a use. Without a hint, it can hold one only under a name given elsewhere. */
export function hintsAtUse({ project, file }: FileView): boolean {
  const clues = searchForClues(project).clues.get(file);
  return clues !== undefined && (clues.namesOption || clues.hasDoubtfulWrite);
}

/** The project on disk around a file; undefined where there is none. */
export function placeOnDisk({ path }: HostFile, freshness: Freshness): Place | undefined {
  return tracker.locate(path, freshness);
}

/** The project with the host's text laid over it; undefined for a file that it leaves out, as git ignores it. */
export function viewInProject({ project, file, isNew }: Place, host: HostFile): FileView | undefined {
  const isListed = project.files.includes(file);
  if (!isListed && !isNew) return undefined;
  const modules = host.modules.map((given) => moduleSpecifier(given, project.root, host.cwd));
  if (isListed && readIfPossible(project, file) === host.text) return { project, file, modules };
  const edited = withTexts(project, new Map([[file, host.text]]));
  return {
    project: isListed ? edited : { ...edited, files: [...project.files, file].sort() },
    file,
    modules,
  };
}
