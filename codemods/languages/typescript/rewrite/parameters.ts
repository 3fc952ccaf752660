import { ts } from '../syntax/ts.js';

import { lineEnd, lineStart, nextLineStart } from '../../../model/lines.js';
import { callersOf, readsArguments } from '../flow/calls.js';
import type { Flow } from '../flow/flow.js';
import { calleesAt } from '../flow/lookups.js';
import { thing } from '../flow/values.js';
import type { Call } from '../flow/wiring.js';
import { baseClassOf, isFunction, parametersOf } from '../syntax/nodes.js';
import type { Draft } from './draft.js';

interface Doc {
  readonly start: number;
  readonly text: string;
}

function docOf(owner: ts.Node): Doc | undefined {
  const documented = ts.findAncestor(
    owner,
    (node) => ts.isStatement(node) || ts.isClassElement(node) || ts.isObjectLiteralElement(node),
  );
  const { text } = owner.getSourceFile();
  const comment = documented && ts.getLeadingCommentRanges(text, documented.pos)?.at(-1);
  return comment && { start: comment.pos, text: text.slice(comment.pos, comment.end) };
}

/** A parameter's `@param` tag, up to its name. */
function tagOf(parameter: ts.ParameterDeclaration): (Doc & { readonly type?: string }) | undefined {
  const doc = docOf(parameter.parent);
  const name = parameter.name.getText().replaceAll('$', '\\$');
  const match = doc && new RegExp(String.raw`@param\s+(\{[^}]*\}\s*)?\[?${name}(?![\w$])`).exec(doc.text);
  return match ? { start: doc.start + match.index, text: match[0], type: match[1]?.trimEnd() } : undefined;
}

/** Keeps the doc comment true of a parameter that has a new name, or has become a boolean. */
export function retag(
  draft: Draft,
  parameter: ts.ParameterDeclaration,
  name: string,
  isBoolean: boolean,
): void {
  const tag = tagOf(parameter);
  if (!tag) return;
  const typed = isBoolean && tag.type ? tag.text.replace(tag.type, '{boolean}') : tag.text;
  const text = typed.slice(0, -parameter.name.getText().length) + name;
  draft.edit(parameter.parent, { start: tag.start, end: tag.start + tag.text.length, text });
}

/** Takes the tag of a removed parameter out of the doc comment, with the lines that it has to itself. */
export function untag(draft: Draft, parameter: ts.ParameterDeclaration): void {
  const tag = tagOf(parameter);
  const { text } = parameter.getSourceFile();
  if (!tag) return;
  const start = lineStart(text, tag.start);
  const isOwnLine = /^\s*\*\s*@param(?!.*(?:\*\/|@))/.test(text.slice(start, lineEnd(text, tag.start)));
  let end = isOwnLine ? nextLineStart(text, tag.start) : tag.start + tag.text.length;
  while (isOwnLine && /^\s*\*\s+[^@\s](?!.*\*\/)/.test(text.slice(end, lineEnd(text, end))))
    end = nextLineStart(text, end);
  draft.edit(parameter.parent, { start: isOwnLine ? start : tag.start, end, text: '' });
}

/** The arguments given for a parameter, if its function's signature can change: every call is its alone, and in view. */
export function argumentsFor(flow: Flow, parameter: ts.ParameterDeclaration): ts.Expression[] | undefined {
  const owner = parameter.parent;
  if (!isFunction(owner) || ts.isAccessor(owner)) return undefined;
  const { calls, escape } = callersOf(flow, owner);
  if (escape || calls.length === 0) return undefined;
  const isTypedElsewhere = /@(?:type|overload)\b/.test(docOf(owner)?.text ?? '');

  const mayOverride =
    ts.isMethodDeclaration(owner) &&
    ts.isClassLike(owner.parent) &&
    baseClassOf(owner.parent) &&
    !ts.isPrivateIdentifier(owner.name);
  if (parameter.dotDotDotToken || mayOverride || isTypedElsewhere || readsArguments(owner)) return undefined;
  const isPlainCall = ({ form, rest, at }: Call): boolean =>
    form === 'written' && !rest && calleesAt(flow, at).length === 1;
  const isLengthRead = flow.trailOf(thing('function', owner)).reads.some(({ key }) => key === 'length');
  const index = parametersOf(owner).indexOf(parameter);
  return calls.every(isPlainCall) && !isLengthRead
    ? [...new Set(calls.flatMap(({ args }) => (args[index] as ts.Expression | undefined) ?? []))]
    : undefined;
}
