import type { SourceFile } from './source-file.js';

interface FlagKind {
  readonly type: string;
  initial(on: boolean, file: SourceFile): string;
  test(flag: string): string;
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

/** Where an owner keeps its choice to append. */
export const FLAG_KINDS = {
  boolean: {
    type: 'boolean',
    initial: String,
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
