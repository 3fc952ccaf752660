import { bytes, hidden } from './expressions.js';
import type { SourceFile } from './source-file.js';

const property = (file: SourceFile) => file.zx('ZX_PROP_STREAM_MODE_APPEND');

/** What else a program does to a stream. `on` is a boolean expression that differs from step to step. */
export const MEDDLING = {
  writeAt: (file, stream) => `${stream}.writevAt(0, 1, ${bytes(file, '@')});`,
  tell: (_, stream) => `console.log(${stream}.seek(1, 0));`,
  readMode: (_, stream) => `console.log(${stream}.appendMode);`,
  destructureMode: (_, stream) => `const { appendMode } = ${stream};\nconsole.log(appendMode);`,
  readModeByKey: (file, stream) =>
    `console.log(${stream}[${hidden(file, `'appendMode'${file.typed(' as const')}`)}]);`,
  readInfo: (_, stream) => `console.log(${stream}.getInfo().options);`,
  getProperty: (file, stream) =>
    `console.log(${file.zx('zx_object_get_property')}(${stream}, ${property(file)}));`,
  setMode: (_, stream, on) => `${stream}.appendMode = ${on};`,
  setProperty: (file, stream, on) => `${stream}.setProperty(${property(file)}, ${on} ? 1 : 0);`,
  assignMode: (_, stream, on) => `Object.assign(${stream}, { appendMode: ${on} });`,
  writeOutOfView: (file, stream) => `${file.harness('writeAtStart')}(${stream});`,
  writeInCallback: (file, stream) => `[${stream}].forEach((each) => each.writev(0, ${bytes(file, '%')}));`,
  writeByCall: (file, stream) => `${stream}.writev.call(${stream}, 0, ${bytes(file, '&')});`,
  writeWhenCaught: (file, stream) =>
    `try {\nthrow ${stream};\n} catch (thrown) {\n(thrown${file.typed(` as ${file.streamType()}`)}).writev(0, ${bytes(file, '^')});\n}`,
  share(file, stream) {
    file.context.excuses.add('shared-with-thread');
    return `${file.zx('Stream')}.attach(${hidden(file, `${stream}.share()`)}).writev(0, ${bytes(file, '~')});`;
  },
} satisfies Record<string, (file: SourceFile, stream: string, on: string) => string>;

/** They print each write that they see, but not its options, which a migration changes. */
export const SPIES = {
  outOfView: (file, stream) => `${file.harness('spyOn')}(${stream});`,
  inView(file, stream) {
    file.context.excuses.add('indirect-call').add('unknown-receiver').add('dynamic-options');
    return `const spied = ${stream};\nconst original = spied.writev.bind(spied);\nspied.writev = (options, vectors) => {\nconsole.log('spy');\nreturn original(options, vectors);\n};`;
  },
} satisfies Record<string, (file: SourceFile, stream: string) => string>;

/** Ways in which a handle stops being valid. */
export const CLOSINGS = {
  method: (_, stream) => `${stream}.close();`,
  syscall: (file, stream) => `${file.zx('zx_handle_close')}(${stream});`,
  replaced: (file, stream) => `${stream}.replace(${file.zx('ZX_RIGHT_SAME_RIGHTS')});`,
  outOfView: (file, stream) => `${hidden(file, stream)}.close();`,
} satisfies Record<string, (file: SourceFile, stream: string) => string>;

/** A write that append mode would spoil. */
export const overwrite = (file: SourceFile, stream: string): string =>
  `const reached = ${stream};\nreached.seek(0, 0);\nreached.writev(0, ${bytes(file, '!')});`;
