import { expect, test } from 'vitest';
import { migrate } from './cases.js';

// Fragments that need no build to be judged: most rest on headers that are not in view, or do not parse at all.
const OPTION = 'ZX_STREAM_APPEND';
const CREATE = 'zx::stream s; zx::stream::create(ZX_STREAM_MODE_WRITE, vmo, 0, &s);';
const write = (options = OPTION, receiver = 's.') => `${receiver}writev(${options}, &v, 1, &n);`;
const raw = (options = OPTION) => `zx_stream_writev(h, ${options}, &v, 1, &n);`;
const local = (statements) => `void f() { ${CREATE} ${statements} }`;

test.each([
  ['a loop macro elsewhere in the function', local(`for_each_entry(&l, e) { ${write()} }`), 'create-mode'],
  ['statements in a macro', local(`${write()} ASSERT_NO_FATAL_FAILURE({ ${write('0')} });`), 'set-property'],
  [
    'a format macro',
    local(`ZX_ASSERT_MSG(${write().slice(0, -1)} == ZX_OK, "%" PRIu64 "!", n);`),
    'create-mode',
  ],
  [
    'a stream stored through a pointer',
    local(`Job* p = &job; p->h = s.get(); thrd_create(&t, run, &job); ${write()}`),
    'shared-with-thread',
  ],
  [
    'a swap',
    local(`zx::stream d; zx_handle_replace(h, r, d.reset_and_get_address()); std::swap(d, s); ${write()}`),
    'missing-rights',
  ],
  [
    'a stream that is created again',
    local(
      `${write('0')} ${write()} zx::stream::create(ZX_STREAM_MODE_WRITE, vmo, 0, &s); ${write('0')} ${write()}`,
    ),
    'set-property set-property',
  ],
  [
    'a getter that is named as the type is',
    `class C { C() { zx::stream::create(ZX_STREAM_MODE_WRITE, vmo, 0, &s_); } void f() { ${write(OPTION, 'stream().')} }
       const zx::stream& stream() const { return s_; } zx::stream s_; };`,
    'create-mode',
  ],
  [
    'a function that a base out of view may hide',
    `static int How() { return ${OPTION}; } struct C : Unseen { ${local(write('How()'))} };`,
    'dynamic-options',
  ],
  [
    'a constructor that hands its stream to another',
    `class C { public: C(int, zx::stream t) : s_(std::move(t)) {} C(zx::stream t) : C(0, std::move(t)) {}
       void Put() { ${write(OPTION, 's_.')} } private: zx::stream s_; }; ${local('C c(std::move(s));')}`,
    'create-mode',
  ],
  [
    'a flag in a virtual base that is assigned alone',
    `class B { public: virtual ~B(); protected: bool a_; };
     class C : public B { C() { zx::stream::create(ZX_STREAM_MODE_WRITE, vmo, 0, &s_); }
       void Put() { ${write(`a_ ? ${OPTION} : 0`, 's_.')} } void Copy(const C& c) { B::operator=(c); } zx::stream s_; };`,
    'scoped',
  ],
  ['a returned stream', `zx::stream f() { ${CREATE} ${write()} return s; }`, 'scoped'],
  ['a copied handle', local(`${write()} zx_handle_t h = s.get() ?: other;`), 'scoped'],
  ['a stream that is moved into a lambda', local(`${write()} auto l = [s = std::move(s)] {};`), 'scoped'],
  ['an operator that looks like a declaration', local(`${write()} { archive & s; }`), 'scoped'],
  ['a flag cleared later in a loop', local(`int o = ${OPTION}; for (;;) { ${write('o')} o = 0; }`), 'scoped'],
  ['a flag that is updated', local(`uint32_t o(0); if (c) o = o | ${OPTION}; ${write('o')}`), 'scoped'],
  ['a flag behind a reference', local(`int o = ${OPTION}; int& r = o; ${write('o')}`), 'option-escapes'],
  [
    'a table of options',
    local(`int o[] = {0, ${OPTION}}; ${write('o[i]')}`),
    'option-escapes dynamic-options',
  ],
  ['a member declared out of view', `void C::f() { ${write(OPTION, 'stream_.')} }`, 'scoped'],
  ['a smart pointer', `void f(std::unique_ptr<zx::stream>& s) { ${write(OPTION, 's->')} }`, 'scoped'],
  [
    'a getter',
    `zx::stream& C::s() { return s_; } void C::f() { ${write(`a_ ? ${OPTION} : 0`, 's().')} }`,
    'scoped',
  ],
  [
    'a pointer that an argument may move',
    `void C::f() { p_->writev(${OPTION}, Next(), 1, &n); }`,
    'evaluation-order',
  ],
  ['a template', `template <class S> void f(S& s) { ${write()} }`, 'unknown-receiver'],
  ['a wrapper', `void f(Locked<zx::stream>& s) { ${write()} }`, 'unknown-receiver'],
  [
    'a public function',
    `void Put(int h, int o) { ${raw('o')} } void f() { Put(h, ${OPTION}); }`,
    'dynamic-options option-escapes',
  ],
  [
    'a default argument',
    `static void Put(int h, int o = 1) { ${raw('o')} } void f() { Put(h); }`,
    'dynamic-options',
  ],
  [
    'a function passed on',
    `static void Put(int h, int o) { ${raw('o')} } void f() { on(Put); }`,
    'dynamic-options',
  ],
  ['the wrapper in libzx', `int zx::stream::writev(int o, V v, int c, A a) const { ${raw('o')} }`, ''],
  ['an enumerator', `enum : uint32_t { ${OPTION} = 1 };`, 'not-a-caller'],
  ['a switch in the kernel', `int Write(int o) { switch (o) { case ${OPTION}: return 1; } }`, 'not-a-caller'],
  ['a mask in a caller', `bool f(int o) { return o & ${OPTION}; } ${local(write('0'))}`, 'option-escapes'],
  ['a flag cleared in a field', `void f(F& x) { x.flags = x.flags & ~${OPTION}; }`, 'option-escapes'],
  ['a feature test', `void f() {\n#ifdef ${OPTION}\n${raw()}\n#endif\n}`, 'in-preprocessor in-preprocessor'],
  ['a macro that forwards options', `#define PUT(h, o) ${raw('o')}`, 'in-preprocessor'],
  ['a writev of another shape', local('socket.writev(iov, IOV_MAX);'), ''],
  ['a variadic macro', '#define PUT(...) zx_stream_writev(__VA_ARGS__)', 'in-preprocessor'],
  ['a macro in place of the call', '#define zx_stream_writev(h, o, v, c, a) fake(h, o, v, c, a)', ''],
  [
    'a call in a branch that splits a block',
    `static void Put(int h, int o) { ${raw('o')} }\nvoid f() {\n#if A\nif (a) {\n#else\nif (Put(h, 1)) {\n#endif\n}}`,
    'dynamic-options',
  ],
  ['a bare 1 in broken code', `void f() { @@ ${raw('1').replace(';', ' @@;')} }`, 'parse-in-doubt'],
  ['a function that never ends', `void f() { if (c) { ${raw()} }`, 'parse-in-doubt'],
  ['an include after the only place', `void f() {\n#include "body.inc"\n${raw()} }`, 'no-place-for-helper'],
  [
    'a method run by a thread',
    `struct C { void Go() { std::thread t(&C::Run, this); } void Run() { s.seek(); } void f() { ${write()} } };`,
    'shared-with-thread',
  ],
  ['a future', local(`auto r = std::async([p = &s] { use(p); }); ${write()}`), 'shared-with-thread'],
  ['a namespace called async', `void C::f(async::Loop* loop) { ${write()} }`, 'scoped'],
  [
    'a narrowed member',
    `struct C { void Init(zx::stream t) { t.replace(r, &s); } void f() { ${write()} } };`,
    'missing-rights',
  ],
  [
    'a narrowed result',
    `zx::stream Get() { zx::stream o; t.replace(r, &o); return o; } void f() { auto s = Get(); ${write()} }`,
    'missing-rights',
  ],
  [
    'a narrowed out-parameter',
    `void Get(zx::stream* out) { zx::stream o; t.replace(r, &o); *out = std::move(o); } void f() { zx::stream s; Get(&s); ${write()} }`,
    'missing-rights',
  ],
  ['a macro named like an annotation', local(`TA_INVOKE(s.get()); ${write()}`), 'scoped'],
  ['a loop macro that is given the stream', local(`if (c) WITH_MODE(s) { ${write()} }`), 'scoped'],
  ['an unknown annotation', `int f(zx::stream& s, O o = {}) MY_LOCKED(m) { ${write()} }`, 'scoped'],
  [
    'an exported class',
    `class MY_EXPORT C final : public B { void f() { ${write()} } zx::stream s; };`,
    'scoped',
  ],
  [
    'a cleanup attribute',
    `void f() { __attribute__((cleanup(end))) zx_handle_t h; zx_stream_create(2, vmo, 0, &h); ${raw()} }`,
    'scoped',
  ],
  [
    'a stream that starts and ends empty',
    local(`${write()} s = zx::stream{};`).replace('zx::stream s', 'auto s = zx::stream()'),
    'create-mode',
  ],
  ['invalid options', local(['-1', '-(2)', 'UINT32_MAX', '~0u'].map((each) => write(each)).join(' ')), ''],
  ['a shadow that a macro declares', local(`{ ASSIGN_OR_RETURN(auto s, Open()); ${write()} }`), 'scoped'],
  [
    'a smart pointer without std::',
    `void f(unique_ptr<zx::stream>& s) { ${write(OPTION, 's->')} }`,
    'scoped',
  ],
  ['a shadow from a namespace', local(`{ using other::s; ${write()} }`), 'scoped'],
  ['a bool', `void f(zx::stream& s, bool append) { ${write('append')} }`, 'scoped'],
  ['a table of operations', local('io->ops->writev(io, vector, count, flags, actual);'), ''],
  [
    'a field named as the class is',
    `class stream { stream() {} }; struct F { zx::stream stream; }; void f(F* p) { ${write(OPTION, 'p->stream.')} }
     struct Ops { int (*writev)(int); };`,
    'scoped',
  ],
  [
    'a constant of a class',
    `class C { static constexpr uint32_t k = ${OPTION}; void f() { ${write('k')} } zx::stream s; };`,
    'scoped',
  ],
  [
    'a getter that computes',
    `bool C::On() { return flags_ & 8; } void C::f() { p_->writev(On() ? ${OPTION} : 0, v, std::min(a, b), n); }`,
    'scoped',
  ],
  [
    'a getter that acts',
    `bool C::On() { return On() || Open(); } void C::f() { ${write(`On() ? ${OPTION} : 0`, 'p_->')} }`,
    'evaluation-order',
  ],
  [
    'masks that are only tested',
    `void Write(int o) { if (unlikely(o & ${OPTION})) Go(static_cast<bool>(o & ${OPTION})); }`,
    'not-a-caller not-a-caller',
  ],
  ['a mask that is passed on', `void f(int o) { Put(o & ${OPTION}); }`, 'option-escapes'],
  [
    'tests beside the system call',
    `static_assert(${OPTION} == 1); void Go(int o) { Put(o & ${OPTION}); } int sys_stream_writev(int o) { Go(o); }`,
    'not-a-caller not-a-caller',
  ],
  [
    "a project's thread class",
    local(`TestThread t([&] { ${write('0')} }); ${write()}`),
    'shared-with-thread',
  ],
  ['a pool', `void f(ThreadPool& p, zx::stream& s) { p.Add([&] { ${write()} }); }`, 'shared-with-thread'],
  ['a timed task', local(`PostTaskForTime(d, [&] { ${write('0')} }, t); ${write()}`), 'shared-with-thread'],
  ['OpenMP', local(`${write('0')}\n#pragma omp parallel for\nfor (;;) ${write()}`), 'shared-with-thread'],
  ['names that only end in thread', `TEST(S, OneThread) { ${write(`on_thread ? ${OPTION} : 0`)} }`, 'scoped'],
  [
    'a reference elsewhere to a thread',
    `void Check(zx::stream& t) {} void g() { std::thread all[2]; for (auto& t : all) t.join(); }
     ${local(`Check(s); Keep(s); ${write()}`)}`,
    'scoped',
  ],
  [
    'a thread with a stream of its own',
    `void g() { std::thread t([] { zx::stream own; }); } void C::f() { ${write(OPTION, 'stream.')} }`,
    'scoped',
  ],
])('C++: %s', async (_, code, expected) => {
  expect((await migrate({ 'a.cc': code })).outcomes.join(' ')).toBe(expected);
});

test('C: an inline function may not call a static one', async () => {
  expect((await migrate({ 'a.c': `inline void f(int h) { ${raw()} }` })).outcomes).toEqual([
    'no-place-for-helper',
  ]);
});

const APPEND = 'StreamWriteOptions::APPEND';
const rust = (statements) =>
  `fn f() { let s = Stream::create(StreamOptions::MODE_WRITE, &vmo, 0)?; ${statements} }`;

test.each([
  [
    'bitflags',
    `bitflags! { pub struct StreamWriteOptions: u32 { const APPEND = sys::${OPTION}; } }`,
    'not-a-caller not-a-caller',
  ],
  [
    'the raw constant',
    `pub const ${OPTION}: u32 = 1; multiconst!(u32, [${OPTION} = 1;]);`,
    'not-a-caller not-a-caller',
  ],
  ['a mask test', `fn f(o: u32) -> bool { o & !${OPTION} != 0 }`, 'not-a-caller'],
  ['a mask in a caller', `fn f() { if o.contains(${APPEND}) { s.write(o, b); } }`, 'option-escapes'],
  ['an import alone', `use zx::sys::${OPTION};`, 'option-escapes'],
  ['other flags', `fn f() { o.write(OpenFlags::APPEND, 3); /* /* */ ${APPEND} */ }`, ''],
  ['assert_matches', rust(`assert_matches!(s.write(${APPEND}, b), Ok(1));`), 'create-mode'],
  ['io::Write', rust(`s.write(${APPEND}, b); write!(s, "x");`), 'needs-hand-edit'],
  ['a field of the same name', rust(`self.s.write(${APPEND}, b);`), 'needs-hand-edit'],
  ['a call through the type', rust(`Stream::write(&s, ${APPEND}, b);`), 'needs-hand-edit'],
  ['a complement', rust('s.write(!StreamWriteOptions::empty(), b);'), 'needs-hand-edit'],
  ['a shadow under cfg', rust(`s.write(${APPEND}, b); #[cfg(x)] let s = t; g(s);`), 'needs-hand-edit'],
  [
    'a stream that `map` puts in a field',
    `struct L { s: Stream } fn open() -> Result<L, Status> { Stream::create(StreamOptions::MODE_WRITE, &v, 0).map(|s| L { s }) }
     impl L { fn put(&self) { self.s.write(${APPEND}, b); } }`,
    'create-mode',
  ],
  ['a stream that `map` hands on', rust(`s.write(${APPEND}, b); Some(s).map(|t| g(t));`), 'needs-hand-edit'],
  ['a field label', rust(`s.write(${APPEND}, b); S { s: 1 };`), 'create-mode'],
  ['a shorthand field', rust(`s.write(${APPEND}, b); S { s };`), 'needs-hand-edit'],
  ['printed options', rust(`let o = ${APPEND}; s.write(o, b); println!("{o:?}");`), 'needs-hand-edit'],
  ['a fallback', rust(`s.write(${APPEND}, b);`).replace('?', '.unwrap_or_else(|_| old)'), 'needs-hand-edit'],
  [
    'a fallback that returns',
    rust(`s.write(${APPEND}, b);`).replace('?', '.unwrap_or_else(|_| { if c { return old; } panic!() })'),
    'needs-hand-edit',
  ],
  [
    'an arm with another stream',
    rust(`s.write(${APPEND}, b);`).replace(/= (.*)\?/, '= match $1 { Ok(t) => t, Err(_) => old }'),
    'needs-hand-edit',
  ],
  [
    'an arm that takes the stream and leaves',
    rust(`s.write(${APPEND}, b);`).replace(
      /= (.*)\?/,
      '= match $1 { Ok(t) if c => return g(t), Ok(t) => t, _ => return }',
    ),
    'needs-hand-edit',
  ],
  [
    'the else of an if let',
    rust(
      `if let Ok(s) = Stream::create(m, &vmo, 0) { s.write(${APPEND}, b); } else { s.write(${APPEND}, b); }`,
    ),
    'set-property create-mode',
  ],
  ['broken code', rust(`s.write(${APPEND}, b) @ @;`), 'parse-in-doubt'],
])('Rust: %s', async (_, code, expected) => {
  expect((await migrate({ 'a.rs': code })).outcomes.join(' ')).toBe(expected);
});

test.each(['a.mm', 'a.m', 'A.CC', 'a.C', 'a.ipp', 'a.inc', 'a.tpp', 'a.cu', 'a.ixx', 'a.h.in'])(
  '%s is read',
  async (file) => {
    const { outcomes } = await migrate({ [file]: `void f(int h) { ${raw()} }` });
    expect(outcomes).toEqual(['scoped']);
  },
);

test('a write in an Objective-C method is reported', async () => {
  const { outcomes } = await migrate({
    'a.m': `@implementation Log\n- (void)put:(int)h {\n  ${raw()}\n}\n@end\n`,
  });
  expect(outcomes).toEqual(['parse-in-doubt']);
});

test('a file that changes the flag is given the header of the call that it now makes', async () => {
  const { output } = await migrate({
    'file.h': '#include <zircon/types.h>\nstruct file { zx_handle_t h; int append; };\n',
    'flags.c': '#include "file.h"\nvoid set(struct file* f) { f->append = 1; }\n',
    'io.c': `#include "file.h"
      void start(struct file* f) { zx_stream_create(ZX_STREAM_MODE_WRITE, vmo, 0, &f->h); }
      void put(struct file* f) { zx_stream_writev(f->h, f->append ? ${OPTION} : 0, &v, 1, &n); }`,
  });
  expect(output['flags.c']).toMatch(
    /^#include "file.h"\n#include <zircon\/syscalls.h>\n[^]*zx_object_set_property/,
  );
});

// Each of these reaches the stream or the flag of one class in a way that its own methods do not show.
const journal = (members, options = OPTION) => `class Journal {
 public:
  void Open() { zx::stream::create(ZX_STREAM_MODE_WRITE, vmo, 0, &s_); }
  void Put() { ${write(options, 's_.')} }
  ${members}
 private:
  zx::stream s_;
  Options o_;
};\n`;
const PLAIN = write('0', 's_.');
const BY_FLAG = `o_.append ? ${OPTION} : 0`;

test.each([
  ['nothing', { 'j.h': journal('') }, 'create-mode'],
  ['a setter', { 'j.h': journal('void On() { o_.append = true; }', BY_FLAG) }, 'set-property'],
  [
    'an included method',
    { 'j.h': journal('#include "more.inc"'), 'more.inc': `void P() { ${PLAIN} }` },
    'scoped',
  ],
  [
    'a file of inline methods',
    { 'j.h': `${journal('void P();')}#include "j.ipp"`, 'j.ipp': `void Journal::P() { ${PLAIN} }` },
    'scoped',
  ],
  [
    'a macro of another header',
    { 'j.h': `#include "m.h"\n${journal('void P() { PLAIN(); }')}`, 'm.h': `#define PLAIN() ${PLAIN}` },
    'scoped',
  ],
  ['a nested class', { 'j.h': journal(`struct In { void P() { ${PLAIN} } };`) }, 'scoped'],
  [
    'a pointer to a member',
    { 'j.h': journal('void On(bool Options::*m) { o_.*m = true; }', BY_FLAG) },
    'scoped',
  ],
  [
    'a const_cast',
    { 'j.h': journal('void On() const { const_cast<Options&>(o_).append = true; }', BY_FLAG) },
    'scoped',
  ],
])('a member that is also reached through %s', async (_, files, outcome) => {
  expect((await migrate(files)).outcomes).toEqual([outcome]);
});

test('a struct that another file defines again may be written to there', async () => {
  const struct = 'struct log { zx_handle_t h; };\n';
  const { outcomes } = await migrate({
    'a.c': `${struct}void plain(struct log* l);
      void f(struct log* l) {
        zx_stream_create(ZX_STREAM_MODE_WRITE, vmo, 0, &l->h);
        plain(l);
        zx_stream_writev(l->h, ${OPTION}, &v, 1, &n);
      }`,
    'b.c': `${struct}void plain(struct log* l) { zx_stream_writev(l->h, 0, &v, 1, &n); }`,
  });
  expect(outcomes).toEqual(['scoped']);
});

test('a function whose last call may be of a base out of view is allowed to be unused', async () => {
  const code = `static int How() { return ${OPTION}; }\n${local(write('How()'))}\nstruct C : Unseen { ${local(write('How()'))} };`;
  const { output } = await migrate({ 'a.cc': code });
  expect(output['a.cc']).toContain('[[maybe_unused]] static int How()');
});
