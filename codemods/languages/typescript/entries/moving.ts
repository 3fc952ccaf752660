import { ts } from '../syntax/ts.js';

import { sortEdits } from '../../../model/edits.js';
import type { Entry } from '../../../model/language.js';
import {
  type Edit,
  EMPTY_PLAN,
  type FileError,
  type Plan,
  type PlannedFinding,
  type PlanOptions,
} from '../../../model/plan.js';
import { type Project, readIfPossible } from '../../../model/project.js';
import { factsOf } from '../facts/index.js';
import { Codebase } from '../modules/codebase.js';
import { mocksOf } from '../modules/mocks.js';
import { entryOf, isParsedFile, OPTION, specifierOfEntry } from '../names.js';
import { withoutAliases } from '../search/aliases.js';
import { filesNamingEntries, filesWith, OPTION_NAME } from '../search/clues.js';
import { isSearchedOnly } from '../search/unparsed.js';
import { nameIn, visit } from '../syntax/nodes.js';
import { componentOf, fileOf, forgetTree, parseFile } from '../syntax/parse.js';
import { doubtsOfRemoval } from './doubts.js';
import { withImportsMerged } from './merging.js';
import { modeAddedTo, optionTakenFrom } from './mock-names.js';

interface EntryMention {
  readonly entry: Entry;
  readonly specifier: string;
  readonly start: number;
}

const QUOTED_NAME = /(?<=['"`])[^'"`\s]+(?=['"`])/g;
const AFTER_IMPORT_KEYWORD = /\b(?:from|import|require)\s*\(?\s*['"`]$/;
/** Calls that take a module's name, beside `import()`: `require` under any name that says so, and test doubles. */
const LOADER = /require|^(?:import|load)\w*$|^(?:un|do)?mock$|^(?:vi|jest|mock|import\.meta)\.\w+$/i;

/** The lists in which a bundler's config names modules that are imported elsewhere. */
const BUNDLER_LIST = /^(?:externals?|noExternal|include|exclude|inline)$/;

function isLoader(callee: ts.Expression, source: ts.SourceFile): boolean {
  if (LOADER.test(callee.getText())) return true;
  return (
    ts.isIdentifier(callee) &&
    new RegExp(
      String.raw`\b${callee.text.replaceAll('$', '\\$')}\s*=\s*[\w.]*(?:createRequire|require\b(?!\())`,
    ).test(source.text)
  );
}

function namesModule(literal: ts.Node, source: ts.SourceFile): boolean {
  const { parent } = literal;
  if (ts.isCallExpression(parent))
    return parent.arguments[0] === literal && isLoader(parent.expression, source);
  if (ts.isArrayLiteralExpression(parent) && ts.isPropertyAssignment(parent.parent))
    return BUNDLER_LIST.test(nameIn(parent.parent) ?? '');
  if (ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name))
    return isLoadedByName(parent.name.text, source);
  return (
    ts.isImportDeclaration(parent) ||
    ts.isExportDeclaration(parent) ||
    ts.isExternalModuleReference(parent) ||
    ts.isModuleDeclaration(parent) ||
    ts.isJSDocImportTag(parent) ||
    (ts.isLiteralTypeNode(parent) && ts.isImportTypeNode(parent.parent))
  );
}

/** Whether a variable called `name` is used as the name of a module, and as nothing else. */
function isLoadedByName(name: string, source: ts.SourceFile): boolean {
  const uses: ts.Node[] = [];
  visit(source, (node) => {
    if (ts.isIdentifier(node) && node.text === name && !ts.isVariableDeclaration(node.parent))
      uses.push(node);
  });
  return uses.length > 0 && uses.every((use) => ts.isCallExpression(use.parent) && namesModule(use, source));
}

function mentionsInSource(project: Project, source: ts.SourceFile): EntryMention[] {
  const mentions = new Map<number, EntryMention>();
  const look = (node: ts.Node): void => {
    const specifier = ts.isStringLiteralLike(node) ? node.text : '';
    const entry = entryOf(withoutAliases(project, specifier));
    const start = entry && node.getStart() + 1;
    if (entry && start && source.text.startsWith(specifier, start) && namesModule(node, source)) {
      mentions.set(start, { entry, specifier, start });
    }
    // Types in the doc comments of JavaScript are imports too.
    const { jsDoc } = node as { jsDoc?: ts.Node[] };
    for (const comment of jsDoc ?? []) visit(comment, look);
  };
  visit(source, look);
  return [...mentions.values()];
}

/** In a file that is not parsed, only the text just before the name can tell an import. */
function mentionsInText(project: Project, text: string): EntryMention[] {
  return [...text.matchAll(QUOTED_NAME)].flatMap(({ 0: specifier, index: start }) => {
    const entry = entryOf(withoutAliases(project, specifier));
    return entry && AFTER_IMPORT_KEYWORD.test(text.slice(Math.max(0, start - 80), start))
      ? [{ entry, specifier, start }]
      : [];
  });
}

/** The targets in the `imports` of a `package.json`. */
function mentionsInManifest(file: string, text: string): EntryMention[] {
  const mentions: EntryMention[] = [];
  const isImports = (node: ts.Node): boolean =>
    ts.isPropertyAssignment(node) && node.name.getText() === '"imports"';
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.JSON, true);
  visit(source, (node) => {
    const specifier = ts.isStringLiteral(node) ? node.text : '';
    const entry = entryOf(specifier);
    if (entry && ts.findAncestor(node, isImports))
      mentions.push({ entry, specifier, start: node.getStart() + 1 });
  });
  return mentions;
}

function mentionsIn(project: Project, file: string): { mentions: EntryMention[]; error?: FileError } {
  if (/\.jsonc?$/.test(file)) return { mentions: mentionsInManifest(file, project.read(file)) };
  const { source, error } = isParsedFile(file) ? parseFile(project, file) : {};
  const text = readIfPossible(project, file) ?? project.peek(file);
  if (source)
    return {
      mentions: [
        ...mentionsInSource(project, source),
        ...mentionsInText(project, componentOf(source)?.markup ?? ''),
      ],
    };
  return { mentions: mentionsInText(project, text), error: isSearchedOnly(file, text) ? undefined : error };
}

export function importedEntries(project: Project): Set<Entry> {
  const files = filesNamingEntries(project, 'namesPackage');
  return new Set(files.flatMap((file) => mentionsIn(project, file).mentions.map(({ entry }) => entry)));
}

function optionOnOffer(project: Project, file: string): PlannedFinding {
  const start = project.read(file).search(OPTION_NAME);
  const message = `This module still offers ${OPTION}, which the main entry refuses.`;
  const help = 'Take it out by hand.';
  return {
    file,
    start,
    end: start + OPTION.length,
    status: 'manual',
    reason: 'option-escapes',
    message,
    help,
  };
}

/** Points the imports of older entries at `to`. */
export function planEntryChangeSync(
  project: Project,
  options: PlanOptions,
  to: Exclude<Entry, 'legacy'>,
): Plan {
  const edits = new Map<string, Edit[]>();
  const errors: FileError[] = [];
  const findings: PlannedFinding[] = [];
  const codebase = Codebase.of(project, options.modules);
  const mocks = mocksOf(codebase);
  // A module named with --module is not searched for uses, but it cannot pass on what its entry no longer has.
  const offersOption = (file: string): boolean =>
    codebase.resolver.isUsersRuntime(file) && filesWith(project, 'namesOption').includes(file);
  // Moving the imports would take the tests off their mock. Change 2 names it at each use.
  if (to === 'transition' && mocks.some(({ leftBehind }) => leftBehind)) return EMPTY_PLAN;
  for (const file of filesNamingEntries(project, 'namesOldEntry').filter(options.isEditable)) {
    const { mentions, error } = mentionsIn(project, file);
    const moves = mentions
      .filter(({ entry }) => entry !== to && entry !== 'main')
      .map(({ specifier, start }) => ({
        start,
        end: start + specifier.length,
        text: specifierOfEntry(to, specifier),
      }));
    if (moves.length === 0) continue;
    const { source } = isParsedFile(file) ? parseFile(project, file) : {};
    if (error) errors.push(error);
    else if (to === 'main' && offersOption(file)) findings.push(optionOnOffer(project, file));
    else edits.set(file, sortEdits(source ? withImportsMerged(source, moves) : moves));
    if (to === 'transition' && edits.has(file)) forgetTree(project, file);
  }
  for (const mock of mocks.filter(({ at }) => options.isEditable(fileOf(at)))) {
    const file = fileOf(mock.at);
    const names = to === 'main' ? optionTakenFrom(mock) : modeAddedTo(mock);
    if (names.length > 0) edits.set(file, sortEdits([...(edits.get(file) ?? []), ...names]));
  }
  if (to === 'main' && edits.size > 0)
    findings.push(...doubtsOfRemoval(factsOf(project, options, []), [...edits.keys()]));
  return { ...EMPTY_PLAN, findings, edits, errors };
}
