import { hidden } from './expressions.js';
import type { SourceFile } from './source-file.js';

/** A class or a function that makes an owner, and what it is given. */
export interface Making {
  readonly maker: string;
  readonly isClass: boolean;
  readonly inputs: readonly string[];
}

export interface Keeper {
  /** Whether the owner is handed to code out of view. */
  readonly isLent?: boolean;
  declare(file: SourceFile, name: string, making: Making): string;
  /** The owner, unless the variable `name` holds it directly. */
  refer?(file: SourceFile, name: string): string;
}

const made = ({ maker, isClass, inputs }: Making) => `${isClass ? 'new ' : ''}${maker}(${inputs.join(', ')})`;

/** Where the steps keep an owner, and whom they show it to. */
export const KEEPERS = {
  variable: { declare: (_, name, making) => `const ${name} = ${made(making)};` },
  map: {
    declare: (_, name, making) => `const ${name} = new Map([['only', ${made(making)}]]);`,
    refer: (file, name) => `${name}.get('only')${file.typed('!')}`,
  },
  container: {
    declare(file, name, making) {
      const provide = file.helper(
        'provide',
        (home) =>
          `function provide${home.typed('<T>')}(make${home.typed(': () => T')}) {\nlet made${home.typed(': T | undefined')};\nreturn () => (made ??= make());\n}`,
      );
      return `const ${name} = ${provide}(() => ${made(making)});`;
    },
    refer: (_, name) => `${name}()`,
  },
  shownToLibrary: {
    isLent: true,
    declare: (file, name, making) => `const ${name} = ${made(making)};\n${hidden(file, name)};`,
  },
  returnedByLibrary: {
    isLent: true,
    declare(file, name, making) {
      file.context.hasStreamFromOutOfView = true;
      return `const ${name} = ${hidden(file, made(making))};`;
    },
  },
  injectedByLibrary: {
    isLent: true,
    declare(file, name, making) {
      file.context.hasStreamFromOutOfView = true;
      const inputs = making.isClass ? [making.maker, ...making.inputs] : undefined;
      return `const ${name} = ${inputs ? `${file.harness('construct')}(${inputs.join(', ')})` : `${hidden(file, making.maker)}(${making.inputs.join(', ')})`};`;
    },
  },
} satisfies Record<string, Keeper>;

type Reach = (file: SourceFile, owner: string, key: string) => string;

/** These name the member, which is all that can be relied on to get past TypeScript's `private`. */
export const NAMING_REACHES = {
  literalKey: (_, owner, key) => `${owner}['${key}']`,
  cast: (file, owner, key) => `${file.untyped(owner)}.${key}`,
} satisfies Record<string, Reach>;

const position = (owner: string, key: string, file: SourceFile) =>
  `Object.keys(${owner}).indexOf(${hidden(file, `'${key}'`)})`;

/** Ways in which the project's own code gets at an ordinary member of an owner. */
export const REACHES = {
  member: (_, owner, key) => `${owner}.${key}`,
  ...NAMING_REACHES,
  destructured: (_, owner, key) => `(({ ${key}: found }) => found)(${owner})`,
  computedKey: (file, owner, key) => `${file.untyped(owner)}[${hidden(file, `'${key}'`)}]`,
  joinedKey: (file, owner, key) => `${file.untyped(owner)}['${key.slice(0, 3)}' + '${key.slice(3)}']`,
  reflected(file, owner, key) {
    // The hidden name may as well be that of a method which takes options.
    file.context.excuses.add('dynamic-options');
    return `Reflect.get(${owner}, ${hidden(file, `'${key}'`)}${file.typed(' as string')})`;
  },
  values: (file, owner, key) => file.untyped(`Object.values(${owner})[${position(owner, key, file)}]`),
  entries: (file, owner, key) => file.untyped(`Object.entries(${owner})[${position(owner, key, file)}][1]`),
  spread: (_, owner, key) => `({ ...${owner} }).${key}`,
  spreadValues: (file, owner, key) =>
    file.untyped(`Object.values({ ...${owner} })[${position(owner, key, file)}]`),
  copied: (_, owner, key) => `Object.assign({}, ${owner}).${key}`,
  afterLibrary: (file, owner, key) => `${hidden(file, owner)}.${key}`,
} satisfies Record<string, Reach>;
