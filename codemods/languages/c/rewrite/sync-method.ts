// The method that makes a member stream's mode agree with its flag. If a base class changes the flag, the method is
// virtual there and does nothing, and the class with the stream overrides it.
import { memoized, remember } from '../../../model/collections.js';
import type { Draft } from '../../native/rewrite/draft.js';
import { insertBefore } from '../../native/rewrite/insertions.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { startingIn } from '../../native/syntax/spans.js';
import { type Class, classAround, lineageOf } from '../modules/classes.js';
import type { Member } from '../modules/members.js';
import { wordPattern } from '../modules/sources.js';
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

/** The classes that were given a method of each name in this change. */
const classesByName = memoized<Draft, Map<string, Class[]>>(() => new Map());

function nameInStyleOf(method: string): string {
  if (/^[a-z]+_[a-z]|^[a-z]+$/.test(method)) return 'sync_append_mode';
  return /^[a-z]/.test(method) ? 'syncAppendMode' : 'SyncAppendMode';
}

export function nameSyncMethod(draft: Draft, { type, writer }: SyncMethod): string {
  const stem = nameInStyleOf(nameOf(writer)?.text ?? '');
  for (let count = 1; ; count++) {
    const name = count === 1 ? stem : `${stem}${count}`;
    const others = remember(classesByName(draft), name, () => []);
    const isRelated = (other: Class): boolean =>
      lineageOf(type).includes(other) || lineageOf(other).includes(type);
    if (others.some(isRelated) || lineageOf(type).some(({ text }) => wordPattern(name).test(text))) continue;
    others.push(type);
    return name;
  }
}

export function addSyncMethod(draft: Draft, method: SyncMethod, name: string, body: readonly string[]): void {
  const { type, field, inheritedFlag, writer, annotation } = method;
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
  if (qualifier === undefined || writer.parent?.is('template_declaration'))
    return insertBefore(draft, declaration, [comment, `${head} {`, ...block]);
  insertBefore(draft, declaration, [comment, `${head};`, '']);
  const inline = isMarked(writer, 'inline') || sourceOf(writer).isHeader ? 'inline ' : '';
  insertBefore(
    draft,
    writer,
    [`${inline}void ${qualifier}${name}() {`, ...block],
    startOfDeclaration(sourceOf(writer), writer),
  );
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
