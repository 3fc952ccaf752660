import { expect, test } from 'vitest';

import { factsOf } from '../../codemods/languages/typescript/facts/index.js';
import { parseText } from '../../codemods/languages/typescript/syntax/parse.js';
import { excerptOf, wordsEditedIn } from '../../codemods/languages/typescript/verify/excerpt.js';
import { verify } from '../../codemods/languages/typescript/verify/faults.js';
import { applyEdits } from '../../codemods/model/edits.js';
import { EMPTY_PLAN } from '../../codemods/model/plan.js';
import { memoryProject } from '../../codemods/model/project.js';

const FILLER = Array.from({ length: 50 }, (_, index) => `idle${index}(): number { return far + ${index}; }`);
const SOURCE = `import { far } from './far.js';
import { Base } from './base.js';
import { near, spare, take } from './near.js';
const limit = 10;
const doubled = [limit];
function first() { return doubled[0]; }
export function last(): number { return first(); }
export const other = (): number => spare;
export class Log extends Base {
  private size: number;
  private readonly step = 1;
  private old(): number { return 'an old error'; }
  ${FILLER.join('\n  ')}
  constructor() { super(); this.size = 0; }
  grow(): number { return this.size + this.step + near; }
  inherit(): number { return this.depth + 6; }
  half() { return 2; }
  report(): number { return this.half(); }
  hand(): void { take(this); this.old(); void (3 as string); void 4; }
}
`;

function editOf(from: string, text: string) {
  const start = SOURCE.indexOf(from);
  return [{ start, end: start + from.length, text }];
}

function faultsOf(from: string, to: string) {
  const project = memoryProject(
    new Map([
      ['tsconfig.json', '{ "compilerOptions": { "noUnusedLocals": true } }'],
      ['base.ts', 'export class Base { depth = 1; }'],
      ['far.ts', 'export const far = 1;'],
      ['near.ts', 'export const near = 1, spare = 2; export function take(_: { idle7(): number }) {}'],
      ['log.ts', SOURCE],
    ]),
  );
  const { compiler } = factsOf(project, { modules: [], isEditable: () => true }, []);
  const plan = { ...EMPTY_PLAN, edits: new Map([['log.ts', editOf(from, to)]]) };
  return verify(project, compiler, { plan, isReshaped: false, dependents: [] }).map(({ code }) => code);
}

test.each([
  ['nothing, beside old errors', 'void 4', 'void 5', []],
  ['the edited method', '+ near', '* []', [6133, 2363]],
  ['a type inferred twice over', '10', "'ten'", [2322]],
  ["a method's inferred result", 'return 2', "return ''", [2322]],
  ['a field that is no longer set', 'this.size = 0;', '', [2564]],
  ['a field that is no longer read', ' + this.step', '', [6133]],
  ['an import that is still used', 'spare, ', '', [2304]],
  ['the use of an inherited member', ' + 6', '.length', [2339]],
  ['a method with an old error', 'void 4', 'void (4 as string)', [2352]],
])('an edit breaks %s', (_, from, to, codes) => {
  expect(faultsOf(from, to).sort()).toEqual(codes.sort());
});

test('an excerpt keeps its offsets, and leaves out what the edit cannot reach', () => {
  const edits = editOf('return 2', 'return 3');
  const { source } = parseText('log.ts', applyEdits(SOURCE, edits));
  const text = excerptOf(source!, edits, new Set(wordsEditedIn(SOURCE, edits)), false)?.text ?? '';
  expect(text.indexOf('return this.half()')).toBe(SOURCE.indexOf('return this.half()'));
  expect(text).not.toMatch(/far|limit|an old error|Base/);
});

test('old errors stay old where they depend on the order of checking', () => {
  const source = `// @ts-check
const { a, b, c } = require('./keys.js');
class Client {
  size = 1;
  constructor(x) { this[a] = x; }
  get [b]() { return this[a]; }
  [c]() {}
}
module.exports = Client;
`;
  const keys = "module.exports = { a: Symbol('a'), b: Symbol('b'), c: Symbol('c') };";
  const project = memoryProject(new Map(Object.entries({ 'client.js': source, 'keys.js': keys })));
  const { compiler } = factsOf(project, { modules: [], isEditable: () => true }, []);
  const start = source.indexOf('1;');
  const plan = { ...EMPTY_PLAN, edits: new Map([['client.js', [{ start, end: start + 1, text: '2' }]]]) };
  expect(verify(project, compiler, { plan, isReshaped: false, dependents: [] })).toEqual([]);
});
