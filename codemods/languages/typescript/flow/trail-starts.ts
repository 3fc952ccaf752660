// Where the trail of an object begins: at the syntax that makes it, and wherever it can be named without being passed.
import { posix } from 'node:path';

import { ts } from '../syntax/ts.js';

import { closure } from '../../../model/collections.js';
import { isScriptFile } from '../names.js';
import { searchForClues } from '../search/clues.js';
import { isRelative, listsItsNames } from '../search/import-text.js';
import { patternOf } from '../search/texts.js';
import { selfReferences, selfReferencesIn } from '../syntax/classes.js';
import { isModuleExports, knownPartOf, loadsIn, specifierOf } from '../syntax/loads.js';
import { isFunction, nameIn } from '../syntax/nodes.js';
import { occurrencesIn, wordsInMarkup } from '../syntax/occurrences.js';
import { fileOf } from '../syntax/parse.js';
import { bindingOf, isReference } from '../syntax/scopes.js';
import { basesOf, callersOf, isCallNode, lineageOf, subclassesOf } from './calls.js';
import type { Escape, Flow } from './flow.js';
import { isThing, isUnknown, type Thing, thing } from './values.js';
import { ANY, type Place, WHOLE } from './wiring.js';

export interface Starts {
  readonly places: readonly Place[];
  readonly escapes?: readonly Escape[];
  readonly doubts?: readonly ts.Node[];
}

const makerAt = (node: ts.Node): Thing => thing(ts.isClassLike(node) ? 'class' : 'function', node);

/** The `this` in a class's instance members, or in a constructor function. `super(…)` means the class. */
function instanceReferences(maker: ts.Node): ts.Node[] {
  const all = ts.isClassLike(maker) ? selfReferencesIn(maker, false) : selfReferences(maker);
  return all.filter((node) => !ts.isCallExpression(node.parent) || node.parent.expression !== node);
}

function startsOfInstance(flow: Flow, node: ts.Node): (() => Starts)[] {
  const fromBases = (): Starts => {
    const lineage = lineageOf(flow, node);
    const escapes = lineage.flatMap((each) =>
      basesOf(flow, each).flatMap((base): Escape[] =>
        isThing(base)
          ? []
          : [
              isUnknown(base)
                ? { at: each, to: base.from, module: base.module }
                : { at: each, to: 'platform' },
            ],
      ),
    );
    return { places: lineage.flatMap(instanceReferences), escapes };
  };
  const fromMakers = (): Starts => {
    const family = [...closure([node], (each) => subclassesOf(flow, makerAt(each)))];
    const trails = family.map((each) => flow.trailOf(makerAt(each)));
    const made = trails.flatMap(({ calls, reads }) => [
      ...calls.filter(({ isNew }) => isNew),
      ...reads.filter(({ key }) => key === 'prototype'),
    ]);
    return {
      places: [...family.flatMap(instanceReferences), ...made],
      escapes: trails.flatMap(({ escapes }) => escapes),
    };
  };
  return [() => ({ places: instanceReferences(node) }), fromBases, fromMakers];
}

function startsOfClass(flow: Flow, node: ts.ClassLikeDeclaration): Starts {
  const lineage = lineageOf(flow, node).filter(ts.isClassLike);
  const viaInstances = lineage
    .flatMap(instanceReferences)
    .map(({ parent }) => parent)
    .filter((access) => ts.isPropertyAccessExpression(access) && nameIn(access) === 'constructor');
  return { places: [node, ...lineage.flatMap((each) => selfReferencesIn(each, true)), ...viaInstances] };
}

/** The starts of an object's trail, in parts that can each be given up. */
export function startsOf(flow: Flow, { form, node }: Thing): (() => Starts)[] {
  if (form === 'instance') return startsOfInstance(flow, node);
  if (ts.isClassLike(node)) return [() => startsOfClass(flow, node)];
  if (isCallNode(node))
    return [
      () => ({
        places: flow.wiringOf(node).made.filter((place) => flow.valuesOf(place).includes(thing(form, node))),
      }),
    ];
  if (ts.isSourceFile(node)) return [() => startsOfModule(flow, node, ANY)];
  if (form !== 'list' || !isFunction(node)) return [() => ({ places: [node] })];
  return [
    () => {
      const { calls, escape } = callersOf(flow, node);
      return { places: calls, escapes: escape ? [escape] : [] };
    },
  ];
}

/** Whether the load that `specifier` belongs to may be of `file`, given that its name is computed. */
function mayLoad(specifier: ts.Expression, file: string): boolean {
  const { text, isWhole } = knownPartOf(specifier);
  const isBulk =
    ts.isCallExpression(specifier.parent) && /glob|context/.test(specifier.parent.expression.getText());
  const prefix = text.replace(/[*{[(].*/, '');
  if (isWhole && !isBulk) return false;
  return isRelative(prefix)
    ? `/${file}`.startsWith(posix.join('/', posix.dirname(fileOf(specifier)), prefix))
    : !/^[\w@]/.test(prefix);
}

/** Where a module can be named by code that may want its export `name`. Other importers are not parsed. */
export function startsOfModule(flow: Flow, source: ts.SourceFile, name: string): Starts {
  const { codebase } = flow;
  const { project, texts, resolver } = codebase;
  const file = fileOf(source);
  const own = occurrencesIn(source, 'exports').flatMap((word): readonly Place[] =>
    isModuleExports(word.parent)
      ? flow.wiringOf(word.parent).made
      : ts.isIdentifier(word) && isReference(word) && !bindingOf(word)
        ? [word]
        : [],
  );
  const [places, escapes, doubts]: [Place[], Escape[], ts.Node[]] = [
    [...own, ...selfReferences(source)],
    [],
    [],
  ];
  const names = wordsInMarkup(source);
  if (names) escapes.push({ at: source, to: 'anyone', names: new Set([...names, 'default']) });
  const isPartial =
    project.absentFiles.some((each) => each.endsWith('/') || isScriptFile(each)) ||
    searchForClues(project).unreadable.length > 0;
  if (isPartial || codebase.isPublic(file)) escapes.push({ at: source, to: 'users' });

  const word = new RegExp(patternOf(name));
  const imports = codebase.importers.of(file).filter(({ file: importer, specifier }) => {
    const text = texts.of(importer);
    return (
      specifier === undefined ||
      name === WHOLE ||
      name === ANY ||
      word.test(text) ||
      !listsItsNames(text, specifier)
    );
  });
  flow.parse(imports.map((each) => each.file));
  for (const { file: importer, specifier: wanted, isSure } of imports) {
    const other = codebase.sourceOf(importer);
    if (!other && !resolver.isUsersRuntime(importer) && (isSure || word.test(texts.of(importer))))
      escapes.push({ at: source, to: 'anyone' });
    const markup = other && wordsInMarkup(other);
    if (markup && wanted && !loadsIn(other).some((load) => specifierOf(load)?.getText().includes(wanted)))
      escapes.push({ at: other, to: 'anyone' });
    for (const load of other ? loadsIn(other) : []) {
      const specifier = specifierOf(load) as ts.Expression;
      const { text, isWhole } = knownPartOf(specifier);
      const isIndirect = wanted === undefined && isWhole && codebase.resolve(text, load).files.includes(file);
      if (!isIndirect && !(wanted === undefined ? mayLoad(specifier, file) : text === wanted)) continue;
      places.push(
        ...(flow.wiringOf(ts.isExportDeclaration(load) ? load.parent : load).inputs.get(specifier) ?? []),
      );
      if (!isSure && !isIndirect) doubts.push(specifier);
    }
  }
  return { places, escapes, doubts };
}
