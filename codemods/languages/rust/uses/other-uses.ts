import { allOf } from '../../../model/collections.js';
import type { Span } from '../../native/syntax/spans.js';
import { DEFINITION, DOUBT, ESCAPE, type Manual, MASK_TEST } from '../../native/uses/verdicts.js';
import { OPTIONS_TYPE } from '../modules/aliases.js';
import { visibilityOf } from '../modules/sources.js';
import type { Source } from '../syntax/source.js';

const DECLARES_TYPE = new RegExp(String.raw`\b(?:struct|impl)\s+${OPTIONS_TYPE}\b`);

/** Whether the file is the binding itself, which declares the type of the options. */
export const declaresOptions = ({ tokens }: Source): boolean => DECLARES_TYPE.test(tokens.code);

/** A private `use` goes when what it serves goes, so it is no use of its own. */
export function isPrivateImport(source: Source, span: Span): boolean {
  const item = source.nodeAt(span)?.enclosing('use_declaration');
  return item !== undefined && !item.parts.some((part) => part.is('visibility_modifier'));
}

/** Why an occurrence that reaches no write stays. `isCaller` tells whether the file makes any. */
export function judgeOtherUse(source: Source, span: Span, isCaller: boolean): Manual {
  const { tokens } = source;
  const before = tokens.code.slice(Math.max(0, span.start - 200), span.start).replace(/(?:\w*::)+$/, '');
  const after = tokens.after(span.end);
  const isDeclared =
    /\b(?:const|static)\s+$/.test(before) || isReexport(source, span) || /^=(?![=>])/.test(after);
  const isFlagValue = /\bconst\s+APPEND\b[^;=]*=[\s\w(]*$/.test(before) && declaresOptions(source);
  if (isDeclared || isFlagValue) return DEFINITION;
  const holder = source.nodeAt(span)?.enclosing('const_item', 'let_declaration');
  const name =
    holder && !visibilityOf(holder) ? (holder.child('name') ?? holder.child('pattern')) : undefined;
  const mentions = name ? tokens.named(name.text).filter(({ start }) => start !== name.start) : [];
  const isTested = isMasking(source, span) || allOf(mentions, (mention) => isMasking(source, mention));
  if (isTested && (!isCaller || declaresOptions(source))) return MASK_TEST;
  return source.isSound(span) ? ESCAPE : DOUBT;
}

function isReexport(source: Source, span: Span): boolean {
  return source.nodeAt(span)?.enclosing('use_declaration') !== undefined && !isPrivateImport(source, span);
}

function isMasking({ code, tokens }: Source, { start, end }: Span): boolean {
  const before = code.slice(Math.max(0, start - 200), start).replace(/(?:\w*::)+$/, '');
  const opensMask = /(?:[\w)]\s*&=?\s*!?|\.(?:contains|intersects)\()\s*(?:\((?:[\w:\s]+\|)*\s*)?$/;
  const isComparedWithMask = /[\w)]\s*&\s*[\w:]+\)?\s*[!=]=\s*$/.test(before);
  return opensMask.test(before) || isComparedWithMask || /^(?:&(?!&)|=>)/.test(tokens.after(end));
}
