import { createRequire } from 'node:module';
import type { TreeCursor } from '@vscode/tree-sitter-wasm';
import { remember } from '../../model/collections.js';
import { once } from './collections.js';
import { NestingError, type Parse, SyntaxNode, type SyntaxTree } from './syntax.js';

type Grammar = 'cpp' | 'rust';

const MAX_DEPTH = 1000;

const loadTreeSitter = once(async () => {
  const { default: treeSitter } = await import('@vscode/tree-sitter-wasm');
  await treeSitter.Parser.init();
  return treeSitter;
});

const parsers = new Map<Grammar, Promise<Parse>>();

/** Loads tree-sitter and `grammar`, each once for the process. */
export function loadParser(grammar: Grammar): Promise<Parse> {
  return remember(parsers, grammar, async () => {
    const { Language, Parser } = await loadTreeSitter();
    const path = createRequire(import.meta.url).resolve(
      `@vscode/tree-sitter-wasm/wasm/tree-sitter-${grammar}.wasm`,
    );
    const parser = new Parser().setLanguage(await Language.load(path));
    return (input: string, code: string = input) => {
      const tree = parser.parse(input);
      if (!tree) throw new Error(`The ${grammar} grammar did not load.`);
      const cursor = tree.walk();
      try {
        return copyTree(cursor, code);
      } finally {
        cursor.delete();
        tree.delete();
      }
    };
  });
}

function copyTree(cursor: TreeCursor, code: string): SyntaxTree {
  const leaves = new Map<number, SyntaxNode>();
  let errorCount = 0;
  const copy = (parent: SyntaxNode | undefined, depth: number): SyntaxNode => {
    if (depth > MAX_DEPTH) throw new NestingError(`the code is nested more than ${MAX_DEPTH} levels deep`);
    const { nodeType, nodeIsNamed, currentFieldName, startIndex, endIndex } = cursor;
    const role = currentFieldName ?? undefined;
    const node = new SyntaxNode(code, nodeType, nodeIsNamed, role, startIndex, endIndex, parent);
    node.isBroken = nodeType === 'ERROR' || (startIndex === endIndex && cursor.nodeIsMissing);
    if (node.isBroken) errorCount++;
    if (cursor.gotoFirstChild()) {
      do node.children.push(copy(node, depth + 1));
      while (cursor.gotoNextSibling());
      cursor.gotoParent();
      node.isBroken ||= node.children.some((child) => child.isBroken);
    } else if (startIndex < endIndex) leaves.set(startIndex, node);
    return node;
  };
  const root = copy(undefined, 0);
  return { root, leaves, errorCount };
}
