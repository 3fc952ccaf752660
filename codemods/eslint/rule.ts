import type { Rule } from 'eslint';

import { applyEdits } from '../model/edits.js';
import { type HostFile, tellsLanguage } from '../one-file/views.js';
import { messageWithHelp, type Edit, type PlannedFinding } from '../model/plan.js';
import { disabledTest } from './disabled.js';
import { review } from './review.js';

const MESSAGES = {
  fixable: 'Stop passing ZX_STREAM_APPEND ({{strategy}}). {{message}}',
  migrate:
    'Stop passing ZX_STREAM_APPEND ({{strategy}}). {{message}} ' +
    'The rewrite involves other code: run `npx zircon-stream migrate`.',
  manual: '`zircon-stream migrate` cannot remove this use of ZX_STREAM_APPEND ({{reason}}). {{message}}',
  unreadable: 'This file may use ZX_STREAM_APPEND, and zircon-stream cannot analyse it: {{message}}',
};

function hostFileOf({ filename, sourceCode, options, cwd }: Rule.RuleContext): HostFile {
  const [{ modules = [] } = {}] = options as [{ modules?: string[] }?];
  const file = { text: sourceCode.text, modules, cwd };
  if (tellsLanguage(filename)) return { ...file, path: filename };
  // Text with no name, or an unusual one, is in the language of its parser, and belongs to no project.
  const isTypeScript = 'esTreeNodeToTSNodeMap' in (sourceCode.parserServices ?? {});
  return { ...file, path: isTypeScript ? 'input.ts' : 'input.js' };
}

/** The edits as one replacement, so that ESLint makes all of them or none. */
function asOneFix(text: string, edits: readonly Edit[]): Rule.Fix {
  const [start, end] = [edits[0]?.start ?? 0, edits.at(-1)?.end ?? 0];
  return { range: [start, end], text: applyEdits(text.slice(0, end), edits).slice(start) };
}

function describe(
  finding: PlannedFinding,
  hasFix: boolean,
): { messageId: keyof typeof MESSAGES; data: Record<string, string> } | undefined {
  const message = messageWithHelp(finding);
  switch (finding.status) {
    case 'fixable':
      return { messageId: hasFix ? 'fixable' : 'migrate', data: { strategy: finding.strategy, message } };
    case 'manual':
      return { messageId: 'manual', data: { reason: finding.reason, message } };
    case 'suppressed':
      return undefined;
  }
}

function lint(context: Rule.RuleContext): void {
  const { sourceCode } = context;
  const { findings, errors, fix } = review(hostFileOf(context), disabledTest(sourceCode, context.id));
  for (const { line = 1, message } of errors) {
    context.report({ loc: { line, column: 0 }, messageId: 'unreadable', data: { message } });
  }
  const replacement = fix && asOneFix(sourceCode.text, fix.edits);
  for (const finding of findings) {
    const own = fix?.findings.has(finding) ? replacement : undefined;
    const description = describe(finding, own !== undefined);
    const loc = {
      start: sourceCode.getLocFromIndex(finding.start),
      end: sourceCode.getLocFromIndex(finding.end),
    };
    if (description) context.report({ ...description, loc, fix: () => own ?? null });
  }
}

const meta: Rule.RuleMetaData = {
  type: 'problem',
  docs: { description: 'Disallow ZX_STREAM_APPEND, which RFC-0156 replaces with a mode of the stream' },
  fixable: 'code',
  schema: [
    {
      type: 'object',
      properties: { modules: { type: 'array', items: { type: 'string', minLength: 1 } } },
      additionalProperties: false,
    },
  ],
  messages: MESSAGES,
};

export const noAppendOption = {
  meta,
  create: (context: Rule.RuleContext): { Program(): void } => ({ Program: () => lint(context) }),
};
