import { hidden } from './expressions.js';
import type { SourceFile } from './source-file.js';

interface FlagKind {
  readonly type: string;
  initial(on: boolean, file: SourceFile): string;
  /** Its first value from a boolean expression, where that is more than a choice between the two `initial` ones. */
  from?(on: string, file: SourceFile): string;
  test(flag: string, file: SourceFile): string;
  /** What must hold before `test` is worked out, which would throw otherwise. */
  guard?(flag: string): string;
  /** An expression that sets it to the boolean `on`. */
  assign(flag: string, on: string): string;
  /** Set if others can change it without the owner: the expression by which they do. */
  assignFromOutside?(file: SourceFile, on: boolean): string;
}

const inObject = {
  type: '{ append: boolean }',
  test: (flag: string) => `${flag}.append`,
  assign: (flag: string, on: string) => `${flag}.append = ${on}`,
};
const settings = (file: SourceFile) => file.helper('settings', () => 'const settings = { append: false };');
const defaults = (file: SourceFile) => file.helper('DEFAULTS', () => 'const DEFAULTS = { append: false };');
const as = (file: SourceFile, value: string, type: string) => value + file.typed(` as ${type}`);
const isSet = (flag: string) => `${flag} !== null`;

function merged(merge: (base: string, given: string) => string) {
  const from = (on: string, file: SourceFile) => merge(defaults(file), `{ append: ${on} }`);
  return { ...inObject, from, initial: (on: boolean, file: SourceFile) => from(String(on), file) };
}

/** Where an owner keeps its choice to append. */
export const FLAG_KINDS = {
  boolean: {
    type: 'boolean',
    initial: String,
    from: (on) => on,
    test: (flag) => flag,
    assign: (flag, on) => `${flag} = ${on}`,
  },
  negated: {
    type: 'boolean',
    initial: (on) => String(!on),
    test: (flag) => `!${flag}`,
    assign: (flag, on) => `${flag} = !${on}`,
  },
  bit: {
    type: 'number',
    initial: (on) => (on ? '9' : '1'),
    test: (flag) => `(${flag} & 8) !== 0`,
    assign: (flag, on) => `${flag} = ${on} ? ${flag} | 8 : ${flag} & ~8`,
  },
  truthyBit: {
    type: 'number',
    initial: (on) => (on ? '256' : '0'),
    test: (flag) => `${flag} & 256`,
    assign: (flag) => `${flag} ^= 256`,
  },
  counter: {
    type: 'number',
    initial: (on) => (on ? '1' : '0'),
    test: (flag) => `${flag} % 2`,
    assign: (flag) => `${flag}++`,
  },
  ownObject: { ...inObject, initial: (on) => `{ append: ${on} }` },
  replacedObject: {
    ...inObject,
    initial: (on) => `{ append: ${on} }`,
    assign: (flag, on) => `${flag} = { append: ${on} }`,
  },
  sharedObject: {
    ...inObject,
    initial: (_, file) => settings(file),
    assignFromOutside: (file, on) => `${settings(file)}.append = ${on}`,
  },
  spreadOverDefaults: {
    ...merged((base, given) => `{ ...${base}, ...${given} }`),
    assign: (flag, on) => `${flag} = { ...${flag}, append: ${on} }`,
  },
  assignedOverDefaults: {
    ...merged((base, given) => `Object.assign({}, ${base}, ${given})`),
    assign: (flag, on) => `Object.assign(${flag}, { append: ${on} })`,
  },
  letters: {
    type: 'string',
    initial: (on) => (on ? "'a+'" : "'w'"),
    test: (flag) => `${flag}.includes('a')`,
    assign: (flag, on) => `${flag} = ${on} ? 'a' : 'r+'`,
  },
  bigIntBit: {
    type: 'bigint',
    initial: (on) => (on ? '5n' : '1n'),
    test: (flag) => `${flag} & 4n`,
    assign: (flag, on) => `${flag} = ${on} ? ${flag} | 4n : ${flag} & ~4n`,
  },
  trueOrNull: {
    type: 'boolean | null',
    initial: (on, file) => as(file, on ? 'true' : 'null', 'boolean | null'),
    test: (flag) => flag,
    assign: (flag, on) => `${flag} = ${on} ? true : null`,
  },
  bigIntOrNull: {
    type: 'bigint | null',
    initial: (on, file) => as(file, on ? '1n' : 'null', 'bigint | null'),
    test: (flag, file) => `${flag}${file.typed('!')} & 4n`,
    guard: isSet,
    assign: (flag, on) => `${flag} = ${on} ? 4n : null`,
  },
  objectOrNull: {
    type: '{ append: boolean } | null',
    initial: (on, file) => as(file, on ? '{ append: false }' : 'null', '{ append: boolean } | null'),
    test: (flag, file) => `${flag}${file.typed('!')}.append`,
    guard: isSet,
    assign: (flag, on) => `${flag} = ${on} ? { append: true } : null`,
  },
} satisfies Record<string, FlagKind>;

export const flagKind = (name: keyof typeof FLAG_KINDS): FlagKind => FLAG_KINDS[name];

/** The body of a setter whose parameter is `on`. `stream` is the name of the owner's variable. */
export const FLAG_CHANGES = {
  statement: (assign) => `${assign('on')};`,
  bracelessBranches: (assign) => `if (on) ${assign('true')};\nelse ${assign('false')};`,
  earlyReturn: (assign) => `if (on) {\n${assign('true')};\nreturn;\n}\n${assign('false')};`,
  shortCircuit: (assign) => `on && (${assign('true')});\non || (${assign('false')});`,
  inArgument: (assign) => `console.log((${assign('on')}));`,
  inCallback: (assign) => `[on].forEach((_on) => {\n${assign('_on')};\n});`,
  inArrowBody: (assign) => `[on].forEach((_on) => (${assign('_on')}));`,
  inLoopHead: (assign) => `for (let count = 0; count < 1; ${assign('on')}) count++;`,
  inFinally: (assign) => `try {\nconsole.log(on);\n} finally {\n${assign('on')};\n}`,
  inSwitch: (assign) =>
    `switch (on) {\ncase true:\n${assign('true')};\nbreak;\ndefault:\n${assign('false')};\n}`,
  hidingStream: (assign, stream) => `const ${stream} = on;\n${assign(stream)};\nconsole.log(${stream});`,
} satisfies Record<string, (assign: (on: string) => string, stream: string) => string>;

/** Ways to change a flag in an ordinary member `key` without its setter. `value` gives a whole new value for it. */
export const OUTSIDE_CHANGES = {
  assignment: (_, owner, key, assign) => assign(`${owner}.${key}`),
  computedKey: (file, owner, key, assign) => assign(`${file.untyped(owner)}[${hidden(file, `'${key}'`)}]`),
  objectAssign: (_, owner, key, __, value) => `Object.assign(${owner}, { ${key}: ${value()} })`,
} satisfies Record<
  string,
  (
    file: SourceFile,
    owner: string,
    key: string,
    assign: (flag: string) => string,
    value: () => string,
  ) => string
>;
