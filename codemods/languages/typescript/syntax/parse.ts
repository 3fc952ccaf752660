import { ts } from './ts.js';

import { remember } from '../../../model/collections.js';
import type { FileError } from '../../../model/plan.js';
import { type Project, UnreadableFileError } from '../../../model/project.js';
import { isComponentFile, isTypeScriptFile } from '../names.js';
import { type Component, splitComponent } from '../search/components.js';
import { isFlow } from '../search/unparsed.js';
import { withoutAnnotation } from './flow-types.js';

/** The analysis recurses over the syntax tree, so its depth is bounded well inside the stack. */
export const MAX_NESTING = 1000;

/** Each of Flow's annotations that has to be blanked costs one more parse. */
const MAX_BLANKED = 200;

/** The compiler rejects these, but they are valid outside strict mode. */
const LEGACY_OCTAL = [1121, 1487, 1488, 1489];

/** The markup around each parsed component's scripts. */
const components = new WeakMap<ts.SourceFile, Component>();

export const componentOf = (source: ts.SourceFile): Component | undefined => components.get(source);

export const isTypeScript = (node: ts.Node): boolean => !(node.flags & ts.NodeFlags.JavaScriptFile);

function scriptKindOf(name: string): ts.ScriptKind {
  if (/\.tsx$/i.test(name)) return ts.ScriptKind.TSX;
  return isTypeScriptFile(name) ? ts.ScriptKind.TS : ts.ScriptKind.JS;
}

export type Parsed = { source: ts.SourceFile; error?: undefined } | { source?: undefined; error: FileError };

/** The compiler wants absolute names, and takes a backslash for a separator. No path holds the NUL that stands for one. */
export const compilerPath = (file: string): string => `/${file.replaceAll('\\', '\0')}`;
export const projectPath = (path: string): string => path.slice(1).replaceAll('\0', '\\');
export const fileOf = (node: ts.Node): string => projectPath(node.getSourceFile().fileName);

function nodeTooDeep(node: ts.Node, depth: number): ts.Node | undefined {
  return depth > MAX_NESTING ? node : ts.forEachChild(node, (child) => nodeTooDeep(child, depth + 1));
}

const blankedAnnotations = new WeakMap<ts.SourceFile, readonly string[]>();

/** Flow's annotations that the tree of `source` lacks. */
export const annotationsOf = (source: ts.SourceFile): readonly string[] =>
  blankedAnnotations.get(source) ?? [];

export function parseText(file: string, text: string, blanked: readonly string[] = []): Parsed {
  const tooDeep = `nested more than ${MAX_NESTING} levels deep`;
  const component = isComponentFile(file) ? splitComponent(file, text) : undefined;
  let source: ts.SourceFile;
  try {
    const options = {
      languageVersion: ts.ScriptTarget.Latest,
      jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeInfo,
    };
    const kind = scriptKindOf(component ? `.${component.extension}` : file);
    source = ts.createSourceFile(compilerPath(file), component?.script ?? text, options, true, kind);
    if (component) components.set(source, component);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    // The parser keeps state between files, and resets it only when it finishes one.
    ts.createSourceFile('reset.ts', '', ts.ScriptTarget.Latest);
    return { error: { file, message: tooDeep } };
  }
  const lineOf = (offset: number): number => source.getLineAndCharacterOfPosition(offset).line + 1;
  const { parseDiagnostics = [] } = source as { parseDiagnostics?: ts.DiagnosticWithLocation[] };
  const fault = parseDiagnostics.find(({ code }) => !LEGACY_OCTAL.includes(code));
  blankedAnnotations.set(source, blanked);
  const mayBeFlow =
    blanked.length > 0 || (!component && (fault || text.includes('@flow')) && isFlow(file, text));
  const plainer = mayBeFlow && !nodeTooDeep(source, 0) && withoutAnnotation(source, fault?.start);
  if (plainer && blanked.length === MAX_BLANKED)
    return { error: { file, message: 'has too many annotations' } };
  if (plainer) return parseText(file, plainer.text, [...blanked, plainer.annotation]);
  if (fault) {
    const message = `does not parse: ${ts.flattenDiagnosticMessageText(fault.messageText, ' ')}`;
    return { error: { file, line: lineOf(fault.start), message } };
  }
  const deep = nodeTooDeep(source, 0);
  return deep ? { error: { file, line: lineOf(deep.end), message: tooDeep } } : { source };
}

const parsedFiles = new WeakMap<Project, Map<string, Parsed>>();

export function parseFile(project: Project, file: string): Parsed {
  const { basedOn } = project;
  const parsed = remember(parsedFiles, project, () => new Map());
  return remember(parsed, file, () => {
    if (basedOn && !basedOn.changedFiles.has(file)) return parseFile(basedOn.project, file);
    try {
      return parseText(file, project.read(file));
    } catch (error) {
      if (!(error instanceof UnreadableFileError)) throw error;
      return { error: { file, message: error.message } };
    }
  });
}

/** Frees the tree of a file whose text is about to be replaced. */
export function forgetTree(project: Project, file: string): void {
  parsedFiles.get(project)?.delete(file);
}

/** `file:line`, for messages. */
export function placeOf(node: ts.Node): string {
  const source = node.getSourceFile();
  if (node === source) return fileOf(node);
  return `${fileOf(node)}:${source.getLineAndCharacterOfPosition(node.getStart()).line + 1}`;
}

/** Orders nodes by file, and then by position. */
export function byPlace(a: ts.Node, b: ts.Node): number {
  const [first, second] = [fileOf(a), fileOf(b)];
  return first === second ? a.pos - b.pos : first < second ? -1 : 1;
}
