export type Language = 'ts' | 'mjs' | 'cjs';

/** What a file takes from one module: each exported name with its local one. */
type Names = readonly (readonly [exported: string, local: string])[];

export interface ImportForm {
  /** How a file refers to `name` of the module that it knows as `alias`. */
  reference(name: string, alias: string): string;
  statement(language: Language, specifier: string, names: Names, alias: string): string;
}

function listed(language: Language, specifier: string, names: Names, gap = ' '): string {
  const renames = language === 'cjs' ? ': ' : ' as ';
  const items = names.map(([name, local]) => (name === local ? name : name + renames + local));
  const list = `{${gap}${items.join(`,${gap}`)}${gap}}`;
  return language === 'cjs'
    ? `const ${list} = require('${specifier}');`
    : `import ${list} from '${specifier}';`;
}

const whole: ImportForm['statement'] = (language, specifier, _, alias) =>
  language === 'cjs'
    ? `const ${alias} = require('${specifier}');`
    : `import * as ${alias} from '${specifier}';`;

const named: ImportForm = {
  reference: (name) => name,
  statement: (language, specifier, names) => listed(language, specifier, names),
};

export const IMPORT_FORMS = {
  named,
  nameOnEachLine: {
    ...named,
    statement: (language, specifier, names) => listed(language, specifier, names, '\n'),
  },
  renamed: { ...named, reference: (name, alias) => `${alias}_${name.replace(/^zx_/i, '')}` },
  statementForEachName: {
    ...named,
    statement: (language, specifier, names) =>
      names
        .map(([name, local]) =>
          language === 'cjs'
            ? `const ${local} = require('${specifier}').${name};`
            : listed(language, specifier, [[name, local]]),
        )
        .join('\n'),
  },
  namespace: { reference: (name, alias) => `${alias}.${name}`, statement: whole },
  required: {
    reference: (name, alias) => `${alias}.${name}`,
    statement: (language, specifier, names, alias) =>
      language === 'ts'
        ? `import ${alias} = require('${specifier}');`
        : whole(language, specifier, names, alias),
  },
} satisfies Record<string, ImportForm>;

export const RUNTIME = 'zircon-stream/transition';

const reexported = (language: Language, names: readonly string[]): string =>
  language === 'cjs'
    ? `const { ${names.join(', ')} } = require('${RUNTIME}');\nmodule.exports = { ${names.join(', ')} };`
    : `export { ${names.join(', ')} } from '${RUNTIME}';`;

/** The text of a module that hands on `names` of the runtime. */
export const BARRELS = {
  star: (language) =>
    language === 'cjs' ? `module.exports = require('${RUNTIME}');` : `export * from '${RUNTIME}';`,
  named: reexported,
  importedThenExported: (language, names) =>
    language === 'cjs'
      ? names.map((name) => `exports.${name} = require('${RUNTIME}').${name};`).join('\n')
      : `import { ${names.join(', ')} } from '${RUNTIME}';\nexport { ${names.join(', ')} };`,
} satisfies Record<string, (language: Language, names: readonly string[]) => string>;
