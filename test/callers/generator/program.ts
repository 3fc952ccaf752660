import fc from 'fast-check';

import type { Reason } from '../../../codemods/model/reasons.js';
import { type Files, withDefaults } from '../files.js';
import { SETTING_FILE } from '../setting.js';
import { COMPONENTS } from './components.js';
import { flagKind } from './flags.js';
import { type Additions, Importer, importers } from './importers.js';
import { BARRELS } from './imports.js';
import { printedOption } from './options.js';
import { type Drawn, mostly, oneOrTwo, pick, rarely, sometimes } from './pick.js';
import { type Context, fileForms, SourceFile } from './source-file.js';
import { type Spec, subjects, tamed } from './spec.js';
import { steps, stepsCode } from './steps.js';
import { isReadOnly } from './streams.js';
import { styled, styles } from './style.js';
import { Subject } from './subject.js';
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
  importer: sometimes(0.15, importers),
  /** Makes `main` a component, whose markup may write on the first subject's stream. */
  component: sometimes(0.06, fc.record({ kind: pick(COMPONENTS), writesInMarkup: rarely(0.4) })),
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

const canThrow = ({ writes, source, replacement, flag }: Spec): boolean =>
  writes.some(mayThrow) ||
  isReadOnly(source.mode) ||
  (replacement !== undefined && isReadOnly(replacement.source.mode)) ||
  // A write's own effect may empty the flag after its guard.
  (flagKind(flag.kind).guard !== undefined && writes.some(({ effect }) => effect.startsWith('flipFlag')));

/** The subjects, without the pieces that do not go together. */
function compatible({ subjects: drawn, importer }: Recipe): Spec[] {
  const subjects = drawn.map((spec, id): Spec => {
    if (!importer || id > 0) return spec.isTame ? tamed(spec) : spec;
    // The importer has nothing to give an owner that it makes, and must find the stream open.
    const flag = { ...spec.flag, isGiven: false };
    return {
      ...tamed(spec),
      shape: importer.shape,
      hasOwnFile: true,
      supply: 'own',
      flag,
      closing: undefined,
    };
  });
  const hasReadOnly = subjects.some(({ source }) => isReadOnly(source.mode));
  const hasSpy = subjects.some(({ spy }) => spy);
  const sharesStreams = subjects.some(({ supply, twin }) => supply === 'borrowed' || twin === 'sameStream');
  return subjects.map((spec) => ({
    ...spec,
    // The setup is not caught, so it does not write where a stream may be read-only.
    setup: hasReadOnly && /header/i.test(spec.setup) ? 'none' : spec.setup,
    // Nor is a seek, so a stream that another owner holds stays open until the end.
    replacement: spec.replacement && {
      ...spec.replacement,
      closesOld: spec.replacement.closesOld && !sharesStreams,
    },
    // A spy on the member does not see `zx_stream_writev`, but sees the helper that takes its place.
    writes: spec.writes.map((write) =>
      hasSpy && write.call === 'syscall' ? { ...write, call: 'method' } : write,
    ),
    // An owner that is made on first use would take the stream of another too late.
    keeper: sharesStreams && spec.keeper === 'container' ? 'variable' : spec.keeper,
  }));
}

/** A component's script is an ES module, and Astro's is TypeScript. */
function languageOf({ language }: Recipe, components: readonly (string | undefined)[]): Recipe['language'] {
  if (components.includes('astro')) return 'ts';
  return language === 'cjs' && components.some(Boolean) ? 'mjs' : language;
}

function merged(base: unknown, added: unknown): unknown {
  if (typeof base !== 'object' || typeof added !== 'object' || Array.isArray(added)) return added ?? base;
  const keys = new Set([...Object.keys(base!), ...Object.keys(added!)]);
  return Object.fromEntries([...keys].map((key) => [key, merged(base![key], added![key])]));
}

function addTo(files: Map<string, string>, { files: added, setting }: Additions): void {
  for (const [name, content] of Object.entries({ ...added, ...(setting && { [SETTING_FILE]: setting }) })) {
    const whole = () => merged(JSON.parse(withDefaults(files).get(name) ?? '{}'), content);
    files.set(name, typeof content === 'string' ? content : `${JSON.stringify(whole(), null, 2)}\n`);
  }
}

export function programOf(recipe: Recipe): Program {
  const { isPublished, takesNames } = recipe;
  const importer = recipe.importer && new Importer(recipe.importer);
  const language = languageOf(recipe, [recipe.component?.kind, importer?.component]);
  const takenNames = takesNames === 'nowhere' ? [] : recipe.takenNames;
  const specs = compatible(recipe);
  const context: Context = {
    language,
    exportsEscape: isPublished || (importer?.mayTakeAnyExport ?? false),
    mayThrow: specs.some(canThrow),
    takenNames,
    barrelNames: new Set(),
    excuses: new Set(),
  };
  const style = (code: string) => styled(code, recipe.style);
  const library = new SourceFile('library', context, recipe.libraryForm);
  const sourceFile = (name: string, form: Recipe['mainForm']) =>
    new SourceFile(name, context, form, recipe.hasLibrary ? library : undefined);
  const main = sourceFile('main', recipe.mainForm);

  const all: Subject[] = [];
  const homes = specs.map((spec, id) => {
    const name = id === 0 && importer ? importer.targetName : `part${id}`;
    const home = spec.hasOwnFile ? sourceFile(name, spec.fileForm) : main;
    all.push(new Subject(spec, id, main, home, all.at(-1)));
    return home;
  });
  const imported = importer?.write(main, homes[0], all[0], style);
  const actions = stepsCode(main, all, recipe.steps, imported?.step ?? '');
  // A component's script is not awaited, and its markup sees only what is at the top.
  const component = actions.includes('await ') ? undefined : recipe.component;
  const writesInMarkup =
    component?.writesInMarkup && !context.mayThrow && !all.some(({ isClosed }) => isClosed);
  const shown = writesInMarkup ? `const shown = ${all[0].exposed(0)};\n${all[0].seek(0, 0)}` : '';
  const taking = takenNames.map((name) => `const ${name} = 'taken';\nconsole.log(${name});`).join('\n');
  const body = [
    takesNames === 'amongSteps' ? taking : '',
    ...all.map((subject) => subject.declare(actions)),
    actions,
    shown,
    recipe.printsOption ? printedOption(main) : '',
  ].join('\n');
  const finish = language === 'cjs' ? 'exports.default = run();' : 'export default run();';
  const needsFunction = !component && (recipe.runsInFunction || actions.includes('await '));
  main.declare('steps', needsFunction ? `async function run() {\n${body}\n}\n${finish}` : body);

  const files = new Map<string, string>();
  for (const source of new Set([main, library, ...homes].filter(({ isEmpty }) => !isEmpty))) {
    const text = style(`${source.code()}\n${takesNames === 'inEachFile' ? taking : ''}`);
    const action = shown && 'shown.writev(0, [new Uint8Array([77])])';
    if (source === main && component)
      files.set(`main.${component.kind}`, COMPONENTS[component.kind](text, language, action));
    else files.set(`${source.name}.${language}`, text);
  }
  if (context.barrelNames.size > 0)
    files.set(`barrel.${language}`, style(BARRELS[recipe.barrel](language, [...context.barrelNames].sort())));
  if (isPublished) {
    const exports = Object.fromEntries([...files.keys()].map((name) => [`./${name}`, `./${name}`]));
    addTo(files, { files: { 'package.json': { private: false, exports } } });
  }
  for (const additions of imported?.additions ?? []) addTo(files, additions);

  const isTypeHidden = context.hidesStreamType && (context.hasStreamFromOutOfView || context.exportsEscape);
  if (isTypeHidden || (context.hasBareOne && context.hasStreamFromOutOfView))
    context.excuses.add('unknown-receiver');
  return { files, excuses: context.excuses };
}
