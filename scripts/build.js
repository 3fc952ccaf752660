// Builds all of dist/. After one run, a plain `tsc` is enough to rebuild the codemod and the runtime's ES modules.
import { spawnSync } from 'node:child_process';
import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliCompressSync, constants } from 'node:zlib';
import { build } from 'rolldown';
import ts from 'typescript';

const require = createRequire(import.meta.url);
const inCheckout = (...path) => join(fileURLToPath(new URL('..', import.meta.url)), ...path);

/** Those that codemods/languages/native/parser.ts loads. */
const GRAMMARS = ['cpp', 'rust'];

function compile(config) {
  const args = [require.resolve('typescript/bin/tsc'), '--project', inCheckout(config)];
  if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}

/** tree-sitter's package takes 21 MB. The parser and the two grammars, compressed, take less than one. */
function copyTreeSitter() {
  const wasm = dirname(require.resolve('@vscode/tree-sitter-wasm'));
  const target = inCheckout('dist/tree-sitter');
  mkdirSync(target, { recursive: true });
  copyFileSync(join(wasm, 'tree-sitter.js'), join(target, 'tree-sitter.cjs'));
  for (const file of ['tree-sitter.wasm', '../LICENSE', '../cgmanifest.json']) {
    copyFileSync(join(wasm, file), join(target, basename(file)));
  }
  for (const file of GRAMMARS.map((grammar) => `tree-sitter-${grammar}.wasm`)) {
    // The highest quality takes many seconds, and saves little more.
    const params = { [constants.BROTLI_PARAM_QUALITY]: 9 };
    writeFileSync(join(target, `${file}.br`), brotliCompressSync(readFileSync(join(wasm, file)), { params }));
  }
}

/**
 * The runtime as CommonJS, for loaders such as Jest's that cannot `require` an ES module. Node and bundlers never
 * load it, so they have one set of classes. Its declarations serve `import` too, so there is one set of types.
 */
function buildCommonJs() {
  compile('tsconfig.cjs.json');
  writeFileSync(inCheckout('dist/cjs/package.json'), '{ "type": "commonjs", "sideEffects": false }\n');
  for (const file of readdirSync(inCheckout('runtime')).filter((name) => name.endsWith('.ts'))) {
    const entry = basename(file, '.ts');
    writeFileSync(inCheckout('dist/cjs', `${entry}.d.mts`), `export * from './${entry}.js';\n`);
    renameSync(inCheckout('dist/cjs', `${entry}.js`), inCheckout('dist/cjs', `${entry}.cjs`));
    writeFileSync(inCheckout('dist/cjs', `${entry}.js`), commonJsEntry(entry));
  }
}

/**
 * Plug'n'Play's `require` knows no `module-sync` condition, so it comes here although it can load the ES module.
 * Bundlers do not follow `module.require`.
 */
function commonJsEntry(entry) {
  return `let imported;
try {
  if (process.versions.pnp) imported = module.require('../runtime/${entry}.js');
} catch {
  // This loader cannot require an ES module.
}
if (imported) module.exports = imported;
else module.exports = require('./${entry}.cjs');
`;
}

/** The codemod's inner declarations, which no entry's types lead to, would add a megabyte to an install. */
function removeUnusedDeclarations() {
  const { exports } = require('../package.json');
  const used = new Set(
    Object.values(exports).flatMap(({ types }) => (typeof types === 'string' ? [inCheckout(types)] : [])),
  );
  for (const file of used) {
    for (const { fileName } of ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles) {
      if (fileName.startsWith('.')) used.add(join(dirname(file), fileName.replace(/\.(c?)js$/, '.d.$1ts')));
    }
  }
  for (const name of readdirSync(inCheckout('dist/codemods'), { recursive: true })) {
    const file = inCheckout('dist/codemods', name);
    if (/\.d\.c?ts$/.test(file) && !used.has(file)) rmSync(file);
  }
}

/** To load 200 modules one by one takes a fifth of a small run. The binary gets them in a few files, as it needs them. */
async function bundleBinary() {
  const folder = inCheckout('dist/codemods/cli');
  rmSync(join(folder, 'chunks'), { recursive: true, force: true });
  await build({
    input: join(folder, 'bin.js'),
    platform: 'node',
    external: (specifier) => !specifier.startsWith('.') && !isAbsolute(specifier),
    treeshake: false,
    output: { dir: folder, chunkFileNames: 'chunks/[name].js', comments: false },
  });
}

copyTreeSitter();
buildCommonJs();
compile('tsconfig.json');
removeUnusedDeclarations();
await bundleBinary();
