import { applyEdits } from '../../../model/edits.js';
import type { Plan } from '../../../model/plan.js';
import type { Project } from '../../../model/project.js';
import { type Matches, type Query, search, unlessUnreadable } from '../search/files.js';
import { OPTION } from '../search/names.js';

const NAMES_OPTION = new RegExp(String.raw`\b_?${OPTION}_?\b|StreamWriteOptions::APPEND\b`);
const DOCUMENT =
  /(?:\.(?:md|mdx|markdown|rst|txt|adoc|asciidoc|org|tex|html?|dox|fidl|[1-9])|(?:^|\/)README)$/i;
const DOCUMENTS: Query = { covers: (file) => DOCUMENT.test(file), pattern: NAMES_OPTION };

/** The documents that name the option, and the sources whose comments still do once `edits` are made. */
export function documentsIn(
  { project, matches }: { project: Project; matches: Matches },
  edits: Plan['edits'],
): string[] {
  const commented = matches.files.filter((file) =>
    unlessUnreadable(() => NAMES_OPTION.test(applyEdits(project.read(file), edits.get(file) ?? []))),
  );
  return [...search(project, DOCUMENTS).files, ...commented];
}
