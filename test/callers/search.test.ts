import fc from 'fast-check';
import { expect, test } from 'vitest';

import { importTextOf, listsItsNames } from '../../codemods/languages/typescript/search/import-text.js';
import { patternOf, Texts } from '../../codemods/languages/typescript/search/texts.js';
import { memoryProject } from '../../codemods/model/project.js';

test('the index finds the files that a search of their text does', () => {
  const phrase = (maxLength: number) =>
    fc.string({ unit: fc.constantFrom('a', 'b', '_', '1', '$', '#', 'é', ' '), minLength: 1, maxLength });
  const words = fc.uniqueArray(phrase(3), { minLength: 30, maxLength: 40 });
  fc.assert(
    fc.property(fc.array(phrase(200), { minLength: 1 }), words, (contents, asked) => {
      const project = memoryProject(new Map(contents.map((text, index) => [`${index}.js`, text])));
      for (const word of asked) {
        const expected = project.files.filter((file) => new RegExp(patternOf(word)).test(project.read(file)));
        expect(Texts.of(project).filesWith(word)).toEqual(expected);
      }
    }),
    { seed: 1 },
  );
});

test.each([
  "/**\n * import { a } from 'm';\n */",
  "/** As in require('m'). */",
  "  // const a = require('m');",
  '/* taken from `m` */',
])('prose is no import: %j', (text) => {
  expect(importTextOf(text)).toEqual({ specifiers: new Set(), hasComputedImport: false });
});

test.each([
  "/** a */\nimport\n  * as a from 'm';",
  "/** a */\nclass A {\n  * all() { yield require('m'); }\n}",
  "/**\n * a */ import 'm';",
  "const a = `\n// `; require('m');",
  "const a = `\n// ${require('m')}`;",
  "/**\n * @type {import('m').A}\n */",
  "/** @import { A } from 'm' */",
])('code that looks like prose is one: %j', (text) => {
  expect([...importTextOf(text).specifiers]).toEqual(['m']);
});

test.each([
  ["import { a } from './m'; // see ./m", true],
  ["const { a } = require('./m'); import './m';", true],
  ["import { a } from './m'; import * as b from './m';", false],
  ["const { ...a } = require('./m');", false],
  ['', false],
])('whether %j lists its names: %s', (text, expected) => {
  expect(listsItsNames(text, './m')).toBe(expected);
});
