import type * as TreeSitter from '@vscode/tree-sitter-wasm';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { once, remember } from '../../model/collections.js';
import { tuneForParsing } from '../../workspace/tuning.js';
import { NestingError, type Parse, SyntaxNode, type SyntaxTree } from './syntax/node.js';

type Grammar = 'cpp' | 'rust';

const MAX_DEPTH = 1000;

const require = createRequire(import.meta.url);

/** A file of tree-sitter. The build copies only those that are loaded, since its package has many grammars. */
function treeSitterFile(name: string): string {
  const path = join(dirname(require.resolve('zircon-stream/package.json')), 'dist/tree-sitter', name);
  if (!existsSync(path)) throw new Error(`${path} is missing. In a checkout, run \`npm run build\`.`);
  return path;
}

const loadTreeSitter = once(async () => {
  tuneForParsing();
  const treeSitter = require(treeSitterFile('tree-sitter.cjs')) as typeof TreeSitter;
  await treeSitter.Parser.init();
  return treeSitter;
});

const parsers = new Map<Grammar, Promise<Parse>>();

/** Loads tree-sitter and `grammar`, each once for the process. */
export function loadParser(grammar: Grammar): Promise<Parse> {
  return remember(parsers, grammar, async () => {
    const { Language, Parser } = await loadTreeSitter();
    const wasm = brotliDecompressSync(readFileSync(treeSitterFile(`tree-sitter-${grammar}.wasm.br`)));
    const parser = new Parser().setLanguage(await Language.load(wasm));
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

function copyTree(cursor: TreeSitter.TreeCursor, code: string): SyntaxTree {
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
