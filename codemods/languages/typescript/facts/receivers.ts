// What can be told of the receiver of a `writev` that came from out of view.
import { ts } from 'ts-morph';

import { RUNTIME_TYPES } from '../compiler.js';
import type { Flow } from '../flow/flow.js';
import type { Write } from '../flow/stream-values.js';
import type { Property } from '../flow/values.js';
import { listsDependency } from '../modules/manifests.js';
import { ENTRY_SPECIFIERS } from '../names.js';
import { OPTIONS_FIRST } from '../survey.js';
import { isFunction, parametersOf, unwrap } from '../syntax/nodes.js';
import { fileOf } from '../syntax/parse.js';
import { bindingOf } from '../syntax/scopes.js';
import type { Facts } from './facts.js';

/** `fs-extra`, `memfs` and their like, whose `writev` takes a descriptor. */
function isFileSystemModule(receiver: ts.Expression): boolean {
  const declaration = bindingOf(unwrap(receiver))?.declaration;
  const origin = ts.findAncestor(
    declaration,
    (node) => ts.isImportDeclaration(node) || (node === declaration && ts.isVariableDeclaration(node)),
  );
  return /(?:from\s*|=\s*require\()['"][\w:@/-]*fs\b[\w/-]*['"]\)?;?$/.test(origin?.getText() ?? '');
}

const namesOptions = (declaration: ts.Node): boolean =>
  /\(\s*_?(?:opt|flag|mode)/i.test(declaration.getText());

/** Whether the receiver is a stream. The flow cannot say, so its type is asked. */
export function isTypedAsStream(facts: Facts, write: Write): 'yes' | 'perhaps' | 'no' {
  const { call, streamNode } = write;
  if (!streamNode || !ts.isCallExpression(call) || call.arguments.length !== 2) return 'no';
  if (call.arguments.slice(0, 1).some((options) => ts.isArrayLiteralExpression(unwrap(options)))) return 'no';
  if (isFileSystemModule(streamNode)) return 'no';
  const { flow, compiler } = facts;
  const { type } = compiler.typeOf(streamNode);
  const declarations = type.getNonNullableType().getProperty('writev')?.declarations ?? [];
  const { resolver, imports } = flow.sources.reach;
  const isRuntime = (node: ts.Node): boolean => {
    const { fileName } = node.getSourceFile();
    return (
      (fileName.startsWith(RUNTIME_TYPES) && !fileName.includes('/fdio/')) ||
      resolver.isUsersRuntime(fileOf(node))
    );
  };
  if (declarations.some(isRuntime)) return 'yes';
  if (declarations.some(({ parent }) => ts.isClassLike(parent))) return 'no';
  const isUntypedCaller = declarations.length === 0 && imports.runtimeImporters.has(fileOf(call));
  const passesConstant = flow.valuesIn(write.options).some(({ kind }) => kind === 'constant');
  const passesVectors = call.arguments
    .slice(1)
    .some((vectors) => ts.isArrayLiteralExpression(unwrap(vectors)));
  if (isUntypedCaller && (passesConstant || passesVectors)) return 'perhaps';
  if (!passesConstant) {
    // Options from data are weak evidence, so they count only in a package that itself depends on the runtime.
    const isInDependent =
      isUntypedCaller || listsDependency(resolver.manifests.packageOf(fileOf(call)), ENTRY_SPECIFIERS.main);
    return declarations.length === 0 && isInDependent && OPTIONS_FIRST.test(call.getText())
      ? 'perhaps'
      : 'no';
  }
  const hasLostStream = [...flow.streams.sites.values()].some((site) => flow.escapeOf(site));
  return hasLostStream || (declarations.every(namesOptions) && flow.sources.reach.mayUseRuntime(fileOf(call)))
    ? 'perhaps'
    : 'no';
}

/** A type such as `Readonly<Stream>`, which only a stream can have although the compiler does not take it for one. */
export function isViewOfStream({ compiler }: Facts, receiver: ts.Expression): boolean {
  const mode = compiler.typeOf(receiver).type.getNonNullableType().getProperty('appendMode');
  return mode?.declarations?.some((node) => node.getSourceFile().fileName.startsWith(RUNTIME_TYPES)) ?? false;
}

/** The annotation of the receiver, if it names a type of an installed package, which verification cannot read. */
export function installedTypeOf(flow: Flow, receiver: ts.Expression): string | undefined {
  const inner = unwrap(receiver);
  const declarations = flow.world.heap.loadsAt.get(inner)?.flatMap(({ stores }) => stores) ?? [
    bindingOf(inner)?.declaration,
  ];
  for (const declaration of declarations) {
    const { type } = (declaration ?? {}) as { type?: ts.TypeNode };
    if (!type || !ts.isTypeReferenceNode(type) || type.typeName.getText().endsWith('Stream')) continue;
    const imported = ts.findAncestor(
      bindingOf(type.getFirstToken() ?? type)?.declaration,
      ts.isImportDeclaration,
    );
    const specifier = (imported?.moduleSpecifier as ts.StringLiteral | undefined)?.text;
    if (specifier && flow.sources.resolve(specifier, type).kind === 'external') return type.getText();
  }
  return undefined;
}

/** Node's own `writev` functions, and wrappers that settle the options themselves, take something else first. */
function mayTakeOptions({ cell }: Property): boolean {
  return cell.values.some((value) => {
    const first =
      value.kind === 'instance' && isFunction(value.node) ? parametersOf(value.node)[0] : undefined;
    return !first || !/^_?(?:fd|chunk|buf|vec|iov|data)/.test(first.name.getText());
  });
}

/** An object in view with a `writev` of its own that got out of view, and so may be any unknown receiver. */
export function escapedLookalike(flow: Flow): ts.Node | undefined {
  const isLookalike = (property: Property): boolean =>
    property.name === 'writev' &&
    property.owner.role !== 'module' &&
    mayTakeOptions(property) &&
    flow.escapeOf(property.owner) !== undefined;
  for (const [node, properties] of flow.world.heap.storesAt) if (properties.some(isLookalike)) return node;
  return undefined;
}
