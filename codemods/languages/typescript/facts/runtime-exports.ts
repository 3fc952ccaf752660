import { posix } from 'node:path';

import { ts } from '../syntax/ts.js';

import { allOf, closure, remember } from '../../../model/collections.js';
import { definitionsOf } from '../flow/accesses.js';
import { type Flow, memberOf } from '../flow/flow.js';
import { holdersOfList } from '../flow/lookups.js';
import { isNullish, isThing, type Value, type Values } from '../flow/values.js';
import { COPY } from '../flow/wiring.js';
import type { RuntimeModule } from '../modules/resolver.js';
import { HELPER, specifierOfEntry } from '../names.js';
import { isRelative } from '../search/import-text.js';
import { contains } from '../syntax/nodes.js';
import { fileOf, parseFile } from '../syntax/parse.js';

const offered = new WeakMap<RuntimeModule, Map<string, boolean>>();

/** Whether `module` exports one of the names that came with append mode. */
export function moduleOffers(flow: Flow, module: RuntimeModule, name: string): boolean {
  if (!module.isUsersOwn) return module.entry !== 'legacy';
  return remember(
    remember(offered, module, () => new Map()),
    name,
    () => {
      const source =
        module.file === undefined ? undefined : parseFile(flow.codebase.project, module.file).source;
      if (source && contains(source, (node) => ts.isIdentifier(node) && node.text === name)) return true;
      if (source && /export \* from ['"]zircon-stream(?:\/transition)?['"]/.test(source.text)) return true;
      // A `--module` whose exports cannot be listed is taken to have Zircon's names, but not this package's
      // helper.
      return name !== HELPER && (!source || /export \*|module\.exports|export =/.test(source.text));
    },
  );
}

/** Whether the streams of `module` have `appendMode`, which those that a user's module makes itself may lack. */
export function hasModeMember(flow: Flow, { file }: RuntimeModule): boolean {
  const source = file === undefined ? undefined : parseFile(flow.codebase.project, file).source;
  const makesOwnStreams =
    /\b(?:class\s+Stream\b|function\s+zx_stream_create\b|zx_stream_create\s*[=:]\s*(?:\(|function\b))/;
  return !source || source.text.includes('appendMode') || !makesOwnStreams.test(source.text);
}

/** The specifier by which `source` can import what `module` has, or would have after change 1. */
export function specifierFor(module: RuntimeModule, source: ts.SourceFile): string {
  if (!module.isUsersOwn)
    return module.entry === 'legacy' ? specifierOfEntry('transition', module.specifier) : module.specifier;
  if (!isRelative(module.specifier) || module.file === undefined) return module.specifier;
  const path = posix
    .relative(posix.dirname(`/${fileOf(source)}`), `/${module.file}`)
    .replace(/(?:\.d)?\.([cm]?)tsx?$/, '.$1js');
  return isRelative(path) ? path : `./${path}`;
}

/** Whether reading `name` from any of `modules` gives the runtime's own, as a value and not only as a type. */
export function allOffer(flow: Flow, modules: Values, name: string, at: ts.Node): boolean {
  const present = modules.filter((value) => !isNullish(value));
  const isTypeOnly = (node: ts.Node): boolean =>
    ts.isExportSpecifier(node) && (node.isTypeOnly || node.parent.parent.isTypeOnly);
  const isHidden = (module: Value): boolean =>
    isThing(module) && definitionsOf(flow, memberOf(module, name)).some((store) => isTypeOnly(store.at));
  return (
    allOf(
      flow.load(present, name, at),
      (value) =>
        value.kind === 'runtime' &&
        value.name === name &&
        value.module !== undefined &&
        moduleOffers(flow, value.module, name),
    ) && !present.some(isHidden)
  );
}

/** The `export { … } from` lists through which `module`, or what it passes on with `export *`, could offer `name`. */
export function listsThatCouldOffer(flow: Flow, module: Value, name: string, at: ts.Node): ts.NamedExports[] {
  if (flow.load([module], name, at).length > 0) return [];
  const barrels = closure([module], (value) =>
    isThing(value)
      ? definitionsOf(flow, memberOf(value, name)).flatMap((store) =>
          store.key === COPY ? flow.valuesOf(store.value) : [],
        )
      : [],
  );
  return [...barrels]
    .flatMap((value) =>
      isThing(value) && ts.isSourceFile(value.node)
        ? value.node.statements.filter(ts.isExportDeclaration)
        : [],
    )
    .flatMap(({ exportClause, isTypeOnly }) =>
      exportClause && ts.isNamedExports(exportClause) && !isTypeOnly ? [exportClause] : [],
    )
    .filter((list) => allOffer(flow, holdersOfList(flow, list), name, list));
}
