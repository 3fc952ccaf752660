import type { SyntaxNode, SyntaxTree } from './node.js';

/** What the shared code knows of a C, C++ or Rust file. */
export interface SourceFile {
  readonly path: string;
  readonly text: string;
  /** The text with spaces in place of comments and of the insides of literals. */
  readonly code: string;
}

const filesByRoot = new WeakMap<SyntaxNode, SourceFile>();

/** Lets `fileOf` find `file` from any node of `tree`. */
export function treeOfFile(file: SourceFile, tree: SyntaxTree): SyntaxTree {
  filesByRoot.set(tree.root, file);
  return tree;
}

export function fileOf(node: SyntaxNode): SourceFile {
  const file = filesByRoot.get(node.root);
  if (!file) throw new Error('The node belongs to no file.');
  return file;
}
