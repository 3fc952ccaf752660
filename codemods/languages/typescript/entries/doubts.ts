// What may still hand the option to a stream when no use is left in view. Each of these refuses change 3.
import { posix } from 'node:path';

import type { PlannedFinding } from '../../../model/plan.js';
import { helpFor, type Reason } from '../../../model/reasons.js';
import type { Facts } from '../facts/facts.js';
import { appendsOf } from '../facts/options.js';
import { ownerTrail } from '../flow/accesses.js';
import type { Escape } from '../flow/flow.js';
import type { Codebase } from '../modules/codebase.js';
import { installedCallerIn, needsRuntime } from '../modules/installed.js';
import { mockFilesLeftBehind, mocksOf } from '../modules/mocks.js';
import { dependenciesOf, type Package, packageNameOf } from '../modules/packages.js';
import { entryOf, isScriptFile, OPTION, PACKAGE } from '../names.js';
import { filesWith, OLD_ENTRY, OPTION_NAME } from '../search/clues.js';
import { OPTIONS_FIRST } from '../search/signs.js';
import { importTextOf, isRelative } from '../search/import-text.js';
import { BARE_OPTION } from '../search/unparsed.js';
import { knownPartOf, loadsIn, specifierOf } from '../syntax/loads.js';
import { callOf, contains, nameIn, unwrap, visit } from '../syntax/nodes.js';
import { fileOf } from '../syntax/parse.js';
import { bindingOf, fixedInitializer } from '../syntax/scopes.js';
import { ts } from '../syntax/ts.js';
import { creationSites } from '../uses/receivers.js';

function doubtAt(at: ts.Node, message: string, reason: Reason = 'may-pass-option'): PlannedFinding {
  const start = at.getStart();
  const end = ts.isSourceFile(at) ? start : at.end;
  return { file: fileOf(at), start, end, status: 'manual', reason, message, help: helpFor(reason) };
}

/** A sentence that names the option is no code, and a module's name alone is none unless it is the key of a mapping. */
function sourceInStrings(source: ts.SourceFile): PlannedFinding[] {
  const runsCode = contains(source, (node) => sourceEvaluatedBy(node) !== undefined);
  const signs = [OPTION_NAME, BARE_OPTION, ...(runsCode ? [OPTIONS_FIRST] : [])];
  const doubts: PlannedFinding[] = [];
  visit(source, (node) => {
    if (
      !ts.isStringLiteralLike(node) &&
      !ts.isTemplateExpression(node) &&
      !ts.isRegularExpressionLiteral(node)
    )
      return true;
    const text = node.getText();
    const isKey = (node.parent as ts.NamedDeclaration).name === node;
    const isCode = /writev\s*\(|\b(?:import|require)\s*[({*]|\bfrom\s*\\?['"]/.test(text);
    const isName = text.slice(1, -1) === OPTION && !isKey && !source.text.includes('no-restricted-');
    const namesEntry = text.search(OLD_ENTRY) >= 0;
    if (isName || (isCode && signs.some((sign) => text.search(sign) >= 0)))
      doubts.push(doubtAt(node, 'This string has the option in it, and may be run or looked up.'));
    else if (
      namesEntry &&
      (isCode || ((isKey || nameIn(node.parent) === 'find') && ts.isPropertyAssignment(node.parent)))
    )
      doubts.push(doubtAt(node, 'This string names an old entry, and would not move with the imports.'));
    return false;
  });
  return doubts;
}

/** The code that `node` runs, if it is an `eval`, a `Function`, a worker with `eval` or a script of `node:vm`. */
function sourceEvaluatedBy(node: ts.Node): ts.Expression | undefined {
  if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return undefined;
  const callee = node.expression.getText();
  const [first, options] = node.arguments ?? [];
  if (/^(?:Async)?Function$/.test(callee)) return node.arguments?.at(-1);
  const isWorker = callee.endsWith('Worker') && /\beval\b/.test(options?.getText() ?? '');
  return isWorker || /^\(?(?:0, ?|globalThis\.)?eval\)?$|^vm\.(?:runIn|Script)|^runIn\w*Context$/.test(callee)
    ? first
    : undefined;
}

/** Code that is run beside a stream and is not spelt out here, as when it is read from a file. */
function unseenCodeIn(source: ts.SourceFile): PlannedFinding[] {
  const doubts: PlannedFinding[] = [];
  visit(source, (node) => {
    const code = sourceEvaluatedBy(node);
    const given = code && (fixedInitializer(bindingOf(code)) ?? code);
    if (given && !ts.isStringLiteralLike(given) && !ts.isTemplateExpression(given))
      doubts.push(doubtAt(code, 'This code is made at run time, and may be given a stream.'));
  });
  return doubts;
}

/** Test libraries and frameworks, which are given all sorts of things and write to none. */
const BYSTANDER =
  /^(?:chai|sinon|vitest|jest|ava|tape?|uvu|should|expect|debug|p?react|vue|svelte)$|^@(?:jest|vitest|testing-library)\//;

/** Why the installed code that gets a stream, or its owner, at `escape` may pass the option. */
function installedCaller(
  codebase: Codebase,
  { at, module = '' }: Escape,
  hasStream: boolean,
): string | undefined {
  const { packages, resolver, texts } = codebase;
  const owner = packages.of(fileOf(at));
  const locate = (name: string): Package | undefined => packages.installed(name, owner?.folder ?? '.');
  const taker = module.startsWith('node:') ? '' : packageNameOf(module);
  if (BYSTANDER.test(taker)) return undefined;
  if (taker !== '' && hasStream && !locate(taker))
    return `${taker} is given a stream here, and is not installed to be searched.`;
  // A file that git ignores, such as a vendored copy, is searched like a package.
  const specifiers = [...importTextOf(texts.of(fileOf(at))).specifiers];
  for (const main of specifiers.filter(
    (each) => isRelative(each) && codebase.resolve(each, at).other === 'unresolved',
  )) {
    const file = installedCallerIn(
      codebase,
      { folder: posix.dirname(fileOf(at)), manifest: { main } },
      { hasStream: false },
    );
    if (file !== undefined && !resolver.disk.has(file))
      return `${file} may get a stream here, and passes the option.`;
  }
  // It may be passed on, to what the same file loads or to any dependency that knows the runtime.
  const loaded = specifiers.filter((each) => !isRelative(each));
  const knowing = Object.keys(dependenciesOf(owner)).filter((name) => needsRuntime(locate(name)));
  for (const specifier of new Set([...(taker === '' ? [] : [module]), ...loaded, ...knowing])) {
    const name = packageNameOf(specifier);
    const found = name === PACKAGE || BYSTANDER.test(name) ? undefined : locate(name);
    if (!found || resolver.disk.has(`${found.folder}/package.json`)) continue;
    const handover = { subpath: specifier.slice(name.length + 1), hasStream: hasStream && name === taker };
    const file = installedCallerIn(codebase, found, handover);
    if (file !== undefined)
      return `${name} may get a stream here, and ${file.replace(/.*node_modules\//, '')} passes the option.`;
  }
  return undefined;
}

/** `stream[name](options, …)` and `runtime[name](stream, options, …)`, as a replay of recorded calls makes. */
function isComputedWrite({ flow }: Facts, at: ts.Node): boolean {
  const isMember = ts.isElementAccessExpression(at);
  const call = isMember ? callOf(at) : ts.isCallExpression(at) ? at : undefined;
  if (!call) return isMember;
  const callee = unwrap(call.expression);
  if (!ts.isElementAccessExpression(callee)) return false;
  if (!isMember && !flow.valuesOf(callee.expression).some(({ kind }) => kind === 'runtime')) return false;
  const options = call.arguments[isMember ? 0 : 1];
  return options !== undefined && appendsOf(flow.valuesOf(options)) !== 'never';
}

function doubtAbout(facts: Facts, escape: Escape): string | undefined {
  const { codebase } = facts.flow;
  if (isComputedWrite(facts, escape.at))
    return 'This computed call may be a writev whose options come from data.';
  const absent = codebase.project.absentFiles.find((file) => file.endsWith('/') || isScriptFile(file));
  if (escape.module === 'node:vm') return 'A stream is given to code that is evaluated here.';
  if (escape.to !== 'users') return installedCaller(codebase, escape, true);
  return absent && `${absent} is not checked out, and may write to a stream that it gets from here.`;
}

/** Where the runtime itself, which `file` loads, is handed to other code. */
function escapesOfRuntime({ flow }: Facts, file: string): Escape[] {
  return flow
    .parse([file])
    .flatMap(loadsIn)
    .flatMap((load) => {
      const specifier = specifierOf(load) as ts.Expression;
      const isRuntime = !ts.isExportDeclaration(load) && entryOf(knownPartOf(specifier).text) !== undefined;
      const places = isRuntime ? (flow.wiringOf(load).inputs.get(specifier) ?? []) : [];
      return places.flatMap((place) => flow.trailOf(place).escapes);
    });
}

/** `moved` are the files whose imports change 3 moves. */
export function doubtsOfRemoval(facts: Facts, moved: readonly string[]): PlannedFinding[] {
  const { flow, streams } = facts;
  const { codebase } = flow;
  const lives = creationSites(facts).map((site) => streams.lifeOfSite(site));
  const members = lives.flatMap((life) => [...life.members]).filter(({ name }) => !name.startsWith('#'));
  // A package that is given a stream's owner, or the runtime, counts only if it is seen to pass the option.
  const indirect = [
    ...members.flatMap((member) => ownerTrail(flow, member).escapes),
    ...moved.flatMap((file) => escapesOfRuntime(facts, file)),
  ].filter(({ module }) => module);
  const byPlace = new Map<ts.Node, string | undefined>();
  for (const escape of lives.flatMap(({ escapes }) => escapes))
    byPlace.set(escape.at, byPlace.get(escape.at) ?? doubtAbout(facts, escape));
  for (const escape of indirect)
    byPlace.set(escape.at, byPlace.get(escape.at) ?? installedCaller(codebase, escape, false));
  const handing = new Set(
    lives
      .flatMap(({ escapes, events }) => [...escapes, ...events.filter(({ kind }) => kind === 'shares')])
      .map(({ at }) => at.getSourceFile()),
  );
  const clues = ['namesOption', 'namesOldEntry', 'hasDoubtfulWrite'] as const;
  return [
    ...flow.parse(clues.flatMap((clue) => filesWith(codebase.project, clue))).flatMap(sourceInStrings),
    ...[...handing].flatMap(unseenCodeIn),
    ...mocksOf(codebase).flatMap(({ at, leftBehind }) =>
      leftBehind && !ts.isSourceFile(at) ? doubtAt(at, leftBehind, 'mocked-runtime') : [],
    ),
    ...[...byPlace].flatMap(([at, message]) => (message === undefined ? [] : [doubtAt(at, message)])),
    ...flow
      .parse(mockFilesLeftBehind(codebase, 'main'))
      .map((source) =>
        doubtAt(
          source,
          `This mock must first be copied to ${fileOf(source).replace(/\/\w+(?=\.\w+$)/, '')}.`,
          'mocked-runtime',
        ),
      ),
  ];
}
