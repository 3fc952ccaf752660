import fc from 'fast-check';

import { bytes, caught, hidden, tick } from './expressions.js';
import { ALWAYS, CHOICES, NEVER, type Options, SPELLINGS } from './options.js';
import type { Member } from './owners.js';
import { type Calm, type Drawn, mostly, pick, rarely, sometimes } from './pick.js';
import type { SourceFile } from './source-file.js';
import { ROUTES, withoutPropertyRights } from './streams.js';

/** What the code of a write can refer to. */
export interface Surroundings {
  readonly file: SourceFile;
  readonly stream: string;
  /** An expression that turns the owner's flag over, if it has one. */
  readonly flipFlag?: string;
}

/** Things that happen while a write's receiver or arguments are evaluated, or just before. */
const EFFECTS = {
  none: () => undefined,
  tick: ({ file }) => tick(file),
  flipFlag: ({ flipFlag }) => flipFlag,
  flipFlagInCallback: ({ flipFlag }) => flipFlag && `[0].forEach(() => (${flipFlag}))`,
  seek: ({ stream }) => `${stream}.seek(0, 3)`,
  plainWrite: ({ file, stream }) => `${stream}.writev(0, ${bytes(file, '+')})`,
} satisfies Record<string, (surroundings: Surroundings) => string | undefined>;

const VECTORS = {
  plain: (file, text) => bytes(file, text),
  literal: (_, text) => `[new Uint8Array([${text.charCodeAt(0)}])]`,
  empty: () => '[]',
  awaited: (file, text) => `await Promise.resolve(${bytes(file, text)})`,
  yielded: (file, text) => `((yield), ${bytes(file, text)})`,
  refusedAtTimes: (file, text) =>
    `${tick(file)} ? ${hidden(file, `null${file.typed(' as never')}`)} : ${bytes(file, text)}`,
} satisfies Record<string, (file: SourceFile, text: string) => string>;

const CALLS = {
  method: (_, stream, rest) => `${stream}.writev(${rest})`,
  syscall: (file, stream, rest) => `${file.zx('zx_stream_writev')}(${stream}, ${rest})`,
  computed: (_, stream, rest) => `${stream}['writev'](${rest})`,
  optionalCall: (_, stream, rest) => `${stream}.writev?.(${rest})`,
  optionalChain: (file, stream, rest) => `(${tick(file)} ? ${stream} : undefined)?.writev(${rest})`,
  longOptionalChain: (file, stream, rest) =>
    `(${tick(file)} ? { held: ${stream} } : null)?.held.writev(${rest}).toFixed(1)`,
  wrapper(file, stream, rest) {
    if (file.publishesHelpers) file.context.excuses.add('dynamic-options');
    const send = file.helper('send', (home) => {
      const parameters = home.typed(`to: ${home.streamType()}, options: number, vectors: Uint8Array[]`);
      return `function send(${parameters || 'to, options, vectors'}) {\nreturn to.writev(options, vectors);\n}`;
    });
    return `${send}(${stream}, ${rest})`;
  },
  throughInterface(file, stream, rest) {
    file.context.hidesStreamType = true;
    return `(${stream}${file.typed(' as { writev(options: number, vectors: Uint8Array[]): number }')}).writev(${rest})`;
  },
} satisfies Record<string, (file: SourceFile, stream: string, rest: string) => string>;

const POSITIONS = {
  statement: (call) => `${call};`,
  printed: (call) => `console.log(${call});`,
  initializer: (call) => `const written = ${call};\nconsole.log(written);`,
  loopCondition: (call) => `let rounds = 0;\nwhile (${call} && ++rounds < 2) console.log(rounds);`,
  loopBody: (call) => `for (let round = 0; round < 2; round++) ${call};`,
  and: (call, file) => `${tick(file)} && ${call};`,
  or: (call, file) => `console.log(${tick(file)} || ${call});`,
  bracelessIf: (call, file) => `if (${tick(file)}) ${call};\nelse console.log('skipped');`,
  template: (call) => `console.log(\`wrote \${${call}}\`);`,
  caught: (call, file) => caught(file, `${call};`),
  arrowBody: (call) => `console.log([0, 1].map(() => ${call}));`,
  defaultValue: (call, file) =>
    `const later = (written${file.typed(': unknown')} = ${call}) => written;\nconsole.log(later());`,
} satisfies Record<string, (call: string, file: SourceFile) => string>;

/** A choice made by a statement, with a write of each kind, rather than within the options. */
export const BRANCHINGS = {
  ifElse: (test, append, plain) => `if (${test}) {\n${append}\n} else {\n${plain}\n}`,
  inverted: (test, append, plain) => `if (!(${test})) {\n${plain}\n} else {\n${append}\n}`,
  twoIfs: (test, append, plain) => `if (${test}) {\n${append}\n}\nif (!(${test})) {\n${plain}\n}`,
  plainInBoth: (test, append, plain) => `if (${test}) {\n${append}\n}\n{\n${plain}\n}`,
} satisfies Record<string, (test: string, append: string, plain: string) => string>;

export const writes = (calm: Calm) =>
  fc.record({
    /** When it appends. Most writes do as the others of their owner, or the better rewrites would hardly occur. */
    appends: mostly(
      calm(0.3),
      'asOwner',
      'always',
      'never',
      'byFlag',
      'byArgument',
      'byOptionsArgument',
      'byData',
    ),
    spelling: pick(SPELLINGS, 0.5),
    /** Whether a write that awaits gets the option from `import()`. */
    importsDynamically: rarely(0.3),
    always: pick(ALWAYS, 0.6),
    never: pick(NEVER, 0.6),
    choice: pick(CHOICES, 0.5),
    branching: sometimes(0.25, pick(BRANCHINGS, 0.5)),
    route: pick(ROUTES, calm(0.2)),
    dropsRights: rarely(1 - calm(0.05)),
    call: pick(CALLS, calm(0.6)),
    position: pick(POSITIONS, 0.3),
    vectors: pick(VECTORS, 0.65),
    effect: pick(EFFECTS, calm(0.5)),
    effectIn: mostly(0.5, 'vectors', 'receiver', 'statementBefore'),
    /** Whether its code stands among the steps, where the owner's variables are in scope there. */
    isInlined: fc.boolean(),
  });

export type Write = Drawn<ReturnType<typeof writes>>;

export function kindOf({ vectors }: Write): Member['kind'] {
  return vectors === 'awaited' ? 'async' : vectors === 'yielded' ? 'generator' : undefined;
}

export const mayThrow = (write: Write): boolean => write.vectors === 'refusedAtTimes';

/** The statements of a write of `text`. */
export function writeCode(write: Write, surroundings: Surroundings, options: Options, text: string): string {
  const { file, stream } = surroundings;
  const effect = EFFECTS[write.effect](surroundings);
  const affected = (place: Write['effectIn'], code: string) =>
    effect && write.effectIn === place ? `(${effect}, ${code})` : code;
  const routed = ROUTES[write.route](file, stream);
  const receiver = affected('receiver', write.dropsRights ? withoutPropertyRights(file, routed) : routed);
  const vectors = affected('vectors', VECTORS[write.vectors](file, text));
  const call = CALLS[write.call](file, receiver, `${options.value}, ${vectors}`);
  // `await` and `yield` cannot stand in a function of their own.
  const isNested = write.position === 'arrowBody' || write.position === 'defaultValue';
  // The compiler cannot tell the type of an object literal's `this` in a default value.
  const isUntyped = write.position === 'defaultValue' && /\bthis\.(?!#)/.test(call);
  const position = POSITIONS[(isNested && kindOf(write)) || isUntyped ? 'printed' : write.position];
  const between = effect && write.effectIn === 'statementBefore' ? `${effect};` : '';
  return [options.before, between, position(call, file)].filter(Boolean).join('\n');
}
