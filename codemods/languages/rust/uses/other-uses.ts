import { DEFINITION, DOUBT, ESCAPE, type Manual, MASK_TEST } from '../../native/verdicts.js';
import type { Span } from '../../native/spans.js';
import { OPTIONS_TYPE } from '../modules/aliases.js';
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
  const isDeclared = /\b(?:const|static)\s+$/.test(before) || /^=(?![=>])/.test(after);
  const isFlagValue = /\bconst\s+APPEND\b[^;=]*=[\s\w(]*$/.test(before) && declaresOptions(source);
  if (isDeclared || isFlagValue) return DEFINITION;
  const isTested = /(?:[\w)]\s*&\s*!?|\.(?:contains|intersects)\()\s*$/.test(before) || /^&(?!&)/.test(after);
  if (isTested && (!isCaller || declaresOptions(source))) return MASK_TEST;
  return source.isSound(span) ? ESCAPE : DOUBT;
}
