import { hidden, tick } from './expressions.js';
import { RUNTIME } from './imports.js';
import type { SourceFile } from './source-file.js';

function option(file: SourceFile): string {
  const name = file.zx('ZX_STREAM_APPEND');
  if (file.context.exportsEscape && file.context.barrelNames.has('ZX_STREAM_APPEND'))
    file.context.excuses.add('option-escapes');
  return name;
}

/** A declaration that holds the option. Published, it offers the option to others, who may also change an object. */
function holder(file: SourceFile, name: string, write: (option: string) => string): string {
  if (file.publishesHelpers) file.context.excuses.add('option-escapes').add('dynamic-options');
  return file.helper(name, (home) => write(option(home)));
}

function bareOne(file: SourceFile): string {
  file.context.hasBareOne = true;
  return '1';
}

const constant = (file: SourceFile) => holder(file, 'APPEND', (value) => `const APPEND = ${value};`);
const member = (file: SourceFile) =>
  `${holder(file, 'OPTIONS', (value) => `const OPTIONS = { append: ${value} }${file.typed(' as const')};`)}.append`;

/** Expressions whose value is the option. */
export const SPELLINGS = {
  direct: option,
  bareOne,
  constant,
  constantOfOne: (file) => file.helper('ONE', (home) => `const ONE = ${bareOne(home)};`),
  member,
  enumMember: (file) =>
    file.context.language === 'ts'
      ? `${holder(file, 'Write', (value) => `enum Write {\nPlain = 0,\nAppend = ${value},\n}`)}.Append`
      : `${holder(file, 'Write', (value) => `const Write = Object.freeze({ Plain: 0, Append: ${value} });`)}.Append`,
  returned: (file) =>
    `${holder(file, 'appendOption', (value) => `function appendOption() {\nreturn ${value};\n}`)}()`,
  orZero: (file) => `(0 | ${option(file)})`,
  asserted: (file) => `(${option(file)}${file.typed(' as number')})`,
  commented: (file) => `/* at the end */ ${option(file)}`,
  afterEffect: (file) => `(${tick(file)}, ${option(file)})`,
} satisfies Record<string, (file: SourceFile) => string>;

/** The statements that work out a write's options, and the expression that it passes. */
export interface Options {
  readonly before?: string;
  readonly value: string;
}

export const ALWAYS = {
  passed: (append) => ({ value: append }),
  local: (append) => ({ before: `const options = ${append};`, value: 'options' }),
  orAssigned: (append) => ({ before: `let options = 0;\noptions |= ${append};`, value: 'options' }),
  destructured: (append) => ({ before: `const { options } = { options: ${append} };`, value: 'options' }),
} satisfies Record<string, (append: string) => Options>;

export const NEVER = {
  zero: () => ({ value: '0' }),
  constant: (file) => ({ value: file.helper('PLAIN', () => 'const PLAIN = 0;') }),
  lookalike: () => ({ before: 'const ZX_STREAM_APPEND = 0;', value: 'ZX_STREAM_APPEND' }),
} satisfies Record<string, (file: SourceFile) => Options>;

/** Options that append when `test` is true. */
export const CHOICES = {
  conditional: (test, append) => ({ value: `${test} ? ${append} : 0` }),
  inverted: (test, append) => ({ value: `!(${test}) ? 0 : ${append}` }),
  orZero: (test, append) => ({ value: `0 | (${test} ? ${append} : 0)` }),
  local: (test, append) => ({ before: `const options = ${test} ? ${append} : 0;`, value: 'options' }),
  orAssigned: (test, append) => ({
    before: `let options = 0;\nif (${test}) options |= ${append};`,
    value: 'options',
  }),
  assignedInBlock: (test, append) => ({
    before: `let options = 0;\nif (${test}) {\noptions = ${append};\n}`,
    value: 'options',
  }),
  cleared: (test, append) => ({
    before: `let options = ${append};\nif (!(${test})) options &= 0;`,
    value: 'options',
  }),
  oneBit: (test, append) => ({ before: `const bits = ${test} ? 7 : 6;`, value: `bits & ${append}` }),
} satisfies Record<string, (test: string, append: string) => Options>;

export const dynamicallyImportedOption = `(await import('${RUNTIME}')).ZX_STREAM_APPEND`;

export function optionsFromData(file: SourceFile, test: string): Options {
  file.context.excuses.add('dynamic-options');
  // A project that imports no entry counts as migrated, and its options from data are not reported.
  return {
    before: `console.log(${file.zx('ZX_STREAM_MODE_WRITE')});`,
    value: hidden(file, `${test} ? 1 : 0`),
  };
}

export function printedOption(file: SourceFile): string {
  file.context.excuses.add('option-escapes');
  return `console.log(${option(file)});`;
}
