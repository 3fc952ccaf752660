import fc from 'fast-check';

import { hidden } from './expressions.js';
import { type Calm, type Drawn, pick } from './pick.js';
import type { SourceFile } from './source-file.js';

const read = (file: SourceFile) => file.zx('ZX_STREAM_MODE_READ');
const write = (file: SourceFile) => file.zx('ZX_STREAM_MODE_WRITE');

const MODES = {
  write,
  readWrite: (file) => `${read(file)} | ${write(file)}`,
  number: () => '3',
  sum: (file) => `${read(file)} + ${write(file)}`,
  sharedConstant: (file) => file.helper('MODE', (home) => `const MODE = ${read(home)} | ${write(home)};`),
  conditional: (file) => `${hidden(file, true)} ? ${write(file)} : ${read(file)} | ${write(file)}`,
  fallback: (file) => `${hidden(file, '2')} || ${write(file)}`,
  unknown: (file) => hidden(file, '3'),
  appending: (file) => `${write(file)} | ${file.zx('ZX_STREAM_MODE_APPEND')}`,
  maybeAppending: (file) =>
    `${write(file)} | (${hidden(file, true)} ? ${file.zx('ZX_STREAM_MODE_APPEND')} : 0)`,
  readOnly: read,
  maybeReadOnly: (file) => `${hidden(file, true)} ? ${read(file)} : ${write(file)}`,
} satisfies Record<string, (file: SourceFile) => string>;

type Mode = keyof typeof MODES;

export const isReadOnly = (mode: Mode): boolean => mode === 'readOnly' || mode === 'maybeReadOnly';

/** A stream that cannot write gets a VMO that cannot either, on which adding the append bit throws. */
function vmo(file: SourceFile, mode: Mode): string {
  const created = `${file.harness('file')}()`;
  return isReadOnly(mode) ? `${created}.duplicate(${file.zx('ZX_RIGHT_READ')})` : created;
}

const created = (file: SourceFile, mode: Mode): string =>
  `${file.zx('Stream')}.create(${MODES[mode](file)}, ${vmo(file, mode)})`;

export function foreignStream(file: SourceFile): string {
  file.context.hasStreamFromOutOfView = true;
  return `${file.harness('foreignStream')}()`;
}

const ORIGINS = {
  created,
  syscall: (file, mode) => `${file.zx('zx_stream_create')}(${MODES[mode](file)}, ${vmo(file, mode)}, 2)`,
  factory: (file, mode) =>
    `${file.helper(`open_${mode}`, (home) => `function open_${mode}() {\nreturn ${created(home, mode)};\n}`)}()`,
  factoryGivenMode(file, mode) {
    const open = file.helper(
      'openWith',
      (home) =>
        `const openWith = (mode${home.typed(': number')}) => ${home.zx('Stream')}.create(mode, ${home.harness('file')}());`,
    );
    return `${open}(${MODES[mode](file)})`;
  },
  foreign: foreignStream,
  createdOrForeign: (file, mode) =>
    `(${hidden(file, false)} ? ${created(file, mode)} : ${foreignStream(file)})`,
} satisfies Record<string, (file: SourceFile, mode: Mode) => string>;

/** Ways from a stream to the same stream. They nest, and serve wherever a stream is made, handed over or written. */
export const ROUTES = {
  direct: (_, stream) => stream,
  parentheses: (file, stream) => `(${stream}${file.typed('!')})`,
  identity: (file, stream) =>
    `${file.helper('same', (home) => `function same${home.typed('<T>')}(value${home.typed(': T')}) {\nreturn value;\n}`)}(${stream})`,
  closure: (_, stream) => `(() => ${stream})()`,
  property: (_, stream) => `({ held: ${stream} }).held`,
  destructured: (_, stream) => `(({ held }) => held)({ held: ${stream} })`,
  spread: (_, stream) => `({ ...{ held: ${stream} } }).held`,
  element: (_, stream) => `[${stream}][0]`,
  callback: (_, stream) => `[${stream}].map((each) => each)[0]`,
  map: (file, stream) => `new Map([['key', ${stream}]]).get('key')${file.typed('!')}`,
  set: (_, stream) => `[...new Set([${stream}])][0]`,
  values: (_, stream) => `Object.values({ held: ${stream} })[0]`,
  duplicate: (file, stream) => `${stream}.duplicate(${file.zx('ZX_RIGHT_SAME_RIGHTS')})`,
  duplicateSyscall: (file, stream) =>
    `${file.zx('zx_handle_duplicate')}(${stream}, ${file.zx('ZX_RIGHT_SAME_RIGHTS')})`,
  outOfView(file, stream) {
    file.context.hasStreamFromOutOfView = true;
    return hidden(file, stream);
  },
} satisfies Record<string, (file: SourceFile, stream: string) => string>;

/** The same stream, through a handle that can neither get nor set the mode. */
export function withoutPropertyRights(file: SourceFile, stream: string): string {
  file.context.excuses.add('missing-rights');
  return `${stream}.duplicate(${file.zx('ZX_RIGHT_WRITE')})`;
}

export const streamSources = (calm: Calm) =>
  fc.record({
    origin: pick(ORIGINS, calm(0.6)),
    mode: pick(MODES, calm(0.7)),
    routes: fc.tuple(pick(ROUTES, calm(0.3)), pick(ROUTES, calm(0.1))),
  });

export type StreamSource = Drawn<ReturnType<typeof streamSources>>;

export const routed = (file: SourceFile, stream: string, { routes }: StreamSource): string =>
  routes.reduce((inner, route) => ROUTES[route](file, inner), stream);

export const newStream = (file: SourceFile, source: StreamSource): string =>
  routed(file, ORIGINS[source.origin](file, source.mode), source);

interface Holder {
  hold(stream: string, file: SourceFile): string;
  take(file: SourceFile, variable: string): string;
  replace(variable: string, stream: string): string;
}

/** What an owner's variable or field keeps its stream in. */
export const HOLDERS = {
  itself: {
    hold: (stream) => stream,
    take: (_, held) => held,
    replace: (held, stream) => `${held} = ${stream};`,
  },
  object: {
    hold: (stream) => `{ current: ${stream} }`,
    take: (_, held) => `${held}.current`,
    replace: (held, stream) => `${held}.current = ${stream};`,
  },
  array: {
    hold: (stream) => `[${stream}]`,
    take: (_, held) => `${held}[0]`,
    replace: (held, stream) => `${held}.unshift(${stream});`,
  },
  map: {
    hold: (stream) => `new Map([['log', ${stream}]])`,
    take: (file, held) => `${held}.get('log')${file.typed('!')}`,
    replace: (held, stream) => `${held}.set('log', ${stream});`,
  },
  nullable: {
    hold: (stream, file) => stream + file.typed(` as ${file.streamType()} | null`),
    take: (file, held) => held + file.typed('!'),
    replace: (held, stream) => `${held} ??= ${stream};`,
  },
} satisfies Record<string, Holder>;
