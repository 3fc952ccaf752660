import { posix } from 'node:path';

import { ts } from 'ts-morph';

import { allOf, closure, remember } from '../../../model/collections.js';
import type { Flow } from '../flow/flow.js';
import { RuntimeNamespace } from '../flow/runtime-exports.js';
import { isNullish, type Value } from '../flow/values.js';
import { isRelative, type RuntimeModule } from '../modules/resolver.js';
import { ENTRY_SPECIFIERS } from '../names.js';
import { contains } from '../syntax/nodes.js';
import { fileOf, parseFile } from '../syntax/parse.js';

export const HELPER = 'writevAppending';

const offered = new WeakMap<RuntimeModule, Map<string, boolean>>();

/** Whether `module` exports one of the names that came with append mode. */
export function moduleOffers(flow: Flow, module: RuntimeModule, name: string): boolean {
  if (!module.isUsersOwn) return module.entry !== 'legacy';
  return remember(
    remember(offered, module, () => new Map()),
    name,
    () => {
      const source =
        module.file === undefined ? undefined : parseFile(flow.sources.reach.project, module.file).source;
      if (source && contains(source, (node) => ts.isIdentifier(node) && node.text === name)) return true;
      if (source && /export \* from ['"]zircon-stream(?:\/transition)?['"]/.test(source.text)) return true;
      // Naming a module promises the names of the syscalls; the helper is this package's own addition.
      return name !== HELPER && (!source || /export \*|module\.exports|export =/.test(source.text));
    },
  );
}

/** Whether the streams of `module` have `appendMode`, which those that a user's module makes itself may lack. */
export function hasModeMember(flow: Flow, { file }: RuntimeModule): boolean {
  const source = file === undefined ? undefined : parseFile(flow.sources.reach.project, file).source;
  const makesOwnStreams =
    /\b(?:class\s+Stream\b|function\s+zx_stream_create\b|zx_stream_create\s*[=:]\s*(?:\(|function\b))/;
  return !source || source.text.includes('appendMode') || !makesOwnStreams.test(source.text);
}

/** The specifier by which `source` can import what `module` has, or would have after change 1. */
export function specifierOf(module: RuntimeModule, source: ts.SourceFile): string {
  if (!module.isUsersOwn) return module.entry === 'legacy' ? ENTRY_SPECIFIERS.transition : module.specifier;
  if (!isRelative(module.specifier) || module.file === undefined) return module.specifier;
  const path = posix
    .relative(posix.dirname(`/${fileOf(source)}`), `/${module.file}`)
    .replace(/(?:\.d)?\.([cm]?)tsx?$/, '.$1js');
  return isRelative(path) ? path : `./${path}`;
}

/** A CommonJS module that replaces its exports leaves the first, empty object behind. */
const isAbandoned = (value: Value): boolean =>
  value.kind === 'instance' &&
  ts.isSourceFile(value.node) &&
  !value.hasParents &&
  value.mixins.values.length === 0 &&
  [...value.properties.values()].every(({ stores }) => stores.length === 0);

/** Whether every one of `modules` is the runtime, or passes on its `name`. */
export function allOffer(
  flow: Flow,
  modules: readonly Value[],
  name: string,
  seen = new Set<Value>(),
): boolean {
  return allOf(
    modules.filter((value) => !isAbandoned(value) && !isNullish(value)),
    (value) => {
      if (value instanceof RuntimeNamespace) return moduleOffers(flow, value.module, name);
      if (value.kind !== 'instance' || seen.has(value)) return false;
      seen.add(value);
      const [own] = value.properties.get(name)?.stores ?? [];
      if (!own)
        return [...value.parents.values, ...value.mixins.values].some((parent) =>
          allOffer(flow, [parent], name, seen),
        );
      const isPassedOn =
        ts.isExportSpecifier(own) && !own.propertyName && !own.isTypeOnly && !own.parent.parent.isTypeOnly;
      return isPassedOn && allOffer(flow, flow.world.nameLists.get(own.parent)?.values ?? [], name, seen);
    },
  );
}

/** The `export { … } from` lists through which `module`, or what it passes on with `export *`, could offer `name`. */
export function listsThatCouldOffer(flow: Flow, module: Value, name: string): ts.NamedExports[] {
  const barrels = closure([module], (value) =>
    value.kind === 'instance' && value.role === 'module' ? value.parents.values : [],
  );
  const sources = [...barrels].flatMap((value) =>
    value.kind === 'instance' && ts.isSourceFile(value.node) ? [value] : [],
  );
  if (sources.some(({ properties }) => properties.get(name)?.stores.length)) return [];
  return sources
    .flatMap(({ node }) => (node as ts.SourceFile).statements.filter(ts.isExportDeclaration))
    .flatMap(({ exportClause, isTypeOnly }) =>
      exportClause && ts.isNamedExports(exportClause) && !isTypeOnly ? [exportClause] : [],
    )
    .filter(
      (list) =>
        list.elements.length > 0 && allOffer(flow, flow.world.nameLists.get(list)?.values ?? [], name),
    );
}
