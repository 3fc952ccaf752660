import { expect, test } from 'vitest';

import { planMigrationSync } from '../../codemods/languages/typescript/planner.js';
import { memoryProject } from '../../codemods/model/project.js';

const LOG = `import { Stream, ZX_STREAM_APPEND, ZX_STREAM_MODE_WRITE } from 'zircon-stream/transition';
import { register } from 'plugins';
class Log {
  out = Stream.create(ZX_STREAM_MODE_WRITE, vmo);
  add(line) { this.out.writev(ZX_STREAM_APPEND, [line]); }
}
register(new Log());
`;
const PADDING = '// padding\n'.repeat(10_000);
const TAKES_STREAM = 'globalThis.plugin = (host) => send(host.out);\n';

function strategyBeside(file: string, text: string) {
  const manifest = JSON.stringify({ private: true, dependencies: { plugins: '1' } });
  const project = memoryProject(
    new Map(Object.entries({ 'package.json': manifest, 'log.js': LOG, [file]: text })),
  );
  const { findings } = planMigrationSync(project, { modules: [], isEditable: () => true });
  return findings.map((finding) => ('strategy' in finding ? finding.strategy : finding.status)).join();
}

test.each([
  ['in a folder for builds', 'dist/app.js', TAKES_STREAM + PADDING],
  ['with a source map', 'app.js', `${TAKES_STREAM}${PADDING}//# sourceMappingURL=app.js.map\n`],
  ['that is minified', 'app.js', TAKES_STREAM + 'f();'.repeat(30_000)],
])('a namesake in a large bundle %s is no use of the stream', (_, file, text) => {
  expect(strategyBeside(file, text)).toBe('create-mode');
});

test.each([
  ['a large file that a person wrote', 'app.js', TAKES_STREAM + PADDING],
  ['a small built file', 'dist/app.js', TAKES_STREAM],
  [
    'a bundle that writes',
    'dist/app.js',
    `globalThis.plugin = (host) => host.out.writev(0, []);\n${PADDING}`,
  ],
])('a namesake in %s may be the stream', (_, file, text) => {
  expect(strategyBeside(file, text)).toBe('scoped');
});
