import { ts, usage } from '../syntax/ts.js';

import { addTo, countWhile, once } from '../../../model/collections.js';
import { applyEdits, offsetBeforeEdits } from '../../../model/edits.js';
import type { Edit, Plan } from '../../../model/plan.js';
import { type Project, withTexts } from '../../../model/project.js';
import type { Compiler } from '../modules/compiler.js';
import { compilerPath, annotationsOf, componentOf, isTypeScript, parseFile } from '../syntax/parse.js';
import { Scopes } from '../syntax/scopes.js';
import { type Excerpt, excerptOf, wordsEditedIn } from './excerpt.js';

/** A plan that has not been verified. It holds nothing of the analysis that made it. */
export interface Candidate {
  readonly plan: Plan;
  /** A declaration that other code may rely on has changed its shape. */
  readonly isReshaped: boolean;
  /** The parsed files that import such a declaration. */
  readonly dependents: readonly string[];
}

/** Something that the edits would break. `offset` is in the original text. */
export interface Fault {
  readonly file: string;
  readonly offset?: number;
  readonly message: string;
  /** The compiler's number for it. */
  readonly code?: number;
}

const MISSING_MODULE = [2307, 2882, 2591];
const MISSING_NAME = [2304, 2503, 2552, 2580, 2582, 2584, 2591, 2593];

/** The compiler can check some nodes alone, as it does for the part of a file that an editor shows. */
interface RegionChecker {
  getSemanticDiagnostics(source: ts.SourceFile, token: undefined, only?: ts.Node[]): readonly ts.Diagnostic[];
}

function diagnosticsOf(
  program: RegionChecker & ts.Program,
  project: Project,
  file: string,
  only?: ts.Node[],
): ts.Diagnostic[] {
  const source = program.getSourceFile(compilerPath(file));
  const original = parseFile(project, file).source;
  if (!source || !original) return [];
  usage.hasCheckedTypes = true;
  // Installed packages and the platform's globals are left out of the program, so missing them is no news.
  const isOutOfView = ({ code, start = 0, length = 0 }: ts.Diagnostic): boolean => {
    const text = source.text.slice(start, start + length);
    if (MISSING_MODULE.includes(code) && /^['"]/.test(text)) return original.text.includes(text);
    return MISSING_NAME.includes(code) && Scopes.of(original).globals.has(text);
  };
  return program
    .getSemanticDiagnostics(source, undefined, only)
    .filter((diagnostic) => !isOutOfView(diagnostic));
}

const keyOf = ({ code, start }: Pick<ts.Diagnostic, 'code' | 'start'>): string => `${code} ${start}`;

/** The statement of `source`, or the member of a class there, that holds `offset`. */
function declarationAt(source: ts.SourceFile, offset: number): ts.Node {
  const among = (nodes: readonly ts.Node[]): ts.Node | undefined => {
    const node = nodes[countWhile(nodes, ({ end }) => end <= offset)];
    return node && node.pos <= offset ? node : undefined;
  };
  const statement = among(source.statements) ?? source.endOfFileToken;
  return (ts.isClassLike(statement) && among(statement.members)) || statement;
}

/** Whether all of `errors` were there before. To check only the declarations that hold them is mostly enough. */
function areOld(
  before: ts.Program,
  project: Project,
  file: string,
  errors: readonly ts.Diagnostic[],
  edits: readonly Edit[],
): boolean {
  const source = parseFile(project, file).source as ts.SourceFile;
  const places = errors.map(({ code, start = 0 }) => ({ code, start: offsetBeforeEdits(start, edits) }));
  const declarations = new Set(places.map(({ start }) => declarationAt(source, start)));
  const known = new Set(diagnosticsOf(before, project, file, [...declarations]).map(keyOf));
  return places.every((place) => known.has(keyOf(place)));
}

function gained(
  file: string,
  before: ts.Diagnostic[],
  after: ts.Diagnostic[],
  edits: readonly Edit[],
): Fault[] {
  const surplus = new Map<number, number>();
  for (const { code } of after) surplus.set(code, (surplus.get(code) ?? 0) + 1);
  for (const { code } of before) surplus.set(code, (surplus.get(code) ?? 0) - 1);
  const known = new Set(before.map(keyOf));
  return after.flatMap(({ code, start = 0, messageText }) => {
    const offset = offsetBeforeEdits(start, edits);
    if ((surplus.get(code) ?? 0) <= 0 || known.has(keyOf({ code, start: offset }))) return [];
    const [headline] = ts.flattenDiagnosticMessageText(messageText, '\n').split('\n');
    return [{ file, offset, code, message: `would gain error TS${code}: ${headline}` }];
  });
}

/** Globals that a rewrite may bring in. */
const NEW_GLOBALS = ['Boolean', 'undefined', 'require', 'Parameters'];

/** Bad syntax, and in JavaScript, which has no compiler to say so, names that go missing or are declared twice. */
function faultsOfForm(project: Project, edited: Project, file: string): Fault[] {
  const [before, after] = [parseFile(project, file).source, parseFile(edited, file).source];
  if (!before || !after) return [{ file, message: 'would not parse.' }];
  const [markup, newMarkup] = [before, after].map((source) => componentOf(source)?.markup.replace(/\s/g, ''));
  if (markup !== newMarkup) return [{ file, message: 'would be changed outside its script.' }];
  if (annotationsOf(before).join() !== annotationsOf(after).join())
    return [{ file, message: 'would lose an annotation.' }];
  if (isTypeScript(before) && markup === undefined) return [];
  const [old, now] = [Scopes.of(before), Scopes.of(after)];
  const missing = [...now.globals].filter((name) => !old.globals.has(name) && !NEW_GLOBALS.includes(name));
  const doubled = [...now.redeclared].filter((name) => !old.redeclared.has(name));
  return [
    ...missing.map((name) => ({ file, message: `would use ${name} without declaring it.` })),
    ...doubled.map((name) => ({ file, message: `would declare ${name} twice.` })),
  ];
}

/** Makes the edits in memory, and finds the syntax and type errors that they bring to their files or to `dependents`. */
export function verify(
  project: Project,
  compiler: Compiler,
  { plan: { edits }, isReshaped, dependents }: Candidate,
): Fault[] {
  const texts = new Map([...edits].map(([file, list]) => [file, applyEdits(project.read(file), list)]));
  const edited = withTexts(project, texts);
  const malformed = [...texts.keys()].flatMap((file) => faultsOfForm(project, edited, file));
  if (malformed.length > 0) return malformed;

  const byOptions = new Map<string, string[]>();
  for (const file of new Set([...texts.keys(), ...dependents])) {
    const options = compiler.optionsFor(file);
    const { source } = parseFile(project, file);
    const isChecked =
      source && (isTypeScript(source) || options.checkJs === true || source.text.includes('@ts-check'));
    if (isChecked) addTo(byOptions, JSON.stringify(options), file);
  }
  const editedWords = new Set([...edits].flatMap(([file, list]) => wordsEditedIn(project.read(file), list)));
  // A change of shape can break code that names nothing which was edited.
  const excerptFor = (file: string, isAlone: boolean): Excerpt | undefined => {
    const { source } = parseFile(edited, file);
    return source && isTypeScript(source) && !componentOf(source) && !isReshaped
      ? excerptOf(source, edits.get(file) ?? [], editedWords, !isAlone)
      : undefined;
  };
  return [...byOptions].flatMap(([json, files]) => {
    const programOf = (of: Project): (() => ts.Program) =>
      once(() => compiler.program(of, files, JSON.parse(json) as ts.CompilerOptions));
    const excerpts = new Map(files.map((file) => [file, excerptFor(file, files.length === 1)]));
    const shortTexts = new Map([...excerpts].flatMap(([file, each]) => (each ? [[file, each.text]] : [])));
    // What the compiler infers in a cycle depends on where it starts, so a check of parts gets a program of its own.
    const [partsBefore, before, after] = [programOf(project), programOf(project), programOf(edited)];
    const short = withTexts(edited, shortTexts);
    const shortened =
      short !== edited && [...shortTexts.keys()].every((file) => parseFile(short, file).source)
        ? programOf(short)
        : after;
    return files.flatMap((file) => {
      try {
        // The quick checks can only clear a file. A fault is always found in the whole of it.
        const made = edits.get(file) ?? [];
        const errors = diagnosticsOf(shortened(), project, file).filter(
          (error) => excerpts.get(file)?.isRelevant(error) ?? true,
        );
        if (errors.length === 0 || areOld(partsBefore(), project, file, errors, made)) return [];
        const [old, now] = [diagnosticsOf(before(), project, file), diagnosticsOf(after(), project, file)];
        return gained(file, old, now, made);
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        return [{ file, message: 'is nested too deeply for its types to be checked.' }];
      }
    });
  });
}
