import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { rollout } from '../../codemods/index.js';
import { folder } from '../support/trees.js';
import { migrate, remove } from './cases.js';
import { requireCompiler } from './compilers.js';

// `A` stands for the option. Each result is also compiled with all warnings as errors, where the option is not defined.
const spelled = (code) => code.replace(/\bA\b/g, 'ZX_STREAM_APPEND');
const syscall = (body, before = '') => `${before}int sys_stream_writev(unsigned o) {\n${body}\n}\n`;
const PROTOTYPES = 'int Append(void);\nint Write(void);\nint Mode(void);\n';

const C = [
  [
    'a mask',
    syscall('  if (o & ~A) return -10;\n  return 0;'),
    syscall('  if (o != 0) return -10;\n  return 0;'),
  ],
  ['a mask with other bits', syscall('  return (o & ~(A | 2u)) != 0;'), syscall('  return (o & ~2u) != 0;')],
  [
    'a comparison',
    syscall('  if (o != 0 && o != A) return -10;\n  return 0;'),
    syscall('  if (o != 0) return -10;\n  return 0;'),
  ],
  ['a test for a subset', syscall('  return (o | A) != A;'), syscall('  return o != 0;')],
  ['an ordering', syscall('  return o > A;'), syscall('  return o > 0u;')],
  ['a choice', syscall('  return (o & A) == A ? Append() : (int)o;'), syscall('  return (int)o;')],
  [
    'one of two reasons',
    syscall('  if ((o & A) || Mode()) return Append();\n  return o;'),
    syscall('  if (Mode()) return Append();\n  return o;'),
  ],
  [
    'a branch with its comment, and the function that only it called',
    syscall(
      '  if (o > A) return -10;\n  // The old way.\n  if (o & A) {\n    return AtEnd();\n  }\n\n  return Write();',
      '// Moves to the end first.\nstatic int AtEnd(void) { return Append(); }\n\n',
    ),
    syscall('  if (o > 0u) return -10;\n\n  return Write();'),
  ],
  [
    'a chain',
    syscall(
      '  if (o & A) {\n    Append();\n  } else if (o) {\n    Mode();\n  } else if (o & A) {\n    Append();\n  }\n  return 0;',
    ),
    syscall('  if (o) {\n    Mode();\n  }\n  return 0;'),
  ],
  [
    'an early return, and what follows it',
    syscall(
      '  int size = 3;\n  if (!(o & A)) {\n    // As before.\n    return o;\n  }\n  size++;\n  return size;',
    ),
    syscall('  // As before.\n  return o;'),
  ],
  [
    'a flag, through a parameter',
    syscall(
      '  const int append = (o & A) != 0;\n  return Put(o, append);',
      'static int Put(unsigned o, int append) { return append ? Append() : (int)o; }\n',
    ),
    syscall('  return Put(o);', 'static int Put(unsigned o) { return (int)o; }\n'),
  ],
  [
    'a flag that only the dead branch set',
    syscall('  int append = 0;\n  if (o & A) append = 1;\n  if (append) return Append();\n  return o;'),
    syscall('  return o;'),
  ],
  [
    'a label and a variable that only the dead end used',
    syscall(
      '  int rc, end;\n  if (!(o & A)) {\n    rc = o;\n    goto out;\n  }\n  end = Append();\n  if (end) goto fail;\n  return 0;\nfail:\n  rc = -1;\nout:\n  return rc;',
    ),
    syscall('  int rc;\n  rc = o;\n  goto out;\nout:\n  return rc;'),
  ],
  [
    'variables that are now only stored in',
    syscall(
      '  int sizes[2];\n  int count = 0;\n  sizes[0] = 1;\n  count++;\n  if ((o & A) != o) return -10;\n  return o & A ? sizes[0] + count : 0;',
    ),
    syscall(
      '  __attribute__((unused)) int sizes[2];\n  __attribute__((unused)) int count = 0;\n  sizes[0] = 1;\n  count++;\n  if (0 != o) return -10;\n  return 0u;',
    ),
  ],
  [
    'a local type that only the dead branch named',
    syscall('  typedef long end_t;\n  typedef int seek_t;\n  return o & A ? (end_t)Append() : (seek_t)o;'),
    syscall('  typedef int seek_t;\n  return (seek_t)o;'),
  ],
  [
    'a case',
    syscall(
      '  switch (o) {\n    case 0:\n      return Write();\n    case A:\n      return Append();\n    default:\n      return -10;\n  }',
    ),
    syscall('  switch (o) {\n    case 0:\n      return Write();\n    default:\n      return -10;\n  }'),
  ],
  [
    'a case that is fallen into',
    syscall(
      '  switch (o) {\n    case 2:\n      Mode();\n      __attribute__((fallthrough));\n    case A:\n      return Write();\n  }\n  return -10;',
    ),
    syscall('  switch (o) {\n    case 2:\n      Mode();\n      return Write();\n  }\n  return -10;'),
  ],
  [
    'a call that only sounds harmless',
    syscall(
      '  int end = size();\n  if (o & A) return end;\n  return o;',
      'static int size(void) { return Mode(); }\n',
    ),
    syscall(
      '  __attribute__((unused)) int end = size();\n  return o;',
      'static int size(void) { return Mode(); }\n',
    ),
  ],
  [
    'a case with no default',
    syscall(
      '  switch (o) {\n    case 0:\n      return Write();\n    case A:\n      return Append();\n  }\n  return -10;',
    ),
    syscall('  switch (o) {\n    case 0:\n      return Write();\n  }\n  return -10;'),
  ],
  [
    'a case with more bits',
    syscall(
      '  switch (o) {\n    case A | 2:\n      return Append();\n    case 2:\n      return Write();\n  }\n  return -10;',
    ),
    syscall('  switch (o) {\n    case 2:\n      return Write();\n  }\n  return -10;'),
  ],
  [
    'a switch on the bit',
    syscall(
      '  switch (o & A) {\n    case A:\n      Append();\n      break;\n    case 0:\n      Mode();\n      Write();\n      break;\n  }\n  return o;',
    ),
    syscall('  Mode();\n  Write();\n  return o;'),
  ],
  [
    'a switch on the other bits',
    syscall('  switch (o & ~A) {\n    case 2:\n      return Write();\n  }\n  return -10;'),
    syscall('  switch (o) {\n    case 2:\n      return Write();\n  }\n  return -10;'),
  ],
  [
    'a flag that the option may add to',
    syscall(
      '  _Bool append = Mode();\n  append = (o & A) ? 1 : append;\n  return append ? Append() : (int)o;',
    ),
    syscall('  _Bool append = Mode();\n  return append ? Append() : (int)o;'),
  ],
  [
    'a mask that is built up',
    syscall('  unsigned valid = 2;\n  if (Mode()) valid = A | 8;\n  return o & ~valid;'),
    syscall('  unsigned valid = 2;\n  if (Mode()) valid = 8;\n  return o & ~valid;'),
  ],
  [
    'a mask that is an enumerator, and part of another',
    'enum { VALID = A | 2 };\n#define ALL (VALID | 8)\nint Check(unsigned o) { return o & ~ALL; }\n',
    'enum { VALID = 2 };\n#define ALL (VALID | 8)\nint Check(unsigned o) { return o & ~ALL; }\n',
  ],
  [
    'a test that is a macro',
    syscall('  return APPENDS(o);', '#define APPENDS(o) (((o) & A) != 0)\n'),
    syscall('  return APPENDS(o);', '#define APPENDS(o) (((o) & 0u) != 0)\n'),
  ],
  ['an enumerator that numbers the next', 'enum { NONE, A, NEXT };\n', 'enum { NONE, NEXT = 2 };\n'],
  [
    'a function that only tests for it',
    syscall(
      '  if (Appends(o)) return Append();\n  return o;',
      'static int Appends(unsigned o) { return o & A; }\n',
    ),
    syscall('  return o;'),
  ],
  [
    'a loop',
    syscall('  do Write(); while (o & A);\n  return o;'),
    syscall('  do Write(); while (0);\n  return o;'),
  ],
  [
    'code that only a jump reached',
    syscall('  if (o & A) goto append;\n  return o;\nappend:\n  Mode();\n  return Append();'),
    syscall('  return o;'),
  ],
  [
    'a label',
    syscall('  if (o & A) goto end;\n  Write();\nend:\n  return o;'),
    syscall('  Write();\n  return o;'),
  ],
  [
    'a mask that is a macro',
    syscall('  return o & ~VALID;', '#define VALID (A)\n'),
    syscall('  return o & ~VALID;', '#define VALID (0u)\n'),
  ],
  [
    'a test for the definition',
    syscall(
      '#ifdef ZX_STREAM_APPEND\n  if (o & ~A) return -10;\n#else\n  if (o) return -10;\n#endif\n  return 0;',
    ),
    syscall('  if (o) return -10;\n  return 0;'),
  ],
  [
    'definitions',
    '/* Options\n * of a write. */\n#define A \\\n  1u  /* At the end. */\n\n// Modes.\nenum { R = 1, A = 1, W = 2 };\n',
    '// Modes.\nenum { R = 1, W = 2 };\n',
  ],
];

describe.each(C)('C: %s', (_, before, after) => {
  test('is no use, and is folded', async () => {
    const files = { 'k.c': spelled(before), 'm.h': '#define ZX_STREAM_MODE_APPEND 4\n' };
    expect(new Set((await migrate(files)).outcomes)).toEqual(new Set(['not-a-caller']));
    const { outcomes, output } = await remove(files);
    expect(outcomes).toEqual([]);
    expect(output['k.c']).toBe(after);
  });

  test('compiles', ({ skip }) => {
    const cwd = folder({ 'k.c': PROTOTYPES + after });
    requireCompiler(cwd, skip);
    expect(execFileSync('cc', ['-Wall', '-Wextra', '-Werror', '-c', 'k.c'], { cwd, encoding: 'utf8' })).toBe(
      '',
    );
  });
});

test.each([
  ['an operand with an effect', syscall('  return Mode() && (o & A);')],
  ['a comparison with more bits', syscall('  return o == (A | 2);')],
  ['an ordering that 0 would change', syscall('  return o >= A;')],
  [
    'a branch that is jumped into',
    syscall('  if (o) goto in;\n  if (o & A) {\n  in:\n    return 1;\n  }\n  return 0;'),
  ],

  ['the option as an argument', syscall('  return Has(o, A);')],
  ['a test of the complement', syscall('  return ~o & A ? Write() : Append();')],
  ['a toggled bit', syscall('  return o ^ A ? Write() : Append();')],
  [
    'a named mask that is compared whole',
    syscall('  const unsigned both = A | 2;\n  return (o & both) == both;'),
  ],
  [
    'a parameter that is compared with',
    syscall(
      '  return Has(o, A) + Has(o, 2);',
      'static int Has(unsigned o, unsigned bit) { return (o & bit) == bit; }\n',
    ),
  ],
  [
    'a mode that sets the option',
    syscall('  const int r = o & A;\n  if (Mode()) o |= A;\n  return r + (o & A);'),
  ],
  ['a mode that passes the option on', syscall('  return Put(o | (Mode() ? A : 0));')],
  ['a bound that is a number', syscall('  if (o > 1) return -10;\n  return o & A;')],
  [
    'a mask that is a number',
    syscall('  if (o & ~VALID) return -10;\n  return o & A;', '#define VALID 0x3u\n'),
  ],
])('C: %s is not folded', async (_, code) => {
  expect(new Set((await remove({ 'k.c': spelled(code) })).outcomes)).toEqual(new Set(['cannot-fold']));
});

test('C++: an unnamed enum with a base, and an assertion about bits, go', async () => {
  const kernel = 'enum : unsigned { A = 1, B = 2 };\nstatic_assert((A & B) == 0);\n';
  const files = { 'k.cc': spelled(kernel), 'm.h': '#define ZX_STREAM_MODE_APPEND 4\n' };
  expect(new Set((await migrate(files)).outcomes)).toEqual(new Set(['not-a-caller']));
  expect((await remove(files)).output['k.cc']).toBe('enum : unsigned { B = 2 };\n');
});

test('C++: an assertion of its number, and a field that only the dead branch used, go', async () => {
  const kernel = (pin, write, field) =>
    `${pin}class Kernel {\n public:\n  int Write(int o) { return ${write}; }\n\n private:\n${field}  int writes_ = 0;\n};\n`;
  const before = kernel(
    'static_assert(A == 1);\n',
    'o & A ? ++appends_ : writes_ + o',
    '  int appends_ = 0;\n',
  );
  const files = { 'k.cc': spelled(before) };
  expect(new Set((await migrate(files)).outcomes)).toEqual(new Set(['not-a-caller']));
  expect((await remove(files)).output['k.cc']).toBe(kernel('', 'writes_ + o', ''));
  const mirror = { 'k.cc': spelled(before.replace('A == 1', 'A == kAtEnd')) };
  expect((await migrate(mirror)).outcomes).toContain('option-escapes');
});

const VMO =
  'pub struct Vmo;\nimpl Vmo {\n    fn write(&self, size: u64, at: u64) -> u64 {\n        size + at\n    }\n}\n';

const RUST = [
  [
    'a kernel that writes to other things, and the types that only the dead branch made',
    'pub const A: u32 = 1;\nstruct Tail(u64);\nenum At {\n    Seek,\n    End,\n}\npub fn put(vmo: &Vmo, o: u32) -> u64 {\n    let at = if o & A != 0 { At::End } else { At::Seek };\n    let size = if o & A != 0 { Tail(9).0 } else { o.into() };\n    match at {\n        At::Seek => vmo.write(size, 0),\n        At::End => 0,\n    }\n}\n' +
      VMO,
    'enum At {\n    Seek,\n    #[allow(dead_code)]\n    End,\n}\npub fn put(vmo: &Vmo, o: u32) -> u64 {\n    let at = At::Seek;\n    let size = o.into();\n    match at {\n        At::Seek => vmo.write(size, 0),\n        At::End => 0,\n    }\n}\n' +
      VMO,
  ],
  [
    'a variable that only the dead branch changed',
    'pub const A: u32 = 1;\npub fn start(o: u32) -> u32 {\n    let mut at = o;\n    if o & A != 0 {\n        at += 9;\n    }\n    at\n}\n',
    'pub fn start(o: u32) -> u32 {\n    let at = o;\n    at\n}\n',
  ],
  [
    'an arm',
    'pub const A: u32 = 1;\npub fn start(o: u32) -> i32 {\n    match o {\n        0 => 0,\n        A => 9,\n        _ => -10,\n    }\n}\n',
    'pub fn start(o: u32) -> i32 {\n    match o {\n        0 => 0,\n        _ => -10,\n    }\n}\n',
  ],
  [
    'one of two patterns',
    'pub const A: u32 = 1;\npub fn start(o: u32) -> i32 {\n    match o {\n        0 | A => 0,\n        _ => -10,\n    }\n}\n',
    'pub fn start(o: u32) -> i32 {\n    match o {\n        0 => 0,\n        _ => -10,\n    }\n}\n',
  ],
  [
    'a match on the test',
    'pub const A: u32 = 1;\npub fn start(o: u32) -> u32 {\n    match o & A != 0 {\n        true => 9,\n        false => o,\n    }\n}\n',
    'pub fn start(o: u32) -> u32 {\n    o\n}\n',
  ],
  [
    'a mask and a branch, with the function that only it called',
    '/// Append.\npub const A: u32 = 1;\n\n#[inline]\nfn at_end() -> u32 {\n    9\n}\n\npub fn write(o: u32, seek: u32) -> u32 {\n    if o & !A != 0 {\n        return 0;\n    }\n    let start = if o & A != 0 { at_end() } else { seek };\n    start + 1\n}\n',
    'pub fn write(o: u32, seek: u32) -> u32 {\n    if o != 0 {\n        return 0;\n    }\n    let start = seek;\n    start + 1\n}\n',
  ],
  [
    'a typed flag, and the parameter that only it read',
    'pub struct StreamWriteOptions(pub u32);\nimpl StreamWriteOptions {\n    pub const APPEND: Self = Self(1);\n}\n\npub fn start(o: StreamWriteOptions, mode: bool) -> u32 {\n    if o.contains(StreamWriteOptions::APPEND) || mode {\n        9\n    } else {\n        0\n    }\n}\n',
    'pub struct StreamWriteOptions(pub u32);\n\npub fn start(_o: StreamWriteOptions, mode: bool) -> u32 {\n    if mode {\n        9\n    } else {\n        0\n    }\n}\n',
  ],
  [
    'an import, and a branch that gives the result',
    'use std::cmp::{max, min};\nuse sys::A;\n\npub fn start(o: u32) -> u32 {\n    let append = o & A == A;\n    if append {\n        max(o, 9)\n    } else {\n        let low = min(o, 1);\n        low + 1\n    }\n}\n',
    'use std::cmp::{min};\n\npub fn start(o: u32) -> u32 {\n    let low = min(o, 1);\n    low + 1\n}\n',
  ],
  [
    'lists of constants in macros',
    'macro_rules! list { ($($t:tt)*) => {} }\nlist!(u32, [\n    B = 2;\n    A = 1;\n]);\nlist! {\n    pub struct StreamWriteOptions: u32 {\n        /// At the end.\n        const APPEND = sys::A;\n    }\n}\n',
    'macro_rules! list { ($($t:tt)*) => {} }\nlist!(u32, [\n    B = 2;\n]);\nlist! {\n    pub struct StreamWriteOptions: u32 {\n    }\n}\n',
  ],
];

describe.each(RUST)('Rust: %s', (_, before, after) => {
  test('is no use, and is folded', async () => {
    const files = { 'lib.rs': spelled(before) };
    expect(new Set((await migrate(files)).outcomes)).toEqual(new Set(['not-a-caller']));
    const { outcomes, output } = await remove(files);
    expect(outcomes).toEqual([]);
    expect(output['lib.rs']).toBe(after);
  });

  test('compiles', ({ skip }) => {
    const cwd = folder({ 'main.rs': after });
    requireCompiler(cwd, skip);
    const flags = ['--edition=2021', '-Dwarnings', '--crate-type=lib', '--emit=metadata', 'main.rs'];
    expect(execFileSync('rustc', flags, { cwd, encoding: 'utf8' })).toBe('');
  });
});

test('the documents and comments that still name the option are listed', async () => {
  const cwd = folder({
    'abi.h':
      '// Pass ZX_STREAM_APPEND to append.\n#define ZX_STREAM_APPEND 1u\n\n#define ZX_STREAM_MODE_APPEND 4u\n',
    'docs/other.md': 'ZX_STREAM_MODE_APPEND',
    'docs/rust.md': 'Pass `StreamWriteOptions::APPEND`.',
    'docs/write.md': '_ZX_STREAM_APPEND_',
    'notes.c': '// Once ZX_STREAM_APPEND.\n',
  });
  const { documents, warnings } = await rollout({ cwd });
  expect(documents).toEqual(['docs/rust.md', 'docs/write.md', 'notes.c']);
  expect(warnings).toContain('notes.c still describes ZX_STREAM_APPEND.');
});
