// An ESLint rule: a file imports only from its own floor and those below, and never in a circle. Imports of types
// count too, which is why the `no-cycle` of eslint-plugin-import, which skips them, does not do.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const CHECKOUT = fileURLToPath(new URL('..', import.meta.url));

const nameOf = (file) => relative(CHECKOUT, file).replaceAll(sep, '/');

/** The source files that `text`, the content of `file`, imports, each with the position of its specifier. */
function importsOf(file, text = readFileSync(file, 'utf8')) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ target: join(dirname(file), fileName.replace(/js$/, 'ts')), pos }))
    .filter(({ target }) => existsSync(target));
}

/** A chain of imports that leads from `file` to `goal`, if there is one. */
function chainTo(goal, file, visited) {
  if (file === goal) return [file];
  if (visited.has(file)) return undefined;
  visited.add(file);
  for (const { target } of importsOf(file)) {
    const rest = chainTo(goal, target, visited);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

/**
 * The options are the floors, lowest first. Each lists folders, which may not import one another. A file belongs
 * to the innermost folder that is listed. A small room may be one file of its name.
 */
export default {
  meta: { type: 'problem', schema: { type: 'array', items: { type: 'array', items: { type: 'string' } } } },
  create(context) {
    const { filename, options: floors, sourceCode } = context;
    const innermostFirst = floors.flat().sort((a, b) => b.length - a.length);
    const folderOf = (file) =>
      innermostFirst.find(
        (folder) => nameOf(file).startsWith(`${folder}/`) || nameOf(file) === `${folder}.ts`,
      );
    const floorOf = (folder) => floors.findIndex((floor) => floor.includes(folder));

    const visited = new Set();
    function faultOf(target) {
      const [from, to] = [folderOf(filename), folderOf(target)];
      if (from !== to && !(to && floorOf(to) < floorOf(from))) {
        return `${nameOf(target)} is not on a floor below ${from}/.`;
      }
      const circle = chainTo(filename, target, visited);
      return circle && `This import closes a circle: ${[filename, ...circle].map(nameOf).join(' → ')}.`;
    }

    return {
      Program() {
        for (const { target, pos } of importsOf(filename, sourceCode.text)) {
          const message = faultOf(target);
          if (message) context.report({ loc: sourceCode.getLocFromIndex(pos), message });
        }
      },
    };
  },
};
