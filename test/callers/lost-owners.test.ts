import { expect, test } from 'vitest';

import { withDefaults } from './files.js';
import { expectSafeMigration, outcomeOf, plan } from './migrate.js';

const program = (members: string, use: string) =>
  withDefaults(
    new Map([
      [
        'main.js',
        `import { bytes, file } from 'harness';
import { Stream, ZX_STREAM_APPEND, ZX_STREAM_MODE_WRITE } from 'zircon-stream/transition';

class Log extends Object {
  _out = Stream.create(ZX_STREAM_MODE_WRITE, file());
  append = false;
  write(data) { this._out.writev(this.append ? ZX_STREAM_APPEND : 0, data); }
  ${members}
  rewind() { this._out.seek(0, 0); }
}
const log = new Log();
log.write(bytes('first'));
${use};
log.rewind();
log.write(bytes('x'));
`,
      ],
    ]),
  );

/** More uses of `this` than an owner is followed through. */
const BUSY = `busy() { return [${'this.count, '.repeat(10_000)}]; }`;

test.each([
  ['by name', 'turn() { this.append = true; }', 'log.turn()'],
  ['by a copy', 'turn(options) { Object.assign(this, options); }', 'log.turn({ append: true })'],
  ['by a key', 'turn(key) { this[key] = true; }', "log.turn('app' + 'end')"],
])('a flag that is set %s, late in a large class, is not missed', async (_, member, use) => {
  const input = program(`${BUSY}\n  ${member}`, use);
  const migration = plan(input);
  expect(migration.findings.map(outcomeOf)).toEqual(['set-property']);
  await expectSafeMigration(input, migration);
});

test.each([
  ['Reflect.apply', 'later() { Reflect.apply(this.turn, this, []); }'],
  ['a descriptor', "later() { Object.defineProperty({}, 'log', { value: this }); this.turn(); }"],
])('an owner that goes through %s keeps a stream that is private by its name', async (_, member) => {
  const input = program(`turn() { this._append = true; }\n  ${member}`, 'log.later()');
  const renamed = new Map(
    [...input].map(([name, text]) => [name, text.replace(/(?<=[ .])append\b/g, '_append')]),
  );
  const migration = plan(renamed);
  expect(migration.findings.map(outcomeOf)).toEqual(['set-property']);
  await expectSafeMigration(renamed, migration);
});

test('a method with a computed name is not taken for a member that is assigned by name', async () => {
  const input = program(
    `[Symbol.for('nodejs.util.inspect.custom')]() { return 'Log'; }
  constructor() { super(); this.side = Stream.create(ZX_STREAM_MODE_WRITE, file()); this.options = ZX_STREAM_APPEND; }
  note(data) { this.side.writev(this.options, data); }`,
    "log.note(bytes('s'))",
  );
  const migration = plan(input);
  expect(migration.findings.map(outcomeOf)).toEqual(['set-property', 'create-mode']);
  await expectSafeMigration(input, migration);
});

test('a stream that is stored late in a large class may come out of Object.values', async () => {
  const input = program(
    `${BUSY}
  open() { this.side = Stream.create(ZX_STREAM_MODE_WRITE, file()); this.side.writev(ZX_STREAM_APPEND, bytes('s')); }`,
    "log.open(); const [, , side] = Object.values(log); side.seek(0, 0); side.writev(0, bytes('!'))",
  );
  const migration = plan(input);
  expect(migration.findings.map(outcomeOf).at(-1)).toBe('scoped');
  await expectSafeMigration(input, migration);
});
