import fc from 'fast-check';

import type { Reason } from '../../../codemods/model/reasons.js';
import type { Files } from '../files.js';
import { BARRELS } from './imports.js';
import { printedOption } from './options.js';
import { type Drawn, mostly, oneOrTwo, pick, rarely } from './pick.js';
import { type Context, fileForms, SourceFile } from './source-file.js';
import { steps, stepsCode } from './steps.js';
import { isReadOnly } from './streams.js';
import { styled, styles } from './style.js';
import { Subject, subjects } from './subject.js';
import { mayThrow } from './writes.js';

const WANTED_NAMES = [
  'writevAppending',
  'ZX_STREAM_MODE_APPEND',
  'zx_object_set_property',
  'ZX_PROP_STREAM_MODE_APPEND',
  'append',
];

/** A program as the pieces that it is made of. Every value gives a program that compiles and runs to its end. */
export const recipes = fc.record({
  subjects: oneOrTwo(subjects),
  steps: fc.array(steps, { maxLength: 8, size: 'max' }),
  language: mostly(0.5, 'ts', 'mjs', 'cjs'),
  isPublished: rarely(0.15),
  hasLibrary: rarely(0.3),
  mainForm: fileForms,
  libraryForm: fileForms,
  barrel: pick(BARRELS),
  runsInFunction: fc.boolean(),
  takesNames: mostly(0.7, 'nowhere', 'inEachFile', 'amongSteps'),
  takenNames: fc.subarray(WANTED_NAMES, { minLength: 1 }),
  printsOption: rarely(0.03),
  style: styles,
});

export type Recipe = Drawn<typeof recipes>;

export interface Program {
  readonly files: Files;
  /** The only reasons for which a use may be left as manual. */
  readonly excuses: ReadonlySet<Reason>;
}

const canThrow = ({ writes, source, replacement }: Recipe['subjects'][number]): boolean =>
  writes.some(mayThrow) ||
  isReadOnly(source.mode) ||
  (replacement !== undefined && isReadOnly(replacement.mode));

/** The setup is not caught, so it does not write where a stream may be read-only. */
function runnable(specs: Recipe['subjects']): Recipe['subjects'] {
  if (!specs.some(({ source }) => isReadOnly(source.mode))) return specs;
  return specs.map((spec) => (/header/i.test(spec.setup) ? { ...spec, setup: 'none' } : spec));
}

export function programOf(recipe: Recipe): Program {
  const { language, isPublished, takesNames } = recipe;
  const takenNames = takesNames === 'nowhere' ? [] : recipe.takenNames;
  const context: Context = { language, isPublished, takenNames, barrelNames: new Set(), excuses: new Set() };
  const library = new SourceFile('library', context, recipe.libraryForm);
  const sourceFile = (name: string, form: Recipe['mainForm']) =>
    new SourceFile(name, context, form, recipe.hasLibrary ? library : undefined);
  const main = sourceFile('main', recipe.mainForm);
  const sources = new Set([main, library]);

  const all: Subject[] = [];
  for (const [id, spec] of runnable(recipe.subjects).entries()) {
    const home = spec.hasOwnFile ? sourceFile(`part${id}`, spec.fileForm) : main;
    sources.add(home);
    all.push(new Subject(spec, id, main, home, all.at(-1)));
  }
  const actions = stepsCode(main, all, recipe.steps, recipe.subjects.some(canThrow));
  const taking = takenNames.map((name) => `const ${name} = 'taken';\nconsole.log(${name});`).join('\n');
  const body = [
    takesNames === 'amongSteps' ? taking : '',
    ...all.map((subject) => subject.declare(actions)),
    actions,
    recipe.printsOption ? printedOption(main) : '',
  ].join('\n');
  const finish = language === 'cjs' ? 'exports.default = run();' : 'export default run();';
  const needsFunction = recipe.runsInFunction || actions.includes('await ');
  main.declare('steps', needsFunction ? `async function run() {\n${body}\n}\n${finish}` : body);

  const files = new Map<string, string>();
  const add = (name: string, code: string) => files.set(`${name}.${language}`, styled(code, recipe.style));
  for (const source of [...sources].filter(({ isEmpty }) => !isEmpty))
    add(source.name, `${source.code()}\n${takesNames === 'inEachFile' ? taking : ''}`);
  if (context.barrelNames.size > 0)
    add('barrel', BARRELS[recipe.barrel](language, [...context.barrelNames].sort()));
  if (isPublished)
    files.set(
      'package.json',
      '{ "name": "published", "dependencies": { "harness": "*", "zircon-stream": "*" } }\n',
    );
  const isTypeHidden = context.hidesStreamType && (context.hasStreamFromOutOfView || isPublished);
  if (isTypeHidden || (context.hasBareOne && context.hasStreamFromOutOfView))
    context.excuses.add('unknown-receiver');
  return { files, excuses: context.excuses };
}
