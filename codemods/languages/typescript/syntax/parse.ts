import { ts } from 'ts-morph';

import { remember } from '../../../model/collections.js';
import type { FileError } from '../../../model/plan.js';
import { type Project, UnreadableFileError } from '../../../model/project.js';

/** The analysis recurses over the syntax tree, so its depth is bounded well inside the stack. */
export const MAX_NESTING = 1000;

/** The compiler rejects these, but they are valid outside strict mode. */
const LEGACY_OCTAL = [1121, 1487, 1488, 1489];

export type Parsed = { source: ts.SourceFile; error?: undefined } | { source?: undefined; error: FileError };

/** The compiler wants absolute names, and takes a backslash for a separator. No path holds the NUL that stands for one. */
export const compilerPath = (file: string): string => `/${file.replaceAll('\\', '\0')}`;
export const projectPath = (path: string): string => path.slice(1).replaceAll('\0', '\\');
export const fileOf = (node: ts.Node): string => projectPath(node.getSourceFile().fileName);

function nodeTooDeep(node: ts.Node, depth: number): ts.Node | undefined {
  return depth > MAX_NESTING ? node : ts.forEachChild(node, (child) => nodeTooDeep(child, depth + 1));
}

export function parseText(file: string, text: string): Parsed {
  const tooDeep = `nested more than ${MAX_NESTING} levels deep`;
  let source: ts.SourceFile;
  try {
    const options = {
      languageVersion: ts.ScriptTarget.Latest,
      jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeInfo,
    };
    source = ts.createSourceFile(compilerPath(file), text, options, true);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    // The parser keeps state between files, and resets it only when it finishes one.
    ts.createSourceFile('reset.ts', '', ts.ScriptTarget.Latest);
    return { error: { file, message: tooDeep } };
  }
  const lineOf = (offset: number): number => source.getLineAndCharacterOfPosition(offset).line + 1;
  const { parseDiagnostics = [] } = source as { parseDiagnostics?: ts.DiagnosticWithLocation[] };
  const fault = parseDiagnostics.find(({ code }) => !LEGACY_OCTAL.includes(code));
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

/** `file:line`, for messages. */
export function placeOf(node: ts.Node): string {
  const source = node.getSourceFile();
  if (node === source) return fileOf(node);
  return `${fileOf(node)}:${source.getLineAndCharacterOfPosition(node.getStart()).line + 1}`;
}
