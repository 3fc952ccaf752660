import type { SourceCode } from 'eslint';

const DIRECTIVE = /^\s*eslint-(disable-next-line|disable-line|disable|enable)(?:\s+([^]*))?$/;

function covers(list: string, ruleId: string): boolean {
  const names = list.match(/[^\s,'"]+/g);
  return names === null || names.includes(ruleId);
}

/**
 * Tells whether a comment turns the rule off at an offset. ESLint drops such a report by itself, but one fix serves
 * all the uses in a file, and must leave that one out.
 */
export function disabledTest(sourceCode: SourceCode, ruleId: string): (offset: number) => boolean {
  return (offset) => {
    const { line } = sourceCode.getLocFromIndex(offset);
    let isOff = false;
    for (const { type, value, loc, range } of sourceCode.getAllComments()) {
      const [, kind, list = ''] = DIRECTIVE.exec(value.replace(/\s-{2,}\s[^]*/, '')) ?? [];
      if (!kind || !loc || !range || !covers(list, ruleId)) continue;
      if (kind === 'disable-line' && loc.start.line === line) return true;
      if (kind === 'disable-next-line' && loc.end.line + 1 === line) return true;
      if (type === 'Block' && !kind.endsWith('line') && range[0] < offset) isOff = kind === 'disable';
    }
    return isOff;
  };
}
