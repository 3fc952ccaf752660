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
