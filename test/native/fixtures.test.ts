import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { write } from '../support/trees.js';
import { FIXTURES, markedFindings, migrate, readTree } from './cases.js';
import { compileAndRun, requireCompiler } from './compilers.js';

const isMigrated = (outcome) => /(?:create-mode|set-property|scoped)$/.test(outcome);

describe.each(readdirSync(FIXTURES))('%s', (name) => {
  const [before, after] = ['input', 'output'].map((side) => join(FIXTURES, name, side));
  const input = readTree(before);
  const marked = markedFindings(input);

  test('gives the marked findings and the exact output', async () => {
    const { located, output, errors } = await migrate(input);
    if (process.env.WRITE_OUTPUT) write(after, output);
    expect(errors).toEqual([]);
    expect(located).toEqual(marked);
    expect(output).toEqual(readTree(after));
  });

  test('changes nothing the second time, and still reports what stayed', async () => {
    const { edits, outcomes } = await migrate(readTree(after));
    expect(edits.size).toBe(0);
    expect(outcomes).toEqual(marked.filter((mark) => !isMigrated(mark)).map((mark) => mark.split(' ')[1]));
  });

  test('behaves as before, without the option unless a use stayed', async ({ skip }) => {
    requireCompiler(before, skip);
    const isRemoved = marked.every(isMigrated);
    const hasVariant = Object.values(input).some((text) => text.includes('VARIANT'));
    for (const defines of hasVariant ? [[], ['VARIANT']] : [[]]) {
      const [expected, actual] = await Promise.all([
        compileAndRun(before, { isRemoved: false, defines }),
        compileAndRun(after, { isRemoved, defines }),
      ]);
      expect(expected).not.toBe('');
      expect(actual).toBe(expected);
    }
  });
});
