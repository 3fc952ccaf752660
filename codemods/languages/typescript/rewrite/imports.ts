import { ts } from '../syntax/ts.js';

import { isElided, partsOf } from '../facts/elided-imports.js';
import { isRelative } from '../search/import-text.js';
import { isEsExport } from '../syntax/loads.js';
import { contains } from '../syntax/nodes.js';
import { fileOf, isTypeScript } from '../syntax/parse.js';
import { Scopes } from '../syntax/scopes.js';
import type { Draft, FileDraft } from './draft.js';
import { endOf } from './layout.js';
import type { NameList } from './runtime-names.js';
import { isDirective, statementBefore } from './statements.js';
import { styleOf } from './style.js';

/** Settles what is left of each import and re-export. A module that has effects is still loaded, in the same order. */
export function tidyImports(draft: Draft, { source, removed, runtimeNames }: FileDraft): void {
  const { semicolon } = styleOf(source);
  const cut = (anchor: ts.Node, start: number, end: number, text = ''): void =>
    draft.edit(anchor, { start, end, text });
  for (const statement of source.statements) {
    if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) continue;
    const parts = partsOf(statement);
    if (!parts.some((part) => removed.has(part))) continue;
    const { moduleSpecifier: specifier } = statement;
    const clause = ts.isImportDeclaration(statement) ? statement.importClause : undefined;
    const names = clause?.namedBindings;
    const gainsName = parts.some(({ parent }) => runtimeNames.additions.has(parent as NameList));
    const kept = parts.filter((part) => !removed.has(part));
    const isIdle = isElided(draft.facts, statement, parts) || draft.facts.purity.of(statement);

    if (kept.length === 0 && !gainsName) {
      for (const part of parts) removed.delete(part);
      if (isIdle || !specifier) removed.add(statement);
      else cut(statement, statement.getStart(), specifier.getStart(), 'import ');
      continue;
    }
    if (!clause || !names || !specifier) continue;
    if (clause.name && removed.delete(clause.name)) cut(statement, clause.name.getStart(), names.getStart());
    if (clause.name && kept.length === 1 && kept[0] === clause.name && !gainsName) {
      for (const part of parts) removed.delete(part);
      cut(statement, clause.name.end, names.end);
    }
    if (gainsName || !isTypeScript(source)) continue;
    const isMarked = (part: ts.Node): part is ts.ImportSpecifier =>
      ts.isImportSpecifier(part) && part.isTypeOnly;
    if (isIdle && kept.every(isMarked)) {
      draft.wrap(names, 'type ', '');
      for (const part of kept) cut(part, part.getStart(), (part.propertyName ?? part.name).getStart());
    } else if (!isIdle && isElided(draft.facts, statement, kept)) {
      draft.edit(source, statementBefore(statement, `import ${specifier.getText()}${semicolon}`));
    }
  }
}

/** The module that a top-level statement loads. */
function specifierIn(statement: ts.Statement): string | undefined {
  if (ts.isImportDeclaration(statement)) return (statement.moduleSpecifier as ts.StringLiteral).text;
  if (!ts.isVariableStatement(statement) && !ts.isImportEqualsDeclaration(statement)) return undefined;
  return /^[^=]*=\s*require\(['"`]([^'"`]*)/.exec(statement.getText())?.[1];
}

export const hasModuleSyntax = (statement: ts.Statement): boolean =>
  [ts.isImportDeclaration, ts.isImportEqualsDeclaration, ts.isExportAssignment, isEsExport].some((is) =>
    is(statement),
  );

function importStatement(
  draft: Draft,
  source: ts.SourceFile,
  specifier: string,
  names: ReadonlyMap<string, string>,
): string {
  const { quote, semicolon, braceGap } = styleOf(source);
  const file = fileOf(source);
  const owner = draft.facts.flow.codebase.packages.of(file);
  const isModuleByName =
    /\.m[jt]s$/.test(file) || (!/\.c[jt]s$/.test(file) && owner?.manifest.type === 'module');
  const usesRequire = ['require', 'module', 'exports'].some((name) => Scopes.of(source).globals.has(name));
  const isModule =
    source.statements.some(hasModuleSyntax) ||
    (!usesRequire && (isModuleByName || isTypeScript(source) || contains(source, ts.isMetaProperty)));
  const list = [...names]
    .sort()
    .map(([name, local]) => (name === local ? name : isModule ? `${name} as ${local}` : `${name}: ${local}`));
  const [braced, quoted] = [`{${braceGap}${list.join(', ')}${braceGap}}`, quote + specifier + quote];
  const keyword = source.statements.some(
    (statement) =>
      ts.isVariableStatement(statement) && statement.getText().startsWith('var ') && specifierIn(statement),
  )
    ? 'var'
    : 'const';
  return (
    (isModule ? `import ${braced} from ${quoted}` : `${keyword} ${braced} = require(${quoted})`) + semicolon
  );
}

/** Adds the imports that no existing one could take: after other packages, and before the project's own files. */
export function addImports(draft: Draft, { source, removed, runtimeNames }: FileDraft): void {
  const body = source.statements.filter((statement) => !isDirective(statement));
  const firstOther = body.findIndex((statement) => specifierIn(statement) === undefined);
  const imports = firstOther < 0 ? body : body.slice(0, firstOther);
  const goes = (statement: ts.Statement): boolean =>
    removed.has(statement) ||
    (ts.isVariableStatement(statement) &&
      statement.declarationList.declarations.every((each) => removed.has(each)));
  const vacancies = imports.filter(goes);
  for (const [specifier, names] of runtimeNames.newImports) {
    if (names.size === 0) continue;
    const text = importStatement(draft, source, specifier, names);
    const next = imports.find((statement) => isRelative(specifierIn(statement) ?? '') && !goes(statement));
    const vacancy = vacancies.find(({ pos }) => !next || pos < next.pos);
    const last = imports.at(-1);
    if (vacancy) {
      vacancies.splice(vacancies.indexOf(vacancy), 1);
      removed.delete(vacancy);
      if (ts.isVariableStatement(vacancy))
        for (const each of vacancy.declarationList.declarations) removed.delete(each);
      draft.edit(source, { start: vacancy.getStart(), end: endOf(vacancy), text });
    } else if (!next && last) {
      draft.insertStatement({ after: last }, text.replace(/;$/, ''));
    } else {
      const previous = next && imports[imports.indexOf(next) - 1];
      if (previous && !goes(previous)) draft.insertStatement({ after: previous }, text.replace(/;$/, ''));
      else draft.edit(source, statementBefore(next ?? body[0] ?? source, text, next ? 0 : 1), -2);
    }
  }
}
