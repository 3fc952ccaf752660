// Joins calls and functions across files, by name. Overloads and overrides all count as possible targets.
import { memoized, memoizedByName } from '../../../model/collections.js';
import { lastNameOf } from '../../native/syntax/calls.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import {
  classOf,
  type Declaration,
  declarationAt,
  isFunction,
  isMarked,
  nameOf,
  parametersOf,
} from '../syntax/declarations.js';
import { type Source, sourceOf } from '../syntax/source.js';
import { localAt } from '../syntax/variables.js';
import { accessOf } from './classes.js';
import { type Unit, unitAt } from './unit.js';

/** A call of a function, or the making of an object. */
export interface Invocation {
  readonly node: SyntaxNode;
  /** The name of the function or of the class. */
  readonly name: SyntaxNode;
  readonly args: readonly SyntaxNode[];
}

const MAKER = /^(?:make_(?:unique|shared|optional)|MakeRefCounted)$/;

/** The invocation whose arguments are `list`. */
export function invocationOf(list: SyntaxNode | undefined): Invocation | undefined {
  const node = list?.is('argument_list', 'initializer_list') ? list.parent : undefined;
  if (!list || !node) return undefined;
  const type = (node.is('init_declarator') ? node.parent : node)?.child('type');
  const callee = node.is('field_initializer') ? node.parts[0] : (node.child('function') ?? type);
  if (!callee) return undefined;
  const name = lastNameOf(callee);
  const made = MAKER.test(name.text) ? name.parent?.child('arguments')?.parts[0] : undefined;
  return { node, name: made ? lastNameOf(made.child('type') ?? made) : name, args: list.parts };
}

function invocationsNamedBy(name: SyntaxNode): Invocation[] {
  const outer = name.enclosing(
    'call_expression',
    'new_expression',
    'compound_literal_expression',
    'field_initializer',
    'declaration',
  );
  const lists = outer?.parts.map((part) => (part.is('init_declarator') ? part.child('value') : part)) ?? [];
  return lists.flatMap((list) => invocationOf(list) ?? []).filter((each) => each.name === name);
}

interface Family {
  /** The functions of that name that the unit can see, defined or only declared. */
  readonly declared: readonly Declaration[];
  /** The files that can call or define one of them. */
  readonly files: readonly Source[];
  /** The definitions in those files. */
  readonly definitions: readonly SyntaxNode[];
}

export function functionsNamed(unit: Unit, name: string): readonly Declaration[] {
  return unit.declarationsOf(name).filter(isFunction);
}

const familyOf = memoizedByName((unit: Unit, name): Family => {
  const declared = functionsNamed(unit, name);

  const isOwn = declared.every((each) => sourceOf(each.name) === unit.source) && unit.isPrivate(declared);
  // Any file may declare a free function for itself, but a method needs its class.
  const headers = new Set(
    declared.map((each) => (classOf(each.name) === undefined ? undefined : sourceOf(each.name))),
  );
  const files = isOwn
    ? [unit.source]
    : [...new Set([...headers].flatMap((header) => unit.sources.naming(name, header)))];
  const definitions = files
    .flatMap((source) => source.nodesNamed(name))
    .flatMap((node) => declarationAt(node)?.owner ?? [])
    .filter((owner) => owner.child('body'));
  return { declared, files, definitions };
});

const realParametersOf = (callable: SyntaxNode): SyntaxNode[] =>
  parametersOf(callable).filter(({ text }) => text !== 'void');

export function takes(callable: SyntaxNode, count: number): boolean {
  const parameters = realParametersOf(callable);
  return count <= parameters.length && parameters.slice(count).every((each) => each.child('default_value'));
}

/**
 * The definitions that `invocation` may run, among those that `isCandidate` accepts. Undefined if there is none, or
 * if one that is declared is defined out of view.
 */
export function definitionsFor(
  { name, args }: Invocation,
  isCandidate: (callable: SyntaxNode) => boolean,
): SyntaxNode[] | undefined {
  if (localAt(name) || unitAt(name).macrosNamed(name.text).length > 0) return undefined;
  const wanted = functionsNamed(unitAt(name), name.text).filter(
    ({ owner }) => takes(owner, args.length) && isCandidate(owner),
  );
  if (wanted.length === 0) return undefined;
  const definitions = familyOf(unitAt(name), name.text)
    .definitions.filter(isCandidate)
    .filter((owner) => wanted.some((each) => parametersOf(each.owner).length === parametersOf(owner).length));
  const classes = new Set(definitions.map((definition) => classOf(nameOf(definition) ?? definition)));
  const isDefined = (each: Declaration): boolean =>
    /=\s*(?:0|delete)\s*;$/.test(each.owner.text) || classes.has(classOf(each.name));
  return definitions.length > 0 && wanted.every(isDefined) ? definitions : undefined;
}

export interface Callers {
  readonly calls: readonly Invocation[];
  /** Code out of view may call it too. */
  readonly isOpen: boolean;
}

/** The calls that may run the function that `definition` defines. */
export const callersOf = memoized((definition: SyntaxNode): Callers => {
  const name = definition.is('function_definition') ? nameOf(definition) : undefined;
  if (!name) return { calls: [], isOpen: true };
  const unit = unitAt(definition);
  const { declared, files } = familyOf(unit, name.text);
  const { length } = realParametersOf(definition);
  const own = declared.filter(
    (each) => classOf(each.name) === classOf(name) && realParametersOf(each.owner).length === length,
  );
  const isConstructor = classOf(name) === name.text;
  const calls: Invocation[] = [];
  let isOpen = isOffered(definition) || (isInProgram(definition) && files.length > 1);
  for (const source of files) {
    isOpen ||= source.allTokens().named(name.text).length !== source.nodesNamed(name.text).length;
    for (const node of source.nodesNamed(name.text)) {
      // A getter called `stream` is not the type `zx::stream`.
      const isType = !isConstructor && /\bzx::$/.test(source.tokens().before(node.start));
      if (declarationAt(node) || localAt(node) || isType) continue;
      const invocations = invocationsNamedBy(node);
      calls.push(...invocations.filter(({ args }) => own.some(({ owner }) => takes(owner, args.length))));
      isOpen ||=
        !source.isSound(node) || (invocations.length === 0 && (!isConstructor || mayConstructUnseen(node)));
    }
  }
  return { calls, isOpen };
});

/** Whether the function that `definition` defines is there for code out of view to call.  */
export function isOffered(definition: SyntaxNode): boolean {
  const name = nameOf(definition) ?? definition;
  const unit = unitAt(definition);
  const own = functionsNamed(unit, name.text).filter((each) => classOf(each.name) === classOf(name));
  const inClass = own.filter((each) => each.name.enclosing('field_declaration_list'));
  const isVirtual = ({ owner }: Declaration): boolean =>
    isMarked(owner, 'virtual') || /\b(?:override|final)\b/.test(owner.child('declarator')?.text ?? '');
  const isReachable = (each: Declaration): boolean =>
    accessOf(each.name) !== 'private' && unit.sources.isIncluded(sourceOf(each.name));
  if (inClass.length > 0) return inClass.some(isVirtual) || inClass.some(isReachable);
  return (
    own.some((each) => sourceOf(each.name) !== unit.source) ||
    !(unit.isPrivate(own) || isInProgram(definition))
  );
}

/** A free function in the file of `main` is not offered to anyone, unless another file names it. */
const isInProgram = (definition: SyntaxNode): boolean =>
  classOf(nameOf(definition) ?? definition) === undefined &&
  sourceOf(definition)
    .nodesNamed('main')
    .some((node) => declarationAt(node)?.owner.child('body'));

/** A container, a field or a braced result makes an object with no call that names its class. */
function mayConstructUnseen(type: SyntaxNode): boolean {
  const template = type.enclosing('template_argument_list')?.parent;
  if (template) return !/(?:_ptr|Ptr|result|status|_cast)$/.test(lastNameOf(template).text);
  const owner = type.enclosing(
    'field_declaration',
    'declaration',
    'function_definition',
    'alias_declaration',
    'type_definition',
    'using_declaration',
    'parameter_declaration',
  );
  if (
    !owner ||
    type.is('namespace_identifier') ||
    type.parent?.is('destructor_name') ||
    owner.is('parameter_declaration')
  )
    return false;
  if (owner.is('function_definition'))
    return type.within(owner)?.role === 'type' && /\breturn\s*\{/.test(owner.text);
  const declarator = owner.child('declarator');
  if (owner.is('field_declaration')) return declarator?.is('field_identifier', 'array_declarator') === true;
  // `Log log(stream);` parses as a prototype.
  return (
    !owner.is('declaration') ||
    (declarator?.is('function_declarator', 'array_declarator') === true &&
      !!owner.enclosing('compound_statement'))
  );
}
