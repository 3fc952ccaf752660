import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zirconStream } from '../support/binary.js';
import { ENCODINGS } from '../support/encodings.js';
import { differences, folder, read, repository, snapshot, write } from '../support/trees.js';
import { FIXTURES, readTree } from './cases.js';

function run(cwd, ...args) {
  const { status, stdout } = zirconStream(cwd, [...args, '--format', 'json']);
  const report = JSON.parse(stdout);
  const outcomes = report.findings.map((each) =>
    `${each.file} ${each.status} ${each.strategy ?? each.reason ?? ''}`.trim(),
  );
  return { status, outcomes, ...report };
}

/** One side of some fixtures, each in a folder of its name. */
const cases = (side, ...names) =>
  Object.fromEntries(
    names.flatMap((name) =>
      Object.entries(readTree(join(FIXTURES, name, side))).map(([file, text]) => [`${name}/${file}`, text]),
    ),
  );

const caller = (comment = '') =>
  `void f(zx_handle_t h) {\n  ${comment}\n  zx_stream_writev(h, ZX_STREAM_APPEND, v, 1, 0);\n}\n`;
const MODES = '#define ZX_STREAM_MODE_APPEND 4u\n#define ZX_PROP_STREAM_MODE_APPEND 19u\n';
const MANUAL = 'uint32_t options(void) { return ZX_STREAM_APPEND; }\n';
const USER = "import { Stream } from 'zircon-stream/transition';\nexport type Log = Stream;\n";

test('check reports and writes nothing, migrate rewrites all three languages, and then check passes', () => {
  const names = ['c-local-stream', 'rust-local-stream', 'vfs-connection'];
  const root = repository(cases('input', ...names));
  const before = snapshot(root);
  const checked = run(root, 'check');
  expect(checked.status).toBe(1);
  expect(checked.scannedFiles).toBe(7);
  expect(checked.findings).toContainEqual(
    expect.objectContaining({
      file: 'vfs-connection/connection.cc',
      line: 23,
      column: 25,
      status: 'fixable',
      strategy: 'set-property',
    }),
  );
  expect(snapshot(root)).toEqual(before);

  expect(run(root, 'migrate').status).toBe(0);
  for (const [file, text] of Object.entries(cases('output', ...names))) expect(read(root, file)).toBe(text);
  expect(run(root, 'check')).toMatchObject({ status: 0, findings: [] });
});

test('change 1 edits no native file, and change 3 takes the definitions and mask tests with the imports', () => {
  const root = repository({
    ...cases('input', 'kernel'),
    'log.c': caller(),
    'log.ts': USER.replace('transition', 'legacy'),
  });
  expect(run(root, 'rollout', '--to', '1').changedFiles).toEqual(['log.ts']);
  const before = snapshot(root);
  const { status, outcomes } = run(root, 'rollout', '--allow-dirty');
  expect({ status, outcomes }).toEqual({ status: 0, outcomes: ['log.c migrated scoped'] });
  expect(differences(before, snapshot(root))).toEqual([
    'kernel/syscalls.cc',
    'kernel/types.h',
    'log.c',
    'log.ts',
  ]);
  expect(read(root, 'log.ts')).toContain("from 'zircon-stream';");
});

test.each(['migrate', 'rollout'])(
  '%s edits nothing while the tree lacks the mode, and says what to add',
  (command) => {
    const root = repository({
      'types.h':
        '#define ZX_STREAM_MODE_WRITE 2u\n// Not ZX_STREAM_MODE_APPEND = 4.\n#define ZX_STREAM_APPEND 1u\n',
      'log.c': caller(),
      'log.ts': USER.replace('transition', 'legacy'),
    });
    const before = snapshot(root);
    expect(run(root, command)).toMatchObject({
      status: 1,
      outcomes: ['log.c manual mode-missing'],
      additions: [
        { name: 'ZX_STREAM_MODE_APPEND', file: 'types.h', line: 1 },
        { name: 'ZX_PROP_STREAM_MODE_APPEND', file: 'types.h', line: 3 },
      ],
    });
    expect(zirconStream(root, [command]).stdout).toMatch(/Add\sZX_STREAM_MODE_APPEND\sbeside\stypes.h:1/);
    expect(snapshot(root)).toEqual(before);
  },
);

test('what cannot be folded refuses change 3, and nothing of it is written', () => {
  const root = repository({
    'types.h': `${MODES}#define ZX_STREAM_APPEND 1u\n`,
    'kernel.c': 'int sys_stream_writev(void) { return next_options() & ZX_STREAM_APPEND; }\n',
  });
  const { status, outcomes, changes, changedFiles } = run(root, 'rollout');
  expect([status, outcomes, changes[2].status, changedFiles]).toEqual([
    1,
    ['kernel.c manual cannot-fold'],
    'refused',
    [],
  ]);
});

test.each([['check'], ['migrate'], ['rollout']])(
  '%s does not speak of imports to a project in C',
  (command) => {
    const root = repository({ 'log.c': command === 'check' ? '' : caller() });
    expect(zirconStream(root, [command]).stdout).not.toMatch(/import|legacy|transition/);
  },
);

test('a comment above a definition keeps it, and does not hold up change 3', () => {
  const comment = '// zircon-stream-ignore-next-line: ours\n';
  const root = repository({
    'log.ts': USER,
    'sys.rs': `${comment}pub const ZX_STREAM_APPEND: u32 = 1;\npub const ZX_STREAM_MODE_APPEND: u32 = 4;\n`,
    'types.h': `${MODES}${comment}#define ZX_STREAM_APPEND 1u\n`,
  });
  expect(run(root, 'rollout')).toMatchObject({
    status: 0,
    outcomes: [],
    changedFiles: ['log.ts'],
  });
});

test('a native caller outside the named paths is not edited, and holds up change 3', () => {
  const root = repository({ 'native/log.c': caller(), 'web/log.ts': USER });
  const { status, outcomes, changedFiles } = run(root, 'rollout', 'web');
  expect({ status, outcomes, changedFiles }).toEqual({
    status: 1,
    outcomes: ['native/log.c manual outside-paths'],
    changedFiles: [],
  });
});

test('a baseline and a comment excuse old uses but not a new one', () => {
  const root = folder({
    'old.c': MANUAL,
    'kept.cc': caller('// zircon-stream-ignore-next-line: on purpose'),
  });
  run(root, 'check', '--baseline', 'baseline.json', '--update-baseline');
  const excused = run(root, 'check', '--baseline', 'baseline.json');
  expect(excused.status).toBe(0);
  expect(excused.outcomes).toContain('kept.cc suppressed');
  write(root, { 'new.rs': 'const OPTIONS: u32 = sys::ZX_STREAM_APPEND;\n' });
  expect(run(root, 'check', '--baseline', 'baseline.json').status).toBe(1);
  expect(run(root, 'migrate').changedFiles).toEqual([]);
});

test('every encoding keeps its bytes, with CRLF on the new lines', () => {
  const stored = (side) =>
    Object.entries(ENCODINGS).map(([name, encode]) => {
      const text = `/* Written in a café. */\n${read(join(FIXTURES, 'c-outside-stream', side), 'file.c')}`;
      return [`${name}.c`, encode(text.replaceAll('\n', '\r\n'))];
    });
  const root = folder(Object.fromEntries(stored('input')));
  expect(run(root, 'migrate').status).toBe(0);
  for (const [file, bytes] of stored('output'))
    expect(readFileSync(join(root, file)).equals(bytes), file).toBe(true);
});
