import type { ChangeNumber } from '../model/changes.js';
import { peekIfPossible, type Project } from '../model/project.js';
import { recentSubjects } from '../workspace/commits.js';

const SAMPLED_COMMITS = 50;
const LONGEST_SUBJECT = 72;
const CONVENTIONAL =
  /^(?:build|chore|ci|deps|docs|feat|fix|perf|refactor|revert|style|test)(?<scope>\([^)]*\))?!?: (?<first>\S)/;
/** Subjects that a tool wrote, which say nothing of the team's habits. */
const BY_A_TOOL =
  /^(?:Revert "|Merge |(?:fixup|squash)! |Initial commit$|v?\d+\.\d+\.\d+\S*$|Bump \S+ from )/i;
const COMMITLINT_CONFIG = /^(?:\.commitlintrc(?:\.\w+)?|commitlint\.config\.\w+|package\.json)$/;

function extendsConventionalRules(project: Project): boolean {
  return project.files.some(
    (file) => COMMITLINT_CONFIG.test(file) && peekIfPossible(project, file).includes('config-conventional'),
  );
}

/** Turns a plain subject into one like those of the repository. */
function habitOf(project: Project): (subject: string) => string {
  const subjects = recentSubjects(project.root, SAMPLED_COMMITS).filter(
    (subject) => !BY_A_TOOL.test(subject),
  );
  const examples = subjects.flatMap((subject) => {
    const groups = CONVENTIONAL.exec(subject)?.groups;
    return groups ? [groups] : [];
  });
  const isEnforced = extendsConventionalRules(project);
  if (!isEnforced && examples.length * 2 <= subjects.length) return (subject) => subject;

  const isScoped = examples.length > 0 && examples.every(({ scope }) => scope !== undefined);
  const capitals = examples.filter(({ first = '' }) => /\p{Lu}/u.test(first)).length;
  const isCapitalised = !isEnforced && capitals * 2 > examples.length;
  return (subject) => {
    const description = isCapitalised ? subject : subject.charAt(0).toLowerCase() + subject.slice(1);
    const forms = isScoped ? ['refactor(zircon-stream)', 'refactor(stream)'] : ['refactor'];
    const type = forms.find((form) => `${form}: ${description}`.length <= LONGEST_SUBJECT) ?? forms.at(-1);
    return `${type}: ${description}`;
  };
}

/** Gives each commit message the user's `template` as its subject, or else a subject in the repository's style. */
export function commitStyle(
  project: Project,
  template?: string,
): (message: string, change: ChangeNumber) => string {
  const restyle: (subject: string, change: ChangeNumber) => string =
    template === undefined
      ? habitOf(project)
      : (subject, change) =>
          template.replace(/\{(subject|change)\}/g, (_, name) =>
            name === 'subject' ? subject : `${change}`,
          );
  return (message, change) => message.replace(/^.*/, (subject) => restyle(subject, change));
}
