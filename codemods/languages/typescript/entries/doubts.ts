// What may still hand the option to a stream when no use is left in view. Each of these refuses change 3.
import type { PlannedFinding } from '../../../model/plan.js';
import { helpFor, type Reason } from '../../../model/reasons.js';
import type { Facts } from '../facts/facts.js';
import { appendsOf } from '../facts/options.js';
import type { Escape } from '../flow/flow.js';
import type { Codebase } from '../modules/codebase.js';
import { installedCallerIn, needsRuntime } from '../modules/installed.js';
import { mocksLeftBehind } from '../modules/mocks.js';
import { dependenciesOf, packageNameOf } from '../modules/packages.js';
import { isScriptFile, OPTION, PACKAGE } from '../names.js';
import { filesWith, OLD_ENTRY, OPTION_NAME } from '../search/clues.js';
import { callOf, unwrap, visit } from '../syntax/nodes.js';
import { fileOf } from '../syntax/parse.js';
import { ts } from '../syntax/ts.js';
import { creationSites } from '../uses/receivers.js';

function doubtAt(at: ts.Node, message: string, reason: Reason = 'may-pass-option'): PlannedFinding {
  const start = at.getStart();
  const end = ts.isSourceFile(at) ? start : at.end;
  return { file: fileOf(at), start, end, status: 'manual', reason, message, help: helpFor(reason) };
}

/** `moved` holds the starts of the specifiers that change 3 moves. A sentence that names the option is no code. */
function sourceInStrings(source: ts.SourceFile, moved: ReadonlySet<number>): PlannedFinding[] {
  const doubts: PlannedFinding[] = [];
  visit(source, (node) => {
    if (!ts.isStringLiteralLike(node) && !ts.isTemplateExpression(node)) return true;
    const text = node.getText();
    const name = text.match(OPTION_NAME)?.[0] ?? text.match(OLD_ENTRY)?.[0];
    const isCode = /writev\s*\(|\b(?:import|require)\s*[({*]|\bfrom\s*\\?['"]/.test(text) || !/\s/.test(text);
    const isKey = (node.parent as ts.NamedDeclaration).name === node && name === OPTION;
    if (name && isCode && !isKey && !moved.has(node.getStart() + 1))
      doubts.push(doubtAt(node, `This string names ${name}, and may be run or loaded.`));
    return false;
  });
  return doubts;
}

/** Why the installed code that gets a stream at `escape` may pass the option. */
function installedCaller(codebase: Codebase, { at, module }: Escape): string | undefined {
  const { packages } = codebase;
  const owner = packages.of(fileOf(at));
  const isNamed = module !== undefined && module !== '' && !module.startsWith('node:');
  // What is emitted, thrown or left in a global may get to any dependency that knows the runtime.
  const names = isNamed ? [packageNameOf(module)] : Object.keys(dependenciesOf(owner));
  for (const name of names.filter((each) => each !== PACKAGE)) {
    const found = packages.installed(name, owner?.folder ?? '.');
    if (!found && isNamed) return `${name} is given a stream here, and is not installed to be searched.`;
    if (!found || codebase.resolver.disk.has(`${found.folder}/package.json`)) continue;
    const subpath = isNamed ? module.slice(name.length + 1) : undefined;
    const file = isNamed || needsRuntime(found) ? installedCallerIn(codebase, found, subpath) : undefined;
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
  if (escape.to !== 'users') return installedCaller(codebase, escape);
  return absent && `${absent} is not checked out, and may write to a stream that it gets from here.`;
}

export function doubtsOfRemoval(
  facts: Facts,
  moved: ReadonlyMap<string, ReadonlySet<number>>,
): PlannedFinding[] {
  const { flow, streams, isEditable } = facts;
  const { codebase } = flow;
  const { project } = codebase;
  const naming = flow.parse([...filesWith(project, 'namesOption'), ...filesWith(project, 'namesOldEntry')]);
  const escapes = creationSites(facts).flatMap((site) => streams.lifeOfSite(site).escapes);
  const byPlace = new Map<ts.Node, string | undefined>();
  for (const escape of escapes) byPlace.set(escape.at, byPlace.get(escape.at) ?? doubtAbout(facts, escape));
  return [
    ...naming.flatMap((source) => {
      const own = moved.get(fileOf(source)) ?? new Set();
      const isLeftOut = (doubt: PlannedFinding): boolean =>
        !isEditable(doubt.file) && !source.text.slice(doubt.start, doubt.end).includes(OPTION);
      return sourceInStrings(source, own).filter((doubt) => !isLeftOut(doubt));
    }),
    ...[...byPlace].flatMap(([at, message]) => (message === undefined ? [] : [doubtAt(at, message)])),
    ...flow
      .parse(mocksLeftBehind(codebase, 'main'))
      .map((source) => doubtAt(source, 'This mock would no longer apply at its path.', 'mocked-runtime')),
  ];
}
