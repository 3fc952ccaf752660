import type { Edit } from '../../model/plan.js';
import type { Project } from '../../model/project.js';
import { groupBy, once } from '../native/collections.js';
import {
  CREATE_MODE,
  type Decision,
  DOUBT,
  DYNAMIC,
  type FilePlanner,
  type Manual,
  NO_DECISIONS,
  type Suppressor,
  withSuppression,
} from '../native/verdicts.js';
import { loadParser } from '../native/parser.js';
import type { Span } from '../native/spans.js';
import { Bindings } from './syntax/bindings.js';
import { planCreateMode, type RustFile } from './strategies/create-mode.js';
import { aliasesIn, exportedAliases, OPTIONS_TYPE, RAW_OPTION, spellingsOf } from './modules/aliases.js';
import { declaresOptions, isPrivateImport, judgeOtherUse } from './uses/other-uses.js';
import { Source } from './syntax/source.js';
import { findOccurrences, findWrites, type Occurrence, type Write } from './uses/uses.js';

const RAW_WRITE: Manual = {
  reason: 'needs-hand-edit',
  seen: 'This is the raw system call, where the mode is the property ZX_PROP_STREAM_MODE_APPEND.',
};

export function createPlanner(project: Project): FilePlanner {
  const exported = once(() => exportedAliases(project));
  return async (_file, text, suppressor) => {
    const names = [OPTIONS_TYPE, RAW_OPTION].flatMap((name) => spellingsOf(name, exported()));
    if (![...names, 'zx_stream_writev'].some((name) => text.includes(name))) return NO_DECISIONS;
    const parse = await loadParser('rust');
    const source = new Source(text, parse);
    const aliases = [...exported(), ...aliasesIn(source.tokens.code)];
    const occurrences = findOccurrences(
      source,
      spellingsOf(OPTIONS_TYPE, aliases),
      spellingsOf(RAW_OPTION, aliases),
    );
    const file = { source, bindings: new Bindings(source), streamTypes: spellingsOf('Stream', aliases) };
    return {
      ...decide(file, occurrences, suppressor),
      stillParses: (edited) => parse(edited).errorCount <= source.tree.errorCount,
    };
  };
}

function decide(
  file: RustFile,
  occurrences: readonly Occurrence[],
  suppressor: Suppressor,
): { decisions: Decision[]; edits: Edit[] } {
  const { source, bindings } = file;
  const startsOf = (spans: readonly Span[]): number[] =>
    spans.flatMap((span) => [span.start, (source.statementAt(span) ?? span).start]);
  const calls = findWrites(source, bindings, occurrences);
  const writes = calls.filter((write) => mayPassOption(source, write));
  const decisions: Decision[] = [];
  const edits: Edit[] = [];
  const open: Write[] = [];
  for (const write of writes) {
    const verdict =
      suppressor(write.options, startsOf([write.callee, ...write.feeders])) ?? refusal(source, write);
    if (verdict) decisions.push({ span: write.options, verdict });
    else open.push(write);
  }
  for (const [stream, own] of groupBy(open, ({ receiver }) => receiver && bindings.at(receiver))) {
    const plan = planCreateMode(file, stream, own);
    const verdict =
      typeof plan === 'string' ? ({ reason: 'needs-hand-edit', seen: plan } as const) : CREATE_MODE;
    for (const { options } of own) decisions.push({ span: options, verdict });
    if (typeof plan !== 'string') edits.push(...plan);
  }

  const covered = new Set(writes.flatMap(({ feeders }) => feeders));
  const isUsed = occurrences.some((each) => !isPrivateImport(source, each));
  for (const span of occurrences) {
    if (covered.has(span) || (isUsed && isPrivateImport(source, span))) continue;
    const manual = judgeOtherUse(source, span, calls.length > 0);
    decisions.push({ span, verdict: withSuppression(manual, suppressor(span, startsOf([span]))) });
  }
  return { decisions, edits };
}

/** Typed options can only get the option from an occurrence. A raw number can get it from anywhere. */
function mayPassOption(source: Source, { feeders, isRaw, options, variable }: Write): boolean {
  if (feeders.length > 0 || !isRaw) return feeders.length > 0;
  const isFixed = variable?.statement.parts.every((part) => !part.is('mutable_specifier'));
  const text = source.tokens.text((isFixed ? variable?.value : undefined) ?? options);
  const literal = /^(0x[\da-f]+|\d+)_?(?:u32)?$/i.exec(text)?.[1];
  return literal === undefined
    ? !text.endsWith('.bits()') && !declaresOptions(source)
    : Number(literal) === 1;
}

function refusal(source: Source, { callee, isRaw, feeders, options }: Write): Manual | undefined {
  if (!source.isSound(callee)) return DOUBT;
  if (!isRaw) return undefined;
  return feeders.length > 0 || /^\d/.test(source.tokens.text(options)) ? RAW_WRITE : DYNAMIC;
}
