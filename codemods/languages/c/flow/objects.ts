// What can be done to a member without naming it, by doing it to the whole object.
import { groupBy, memoized, memoizedWithCycles } from '../../../model/collections.js';
import { callTaking, lastNameOf } from '../../native/syntax/calls.js';
import { SyntaxNode } from '../../native/syntax/node.js';
import { wordsIn } from '../../native/syntax/tokens.js';
import { invocationOf } from '../modules/calls.js';
import {
  accessOf,
  basesOf,
  type Class,
  classAround,
  classNamedBy,
  isPolymorphic,
  namesOf,
} from '../modules/classes.js';
import { type Member, memberAt, memberOf } from '../modules/members.js';
import { mentionsOf } from '../modules/mentions.js';
import { unitAt } from '../modules/unit.js';
import {
  type Declaration,
  declarationAt,
  isFunction,
  isMarked,
  nameOf,
  signatureOf,
} from '../syntax/declarations.js';
import { Source, sourceOf } from '../syntax/source.js';
import { localAt } from '../syntax/variables.js';
import { innermostCarrier, isEmpty, isStreamType } from './stream-calls.js';

/** The places that name `type`, or an alias of it, in the files that can see it. */
const mentionsOfType = memoized((type: Class): SyntaxNode[] => {
  const source = sourceOf(type);
  const aliases = namesOf(type)
    .flatMap((name) => source.nodesNamed(name))
    .flatMap((node) => node.enclosing('type_definition')?.child('declarator')?.text ?? []);
  return [...new Set([...namesOf(type), ...aliases])]
    .flatMap((name) =>
      unitAt(type)
        .sources.naming(name, source)
        .flatMap((each) => each.nodesNamed(name)),
    )
    .filter((mention) => (classNamedBy(mention) ?? type) === type);
});

const DECLARERS = [
  'declaration',
  'field_declaration',
  'parameter_declaration',
  'function_definition',
  'for_range_loop',
];

/** The variables, fields and functions whose type names `type`. */
const declaredWith = memoized((type: Class): Declaration[] =>
  [type, ...mentionsOfType(type)].flatMap((mention) => {
    const owner = mention.enclosing(...DECLARERS);
    if (!owner || mention.within(owner)?.role !== 'type') return [];
    return owner.children
      .filter(({ role }) => role === 'declarator')
      .flatMap((declarator) => declarator.descendants())
      .flatMap((node) => (node.children.length === 0 && declarationAt(node)) || [])
      .filter((declaration) => declaration.owner === owner);
  }),
);

const isPublicField = ({ owner, declarations: [field] }: Member): boolean =>
  !!owner && accessOf(field.name) === 'public';

/** A place that may reach the public field `member` without being a mention of it. */
export function unnamedUseOf(member: Member): SyntaxNode | undefined {
  const { owner, name } = member;
  return owner && isPublicField(member) ? (bindingOf(owner) ?? loanToTwin(owner, name)) : undefined;
}

/** A function that takes `type` and is defined in another file, which has its own copy of the struct. */
function loanToTwin(type: Class, field: string): SyntaxNode | undefined {
  const unit = unitAt(type);
  const tag = type.child('name')?.text;
  if (tag === undefined || unit.sources.isIncluded(unit.source)) return undefined;
  const twin = new RegExp(String.raw`\bstruct\s+${tag}\s*\{[^}]*\b${field}\b`);
  return declaredWith(type).find(({ owner }) => {
    const prototype =
      owner.is('parameter_declaration') && owner.enclosing('declaration', 'function_definition');
    const name = prototype && prototype.is('declaration') && nameOf(prototype);
    return (
      name && unit.sources.naming(name.text).some((other) => other !== unit.source && twin.test(other.code))
    );
  })?.name;
}

/** `auto& [stream, size] = log;` */
const bindingOf = memoized((type: Class): SyntaxNode | undefined => {
  const names = new Set([...namesOf(type), ...declaredWith(type).map(({ name }) => name.text)]);
  return unitAt(type)
    .sources.find(/\bauto[\s&]*\[/, sourceOf(type))
    .flatMap((source) => source.nodesNamed('auto').flatMap((word) => word.enclosing(...DECLARERS) ?? []))
    .find((owner) => {
      const head = owner.text.slice(0, (owner.child('body')?.start ?? owner.end) - owner.start);
      return /\bauto[\s&]*\[/.test(head) && wordsIn(head).some((word) => names.has(word));
    });
});

/** The names of the fields of `type` in order, if it has no constructor and so is initialised field by field. */
const fieldsOfAggregate = memoized((type: Class): SyntaxNode[] =>
  (memberOf(type, namesOf(type)[0] ?? '') ? [] : (type.child('body')?.parts ?? []))
    .flatMap((part) =>
      part.is('field_declaration') && !isMarked(part, 'static') && !signatureOf(part) ? part.children : [],
    )
    .filter(({ role }) => role === 'declarator')
    .map((declarator) => declarator.descendants().find((node) => node.is('field_identifier')) ?? declarator),
);

/** The values that `member` gets by its position: `handle` in `Log log = {handle};`. */
export function positionalValuesOf(member: Member): SyntaxNode[] {
  const {
    owner,
    declarations: [{ name }],
  } = member;
  if (!owner || !isPublicField(member)) return [];
  const position = fieldsOfAggregate(owner).indexOf(name) + basesOf(owner).length;
  const itemsOf = (lists: readonly SyntaxNode[]): SyntaxNode[] =>
    lists
      .flatMap((list) => list.parts[position] ?? [])
      .filter((item) => !item.is('initializer_pair') && !isEmpty(item));
  const typed = itemsOf(mentionsOfType(owner).flatMap(listsAfter));
  return [...new Set([...typed, ...itemsOf(untypedListsFor(owner)).filter(namesStream)])];
}

/** The braced lists that do not say their type, and so may be of `type`: `{handle}` in `Put({handle})`. */
function untypedListsFor(type: Class): SyntaxNode[] {
  const fields = new Set(declaredWith(type).map(({ name }) => name.text));
  const isUntyped = (list: SyntaxNode): boolean =>
    list.parent?.is('field_initializer')
      ? fields.has(list.parent.parts[0]?.text ?? '')
      : list.parent?.is('initializer_list', 'initializer_pair', 'argument_list', 'assignment_expression') ===
        true;
  return unitAt(type)
    .sources.find(/[(,={]\s*\{|[,:]\s*\w+\s*\{/, sourceOf(type))
    .flatMap(bracedListsIn)
    .filter(isUntyped);
}

const bracedListsIn = memoized((source: Source) =>
  source
    .tree()
    .root.descendants()
    .filter((node) => node.is('initializer_list')),
);

function namesStream(value: SyntaxNode): boolean {
  const name = lastNameOf(innermostCarrier(value));
  return isStreamType((localAt(name) ?? memberAt(name))?.declarations[0]?.type ?? '');
}

/** The field that `item` of a braced initialiser is for. */
export function fieldInitialisedBy(item: SyntaxNode): SyntaxNode | undefined {
  const invocation = item.parent?.is('initializer_list') ? invocationOf(item.parent) : undefined;
  const type = invocation && classNamedBy(invocation.name);
  const field = type && fieldsOfAggregate(type)[invocation.args.indexOf(item) - basesOf(type).length];
  const member = field && memberAt(field);
  return member && positionalValuesOf(member).includes(item) ? field : undefined;
}

/** The braced initialisers of the objects that the mention `type` declares, makes or returns. */
function listsAfter(type: SyntaxNode): SyntaxNode[] {
  const outer = type.enclosing(...DECLARERS, 'compound_literal_expression', 'new_expression');
  if (!outer || type.within(outer)?.role !== 'type') return [];
  const holders = outer.is('function_definition')
    ? outer.descendants().filter((node) => node.is('return_statement'))
    : [outer, ...outer.parts.filter((part) => part.is('init_declarator'))];
  return holders
    .flatMap((holder) =>
      holder.parts
        .filter((part) => part.is('initializer_list'))
        .flatMap((list) => (holder.child('declarator')?.is('array_declarator') ? list.parts : list)),
    )
    .filter((node) => node.is('initializer_list'));
}

const selvesIn = memoized((source: Source) => groupBy(source.nodesNamed('this'), classAround));

const selvesOf = (type: Class): SyntaxNode[] =>
  [...new Set([type, ...mentionsOfType(type)].map(sourceOf))].flatMap(
    (source) => selvesIn(source).get(type) ?? [],
  );

/** A place that copies an object of `type`, or one that it is part of. Two copies of a bare handle could then follow two flags. */
export const copyOf = memoizedWithCycles(
  () => undefined,
  (type: Class): SyntaxNode | undefined => {
    const declarations = declaredWith(type);
    const byValue = declarations.find(({ owner, isPlain }) => isPlain && owner.is('parameter_declaration'));
    const objects = declarations.flatMap((declaration) => {
      const local = localAt(declaration.name);
      const member = local || isFunction(declaration) ? undefined : memberAt(declaration.name);
      const isIndirect =
        /\*|\[/.test(declaration.name.within(declaration.owner)?.text.split('=')[0] ?? '') ||
        declaration.type.includes('<');
      return (local?.mentions ?? (member ? mentionsOf(member).nodes : [])).map((mention) => ({
        mention,
        isIndirect,
      }));
    });
    const selves = selvesOf(type).map((mention) => ({ mention, isIndirect: true }));
    const containers = declarations.flatMap(({ name, owner }) => {
      const isPart =
        owner.is('field_declaration') && !/[*&(<]|\bstatic\b/.test(owner.text.split('=')[0] ?? '');
      return (isPart && memberAt(name)?.owner) || [];
    });
    return (
      byValue?.name ??
      [...objects, ...selves].find(({ mention, isIndirect }) => isCopied(mention, isIndirect))?.mention ??
      containers.map(copyOf).find(Boolean)
    );
  },
);

/** Whether the object that `node` gives, or if `isIndirect` leads to, is copied there. */
function isCopied(node: SyntaxNode, isIndirect: boolean): boolean {
  const { parent, role } = node;
  if (!parent) return false;
  if (role === 'field' || parent.is('parenthesized_expression')) return isCopied(parent, isIndirect);
  if (parent.is('pointer_expression', 'subscript_expression'))
    return isCopied(parent, parent.operator === '&');
  const call = callTaking(node);
  if (isIndirect) return /^mem(?:cpy|move)$/.test(call?.name ?? '');
  if (call) return /^(?:push|emplace|insert|make_)/.test(call.name);
  // A local that is returned leaves no second object behind.
  if (parent.is('return_statement'))
    return (
      !localAt(node) &&
      !parent.enclosing('function_definition')?.child('declarator')?.is('reference_declarator')
    );
  const target = parent.is('argument_list', 'initializer_list') ? parent.parent : parent;
  if (target?.is('init_declarator')) return !target.child('declarator')?.is('reference_declarator');
  return role === 'right' && parent.is('assignment_expression');
}

/** A place through which the part `base` of a larger object could be assigned alone. */
export function slicingOf(base: Class): SyntaxNode | undefined {
  // A base with virtual methods is passed by reference all the time, so there only an outright assignment counts.
  const assigns = isPolymorphic(base)
    ? /^\s*(?:&\s*>\s*\([^()]*\)\s*=(?!=)|::\s*operator\s*=)/
    : /^\s*(?:[&*]|::\s*operator\s*=)/;
  const whole = selvesOf(base).find(
    ({ parent }) => parent?.operator === '*' && parent.role === 'left' && parent.parent?.operator === '=',
  );
  return (
    whole ??
    mentionsOfType(base).find((mention) => {
      const tokens = sourceOf(mention).tokens();
      const isReadOnly = /\bconst$/.test(tokens.before(mention.start));
      return (
        !isReadOnly &&
        classAround(mention) !== base &&
        assigns.test(tokens.code.slice(mention.end, mention.end + 80))
      );
    })
  );
}
