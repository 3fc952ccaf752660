import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folder } from '../support/trees.js';
import { migrate } from './cases.js';
import { compileAndRun, requireCompiler } from './compilers.js';

const FUNCTIONS = Number(process.env.NATIVE_FUNCTIONS ?? 150);
const SEED = Number(process.env.NATIVE_SEED ?? 156);

const PRELUDE = `#include <lib/zx/stream.h>
#include <stdio.h>
#define SHOW(call) printf("%d\\n", call)
#define OVERWRITE() s.writev(0, text("m"), 1, nullptr)
void Overwrite(const zx::stream& target) { target.writev(0, text("o"), 1, nullptr); }
void ShowMode(zx_handle_t handle) {
  uint8_t mode = 2;
  zx_object_get_property(handle, ZX_PROP_STREAM_MODE_APPEND, &mode, 1);
  SHOW(mode);
}
`;

const create = fc
  .constantFrom(
    'ZX_STREAM_MODE_WRITE',
    'ZX_STREAM_MODE_READ | ZX_STREAM_MODE_WRITE',
    'ZX_STREAM_MODE_WRITE | ZX_STREAM_MODE_APPEND',
    'flag ? 2 : 3',
    'flag ? ZX_STREAM_MODE_READ : ZX_STREAM_MODE_WRITE',
  )
  .map((mode) => `zx::stream::create(${mode}, seeded_vmo(), 1, &s);`);

const options = fc.constantFrom(
  'ZX_STREAM_APPEND',
  '(ZX_STREAM_APPEND)',
  '1',
  '0',
  'flag ? ZX_STREAM_APPEND : 0',
);

const call = fc.constantFrom(
  (value) => `s.writev(${value}, &line, 1, nullptr);`,
  (value) => `SHOW(s.writev(${value}, &line, 1, nullptr));`,
  (value) => `zx_stream_writev(s.get(), ${value}, &line, 1, nullptr);`,
  (value) => `const uint32_t o = ${value};\ns.writev(o, &line, 1, nullptr);`,
  (value) => `uint32_t o = ${value};\nauto p = o;\ns.writev(p, &line, 1, nullptr);`,
  (value) => `uint32_t o = ${value};\nif (flag) o = 0;\ns.writev(o, &line, 1, nullptr);`,
  (value) => `auto put = [&](uint32_t o) { s.writev(o, &line, 1, nullptr); };\nput(${value});`,
  (value) => `zx::stream* p = &s;\np->writev(${value}, &line, 1, nullptr);`,
);

const otherUse = fc.constantFrom(
  's.seek(0, 0, nullptr);',
  's.writev_at(0, 0, &line, 1, nullptr);',
  's.reset();',
  'OVERWRITE();',
  'Overwrite(s);',
  'ShowMode(s.get());',
  'const auto& r = s;\nOverwrite(r);',
  'const uint8_t mode = flag;\ns.set_property(ZX_PROP_STREAM_MODE_APPEND, &mode, 1);',
  'zx::stream copy;\ns.duplicate(ZX_RIGHT_SAME_RIGHTS, &copy);\nOverwrite(copy);',
);

const nesting = fc.constantFrom(
  (body) => `if (flag) {\n${body}}`,
  (body) => `for (int i = 0; i < 2; i++) {\n${body}}`,
  (body) => `[&] {\n${body}}();`,
  (body) => `#ifdef VARIANT\n${body}#endif`,
  (body) => `zx::stream s;\nzx::stream::create(ZX_STREAM_MODE_WRITE, seeded_vmo(), 0, &s);\n${body}`,
);

const APPEND = 's.writev(ZX_STREAM_APPEND, &line, 1, nullptr);\ns.seek(0, 1, nullptr);';
const inBlocks = (statements) => statements.map((each) => `{\n${each}\n}\n`).join('');
const apply = (make, part) => fc.tuple(make, part).map(([fill, text]) => fill(text));

const { statement } = fc.letrec((tie) => ({
  statement: fc.oneof(
    { maxDepth: 2 },
    { arbitrary: apply(call, options), weight: 3 },
    { arbitrary: otherUse, weight: 2 },
    create,
    apply(nesting, fc.array(tie('statement'), { minLength: 1, maxLength: 2 }).map(inBlocks)),
  ),
}));

// One statement that may bear on the mode, beside a write that would be create-mode without it.
const body = fc
  .tuple(statement, fc.boolean())
  .map(([other, isFirst]) => inBlocks(isFirst ? [other, APPEND] : [APPEND, other]));

test('generated functions are all migrated, and behave as before without the option', async ({ skip }) => {
  const bodies = fc.sample(fc.tuple(create, body), { seed: SEED, numRuns: FUNCTIONS });
  const head =
    '([[maybe_unused]] bool flag) {\n[[maybe_unused]] const zx_iovec_t line = *text("l");\nzx::stream s;';
  const functions = bodies.map(([first, rest], index) => `void f${index}${head}\n${first}\n${rest}}\n`);
  const calls = bodies.map((_, index) => `f${index}(false);\nf${index}(true);\n`);
  const input = { 'main.cc': `${PRELUDE}${functions.join('')}int main() {\n${calls.join('')}}\n` };
  const { output, outcomes } = await migrate(input);
  expect(new Set(outcomes)).toEqual(new Set(['create-mode', 'set-property', 'scoped']));

  const [before, after] = [folder(input), folder(output)];
  requireCompiler(before, skip);
  for (const defines of [[], ['VARIANT']]) {
    const expected = await compileAndRun(before, { isRemoved: false, defines });
    expect(await compileAndRun(after, { isRemoved: true, defines })).toBe(expected);
  }
});
