import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { applyEdits } from '../../codemods/model/edits.js';
import { c } from '../../codemods/languages/c/index.js';
import { rust } from '../../codemods/languages/rust/index.js';
import { planWithEach } from '../../codemods/model/language.js';
import { memoryProject } from '../../codemods/model/project.js';

export const FIXTURES = fileURLToPath(new URL('../../fixtures/native', import.meta.url));

/** The files under `folder`, by relative path. */
export function readTree(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const paths = files.map((entry) => join(entry.parentPath, entry.name)).sort();
  return Object.fromEntries(paths.map((path) => [relative(folder, path), readFileSync(path, 'utf8')]));
}

export const planMigration = (project, options) =>
  planWithEach([c, rust], (language) => language.planMigration(project, options));

const planRemoval = (project, options) =>
  planWithEach([c, rust], (language) => language.planRemoval(project, options));

/** Plans and applies change 2 to `files` in memory. */
export const migrate = (files, options = {}) => change(planMigration, files, options);

/** The same for change 3. */
export const remove = (files, options = {}) => change(planRemoval, files, options);

async function change(planChange, files, options) {
  const project = memoryProject(new Map(Object.entries(files)));
  const plan = await planChange(project, { isEditable: () => true, modules: [], ...options });
  const output = Object.fromEntries(
    Object.entries(files).map(([file, text]) => [file, applyEdits(text, plan.edits.get(file) ?? [])]),
  );
  const lineOf = ({ file, start }) => files[file].slice(0, start).split('\n').length;
  const outcomes = plan.findings.map((each) => each.strategy ?? each.reason ?? each.status);
  const located = plan.findings.map((each, index) => `${each.file}:${lineOf(each)} ${outcomes[index]}`);
  return { ...plan, output, outcomes, located };
}

/** The findings that a fixture expects: each is a comment `=> strategy-or-reason` on the line of the use. */
export function markedFindings(files) {
  return Object.entries(files).flatMap(([file, text]) =>
    text
      .split('\n')
      .flatMap((line, index) =>
        (/\/[/*] => ([a-z, -]*[a-z])/.exec(line)?.[1].split(', ') ?? []).map(
          (mark) => `${file}:${index + 1} ${mark}`,
        ),
      ),
  );
}
