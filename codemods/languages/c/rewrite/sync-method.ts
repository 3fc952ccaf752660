// The method that makes a member stream's mode agree with its flag. If a base class changes the flag, the method is
// virtual there and does nothing, and the class with the stream overrides it.
import { memoizedByName } from '../../../model/collections.js';
import { MESSAGES } from '../../native/flow/streams.js';
import type { Draft } from '../../native/rewrite/draft.js';
import { insertBefore } from '../../native/rewrite/insertions.js';
import { wordPattern } from '../../native/search/words.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { startingIn } from '../../native/syntax/spans.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import type { Flag } from '../flow/flags.js';
import { isMember } from '../flow/holders.js';
import { accessOf, type Class, classAround, lineageOf } from '../modules/classes.js';
import type { Member } from '../modules/members.js';
import { isMarked, nameOf, signatureOf } from '../syntax/declarations.js';
import { sourceOf } from '../syntax/source.js';
import { startOfDeclaration } from './helper-place.js';

export interface SyncMethod {
  readonly type: Class;
  /** It is declared beside this field, and so has the same access. */
  readonly field: Member;
  /** The flag, if a base class that has it must call the method. */
  readonly inheritedFlag: Member | undefined;
  /** It is defined above this method, which makes a write. */
  readonly writer: SyntaxNode;
  /** What a thread-safety analysis needs to know of it, with a leading space. */
  readonly annotation: string;
}

/** By name, the classes that were given such a method in this change, and their bases. */
const classesWith = memoizedByName<Draft, { given: Set<Class>; bases: Set<Class> }>(() => ({
  given: new Set(),
  bases: new Set(),
}));

function nameInStyleOf(method: string): string {
  if (/^[a-z]+_[a-z]|^[a-z]+$/.test(method)) return 'sync_append_mode';
  return /^[a-z]/.test(method) ? 'syncAppendMode' : 'SyncAppendMode';
}

function nameSyncMethod(draft: Draft, { type, writer }: SyncMethod): string {
  const stem = nameInStyleOf(nameOf(writer)?.text ?? '');
  for (let count = 1; ; count++) {
    const name = count === 1 ? stem : `${stem}${count}`;
    const { given, bases } = classesWith(draft, name);
    const lineage = lineageOf(type);
    if (bases.has(type) || lineage.some((each) => given.has(each) || wordPattern(name).test(each.text)))
      continue;
    given.add(type);
    for (const each of lineage) bases.add(each);
    return name;
  }
}

/** Adds the method, and gives its name. */
export function addSyncMethod(draft: Draft, method: SyncMethod, body: readonly string[]): string {
  const { type, field, inheritedFlag, writer, annotation } = method;
  const name = nameSyncMethod(draft, method);
  const comment = '// Puts the stream in append mode exactly when its writes are to append.';
  const head = `void ${name}()${inheritedFlag ? ' override' : ''}${annotation}`;
  const block = [...body.map((line) => `\t${line}`), '}', ''];
  const declaration = firstFieldBeside(field);
  if (inheritedFlag) {
    const hook = [
      `// Called when \`${inheritedFlag.name}\` may have changed whether writes are to append.`,
      `virtual void ${name}()${annotation} {}`,
      '',
    ];
    insertBefore(draft, firstFieldBeside(inheritedFlag), hook);
  }
  const isOutOfLine =
    nameOf(writer)?.parent?.is('qualified_identifier') &&
    classAround(writer.child('body') ?? writer) === type;
  const qualifier = isOutOfLine ? qualifierOf(writer) : undefined;
  if (qualifier === undefined || writer.parent?.is('template_declaration')) {
    insertBefore(draft, declaration, [comment, `${head} {`, ...block]);
    return name;
  }
  insertBefore(draft, declaration, [comment, `${head};`, '']);
  const inline = isMarked(writer, 'inline') || sourceOf(writer).isHeader ? 'inline ' : '';
  insertBefore(
    draft,
    writer,
    [`${inline}void ${qualifier}${name}() {`, ...block],
    startOfDeclaration(sourceOf(writer), writer),
  );
  return name;
}

/** The first of the fields that stand together with `field`, since methods come before them. */
function firstFieldBeside({ declarations: [{ owner }] }: Member): SyntaxNode {
  const source = sourceOf(owner);
  const before = (owner.parent?.parts ?? []).filter(({ start }) => start <= owner.start);
  const isApart = (part: SyntaxNode): boolean =>
    !part.is('field_declaration') ||
    part.isBroken ||
    !part.child('declarator') ||
    !!signatureOf(part) ||
    startingIn(source.directives, { start: part.start, end: owner.start }).length > 0;
  return before[before.findLastIndex(isApart) + 1] ?? owner;
}

/** `fs::Connection::` in the definition of `fs::Connection::Write`. */
function qualifierOf(definition: SyntaxNode): string {
  const name = nameOf(definition) ?? definition;
  let whole = name;
  while (whole.parent?.is('qualified_identifier')) whole = whole.parent;
  return whole.text.slice(0, name.start - whole.start);
}

/** The method for `stream`, which `writer` writes to. `places` are where it is to be called. */
export function syncMethodFor(
  stream: Member,
  writer: SyntaxNode,
  flags: readonly Flag[],
  places: readonly SyntaxNode[],
  inheritedFlag: Member | undefined,
): SyncMethod | Obstacle | undefined {
  const type = stream.owner;
  if (!type) return undefined;
  const source = sourceOf(writer);
  const branch = source.isHeader ? undefined : source.branchesAt(writer.start).at(-1);
  const outside =
    branch &&
    places.find((node) => sourceOf(node) !== source || !source.branchesAt(node.start).includes(branch));
  if (outside) return new Obstacle(writer, MESSAGES.conditional);
  const fields = flags.flatMap(({ variable }) => (isMember(variable) ? variable : []));
  const [streamGuard, ...flagGuards] = [stream, ...fields].map(guardOf);
  const guard = flagGuards.find(Boolean) ?? streamGuard ?? '';
  const isOneLock =
    guard.includes('TA_GUARDED(') && [streamGuard ?? guard, ...flagGuards].every((each) => each === guard);
  if (guard !== '' && !isOneLock)
    return new Obstacle(stream.declarations[0].name, 'The stream and its flag are not guarded by one lock.');
  // Whoever can name the stream or a flag must be able to call the method.
  const rankOf = ({ declarations }: Member): number =>
    ['public', 'protected', 'private'].indexOf(accessOf(declarations[0].name));
  const [field = stream] = [...fields.filter(({ owner }) => owner === type), stream].sort(
    (a, b) => rankOf(a) - rankOf(b),
  );
  return {
    type,
    field,
    inheritedFlag,
    writer,
    annotation: guard && ` ${guard.replace('GUARDED', 'REQUIRES')}`,
  };
}

/** The names for the method's two locals, which must not hide any in `code`. */
export function localNamesBeside(code: string): { mode: string; status: string } {
  const free = (name: string): string => (wordPattern(name).test(code) ? `new_${name}` : name);
  return { mode: free('append_mode'), status: free('status') };
}

/** The annotation that names the lock of a field, such as `__TA_GUARDED(lock_)`. */
function guardOf({ declarations: [{ owner }] }: Member): string | undefined {
  return /\w*GUARDED\w*\((?:[^()]|\([^()]*\))*\)/.exec(
    sourceOf(owner).code.slice(owner.start, owner.end),
  )?.[0];
}
