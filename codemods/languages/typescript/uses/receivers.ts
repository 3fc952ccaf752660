// What can be told of the receiver of a `writev` that came from out of view.
import { ts } from '../syntax/ts.js';

import type { Facts } from '../facts/facts.js';
import { ownerTrail } from '../flow/accesses.js';
import { calleesAt, declarationsAt, membersGivenBy } from '../flow/lookups.js';
import { isCreation } from '../flow/runtime.js';
import type { Write } from '../flow/streams.js';
import { isImported, isThing, isUnknown } from '../flow/values.js';
import { RUNTIME_TYPES } from '../modules/built-in-types.js';
import { dependenciesOf } from '../modules/packages.js';
import { PACKAGE } from '../names.js';
import { filesWith } from '../search/clues.js';
import { OPTIONS_FIRST } from '../search/signs.js';
import { knownPartOf, loadsIn, specifierOf } from '../syntax/loads.js';
import { callOf, isAccess, isFunction, parametersOf, unwrap } from '../syntax/nodes.js';
import { occurrencesIn } from '../syntax/occurrences.js';
import { fileOf } from '../syntax/parse.js';

const namesOptions = (declaration: ts.Node): boolean =>
  /\(\s*_?(?:opt|flag|mode)/i.test(declaration.getText());
const isList = (node: ts.Expression | undefined): boolean =>
  node !== undefined && ts.isArrayLiteralExpression(unwrap(node));

/** Every call in the project that creates a stream under the runtime's own names. */
export function creationSites({ flow }: Facts): ts.Node[] {
  const { project, userModules } = flow.codebase;
  const isRelevant = userModules.length > 0 || filesWith(project, 'namesPackage').length > 0;
  const words = isRelevant
    ? [...flow.occurrences('create', /\bStream\b|zircon-stream/), ...flow.occurrences('zx_stream_create')]
    : [];
  const calls = words.flatMap((word) => callOf(isAccess(word.parent) ? word.parent : word) ?? []);
  return calls.filter((call) => flow.solver.attempt(500, () => calleesAt(flow, call).some(isCreation)));
}

/** A `Readonly<Stream>`, or a stream under a cast: it can only be one, though the compiler does not take it for one. */
export function isViewOfStream({ compiler }: Facts, receiver: ts.Expression): boolean {
  const modesOf = (node: ts.Expression): ts.Node[] =>
    compiler.typeOf(node).getNonNullableType().getProperty('appendMode')?.declarations ?? [];
  const modes = [receiver, unwrap(receiver)].flatMap(modesOf);
  return modes.some((node) => node.getSourceFile().fileName.startsWith(RUNTIME_TYPES));
}

export class Receivers {
  readonly #facts: Facts;
  #hasLostStream?: boolean;
  #lookalike?: { node?: ts.Node };

  constructor(facts: Facts) {
    this.#facts = facts;
  }

  /** A call with buffers first, or on a module such as `fs-extra`, whose `writev` takes a descriptor. */
  isWritevOfNode({ streamNode, optionsNode }: Write): boolean {
    const { flow } = this.#facts;
    if (isList(optionsNode)) return true;
    const isFileSystem = (): boolean =>
      flow
        .valuesOf(streamNode as ts.Node)
        .some((value) => isUnknown(value) && isImported(value) && /fs\b/.test(value.module ?? ''));
    return streamNode !== undefined && flow.solver.attempt(50, isFileSystem) === true;
  }

  /** Whether the receiver is a stream. The flow cannot say, so its type is asked. */
  isTypedAsStream(write: Write): 'yes' | 'perhaps' | 'no' {
    const { call, streamNode } = write;
    if (!streamNode || !ts.isCallExpression(call) || call.arguments.length !== 2) return 'no';
    const { flow, compiler, streams } = this.#facts;
    const { resolver, packages } = flow.codebase;
    const declarations =
      compiler.typeOf(streamNode).getNonNullableType().getProperty('writev')?.declarations ?? [];
    const isRuntime = (node: ts.Node): boolean => {
      const { fileName } = node.getSourceFile();
      return (
        (fileName.startsWith(RUNTIME_TYPES) && !fileName.includes('/fdio/')) ||
        resolver.isUsersRuntime(fileOf(node))
      );
    };
    if (declarations.some(isRuntime)) return 'yes';
    if (declarations.some(({ parent }) => ts.isClassLike(parent))) return 'no';
    const loadsRuntime = (load: ts.Node): boolean =>
      flow.codebase.resolve(knownPartOf(specifierOf(load) ?? call).text, load).runtime !== undefined;
    const isUntypedCaller = declarations.length === 0 && loadsIn(call.getSourceFile()).some(loadsRuntime);
    const passesConstant = write.options().some(({ kind }) => kind === 'constant');
    if (isUntypedCaller && (passesConstant || isList(call.arguments[1]))) return 'perhaps';
    if (!passesConstant) {
      // Options from data are weak evidence, so they count only in a package that itself depends on the runtime.
      const isInDependent = isUntypedCaller || PACKAGE in dependenciesOf(packages.of(fileOf(call)));
      return declarations.every(namesOptions) && isInDependent && OPTIONS_FIRST.test(call.getText())
        ? 'perhaps'
        : 'no';
    }
    this.#hasLostStream ??= creationSites(this.#facts).some(
      (site) => streams.lifeOfSite(site).escapes.length > 0,
    );
    return this.#hasLostStream ||
      (declarations.every(namesOptions) && packages.dependsOn(fileOf(call), PACKAGE))
      ? 'perhaps'
      : 'no';
  }

  /** The annotation of the receiver, if it names a type of an installed package, which verification cannot read. */
  installedTypeOf({ streamNode }: Write): ts.Node | undefined {
    const { flow } = this.#facts;
    const types = (streamNode ? declarationsAt(flow, unwrap(streamNode)) : []).map(
      (each) => (each as { type?: ts.TypeNode }).type,
    );
    return types.find((type) => {
      if (!type || !ts.isTypeReferenceNode(type) || type.typeName.getText().endsWith('Stream')) return false;
      return flow
        .valuesOf(type.getFirstToken() ?? type)
        .some((value) => isUnknown(value) && Boolean(value.module));
    });
  }

  /**
   * One of the project's objects, such as a fake, that has its own `writev` and escaped, so it may be this
   * receiver.
   */
  lookalikeOf(write: Write): ts.Node | undefined {
    const { flow } = this.#facts;
    const isLookalike = (node: ts.Node): boolean =>
      membersGivenBy(flow, node).some((member) => {
        // Node's own `writev` functions, and wrappers that settle the options themselves, take something else first.
        const takesOptions = flow.valuesIn(member).some((value) => {
          const first = isThing(value) && isFunction(value.node) ? parametersOf(value.node)[0] : undefined;
          return (
            value.kind !== 'unknown' &&
            (!first || !/^_?(?:fd|chunk|buf|vec|iov|data)/.test(first.name.getText()))
          );
        });
        return member.owner.form !== 'module' && takesOptions && ownerTrail(flow, member).escapes.length > 0;
      });
    const sources = (): ts.SourceFile[] => flow.parse(filesWith(flow.codebase.project, 'mayTouchMode'));
    this.#lookalike ??= {
      node: sources()
        .flatMap((source) => occurrencesIn(source, 'writev'))
        .map(({ parent }) => parent)
        .find(isLookalike),
    };
    return this.#lookalike.node && this.isTypedAsStream(write) !== 'yes' ? this.#lookalike.node : undefined;
  }
}
