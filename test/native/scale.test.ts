import { expect, test } from 'vitest';
import { planMigration } from '../../codemods/languages/native/index.js';
import { memoryProject } from '../../codemods/model/project.js';

const repeat = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

const SHAPES = {
  'functions with a stream each': (count) => ({
    'a.cc': repeat(
      count,
      (index) =>
        `void f${index}() { zx::stream s; zx::stream::create(2, vmo, 0, &s); s.writev(ZX_STREAM_APPEND, v, 1, n); }`,
    ),
  }),
  'writes that share one flag': (count) => ({
    'a.cc': `void f(zx::stream& s) { uint32_t o = 0;
      ${repeat(count, () => 'if (c) o = ZX_STREAM_APPEND; s.writev(o, v, 1, n);')} }`,
  }),
};

async function cpuTimeOf(files) {
  const before = process.cpuUsage();
  const { edits } = await planMigration(memoryProject(new Map(Object.entries(files))), {
    isEditable: () => true,
    modules: [],
  });
  expect(edits.size).toBe(1);
  return process.cpuUsage(before).user;
}

test.each(Object.entries(SHAPES))(
  'eight times the %s take far less than 64 times as long',
  async (_, shape) => {
    await cpuTimeOf(shape(500));
    const small = await cpuTimeOf(shape(500));
    expect(await cpuTimeOf(shape(4000))).toBeLessThan(small * 24);
  },
);
