import { memoized } from '../../model/collections.js';
import { unlessUnreadable } from '../../model/project.js';
import { findMissing, type Requirement, unlessMissing } from '../native/additions.js';
import type { Job, Outcome, Planner } from '../native/planner.js';
import { planRemoval } from '../native/removal.js';
import { removeUnused } from '../native/rewrite/unused.js';
import { MODE, OPTION } from '../native/search/names.js';
import { planModes } from '../native/strategies/modes.js';
import { createMode } from '../native/strategies/strategy.js';
import { inFile } from '../native/syntax/failures.js';
import type { SyntaxNode } from '../native/syntax/node.js';
import type { Span } from '../native/syntax/spans.js';
import { type Suppressor, suppressorFor, withSuppression } from '../native/uses/suppressing.js';
import {
  type Decision,
  DOUBT,
  DYNAMIC,
  type Manual,
  Obstacle,
  OUTSIDE,
  type Verdict,
} from '../native/uses/verdicts.js';
import { appendModeFor, hasAppendMode } from './flow/creation-modes.js';
import { FLOW, type Holder } from './flow/holders.js';
import { exportedAliases, OPTIONS_TYPE, spellingsOf } from './modules/aliases.js';
import { Sources } from './modules/sources.js';
import { addToOptions } from './rewrite/mode-text.js';
import { defines, namingsIn, removeOption } from './rewrite/removal.js';
import { declaredAt } from './rewrite/unused.js';
import { followFieldFlag } from './strategies/field-stream.js';
import { followLocalFlag, switchByPhase } from './strategies/local-stream.js';
import { bindingAt } from './syntax/bindings.js';
import { maskCommentsAndStrings } from './syntax/masking.js';
import { Source } from './syntax/source.js';
import { declaresOptions, isPrivateImport, judgeOtherUse } from './uses/other-uses.js';
import { findWrites, type Occurrence, occurrencesIn, type Write } from './uses/uses.js';

const RAW_WRITE: Manual = {
  reason: 'needs-hand-edit',
  seen: 'This is the raw system call, whose stream is not followed.',
};
const IN_MACRO: Manual = {
  reason: 'needs-hand-edit',
  seen: 'The write is in a macro that may give it another meaning.',
};

const NO_STREAM = /(?:vmo|memory|socket|channel)(?:\(\))?\s*\.$/i;

const definitionOf = (name: string): RegExp =>
  new RegExp(String.raw`\b(?:const|static)\s+${name}\b|\b${name}(?=\s*=(?![=>]))`);
const TYPED_OPTION = new RegExp(String.raw`\b(?:struct|impl)\s+${OPTIONS_TYPE}\b[^}]*?\bconst\s+APPEND\b`);

const REQUIREMENTS: readonly Requirement[] = [
  {
    name: MODE,
    neededBy: definitionOf(OPTION),
    definition: definitionOf(`(?:${MODE}|MODE_APPEND)`),
    neighbour: definitionOf('ZX_STREAM_MODE_WRITE'),
  },
  {
    name: 'StreamOptions::MODE_APPEND',
    neededBy: TYPED_OPTION,
    definition: /\bconst\s+MODE_APPEND\b/,
    neighbour: /\bconst\s+MODE_WRITE\b/,
  },
  {
    name: 'Stream::set_mode_append',
    neededBy: TYPED_OPTION,
    definition: /(?<!\.)\bset_mode_append\b/,
    neighbour: /\bimpl\s+Stream\b/,
    isProperty: true,
  },
];

const STRATEGIES = [
  createMode<Holder>(
    (options) => appendModeFor(options) !== undefined,
    (draft, options) => {
      if (!hasAppendMode(options)) addToOptions(draft, options);
    },
  ),
  followLocalFlag,
  followFieldFlag,
  switchByPhase,
];

/** The files that name the option or its type, under any alias. The others only share a word with them. */
function sourcesOf({ project, parse, files }: Job): Source[] {
  const exported = exportedAliases(project, files);
  const names = [
    'zx_stream_writev',
    ...[OPTIONS_TYPE, OPTION].flatMap((name) => spellingsOf(name, exported)),
  ];
  const sources = new Sources(project, parse, exported);
  return files
    .filter((file) => unlessUnreadable(() => names.some((name) => project.read(file).includes(name))))
    .flatMap((file) => inFile(file, () => sources.at([file])));
}

interface OpenWrite {
  readonly file: string;
  readonly span: SyntaxNode;
  /** The type of the options, as the file spells it. */
  readonly type: string;
}

function migration(job: Job): Outcome {
  const files = sourcesOf(job).map((source) =>
    inFile(source.path, () => sortUses(source, suppressorFor(source, job.options))),
  );
  const settled = files.flatMap((file) => file.settled);
  const open = files.flatMap((file) => file.open);
  const missing = findMissing(job, REQUIREMENTS, maskCommentsAndStrings);
  return unlessMissing(missing, open, settled, () => [...settled, ...migrateWrites(open, job)]);
}

function migrateWrites(writes: readonly OpenWrite[], { draft, options: { isEditable } }: Job): Decision[] {
  const editable = writes.filter(({ file }) => isEditable(file)).map(({ span }) => span);
  const results = planModes(editable, { flow: FLOW, strategies: STRATEGIES, isEditable }, draft);
  const decisions = writes.map(({ file, span, type }) => {
    const result = results.get(span) ?? OUTSIDE;
    if ('strategy' in result) draft.replace(span, `${type}::empty()`);
    const verdict: Verdict =
      result instanceof Obstacle
        ? {
            reason: 'needs-hand-edit',
            seen: 'No lasting mode is known to fit this write.',
            related: [result.cause],
          }
        : result;
    return { file, span, verdict };
  });
  // The type of the options is still named by each write, so its import stays.
  const types = new Set(writes.flatMap(({ type }) => type.split('::')));
  removeUnused(draft, (name) => (types.has(name.text) ? undefined : declaredAt(name)));
  return decisions;
}

function sortUses(source: Source, suppressor: Suppressor): { settled: Decision[]; open: OpenWrite[] } {
  const { path: file } = source;
  const startsOf = (spans: readonly Span[]): number[] =>
    spans.flatMap((span) => [span.start, (source.statementAt(span) ?? span).start]);
  const suppressionOf = memoized(
    (feeders: readonly Occurrence[]) => feeders[0] && suppressor(feeders[0], startsOf(feeders)),
  );
  const calls = findWrites(source);
  const writes = calls.filter((write) => mayPassOption(source, write));
  const settled: Decision[] = [];
  const open: OpenWrite[] = [];
  for (const write of writes) {
    const { options, node, feeders } = write;
    const verdict =
      suppressor(options, startsOf([write.callee])) ?? suppressionOf(feeders) ?? refusal(source, write);
    if (verdict || !node) settled.push({ file, span: options, verdict: verdict ?? IN_MACRO });
    else open.push({ file, span: node, type: typeSpelledBy(source, feeders[0] ?? options) });
  }

  const occurrences = occurrencesIn(source);
  const covered = new Set([...new Set(writes.map(({ feeders }) => feeders))].flat());
  const isUsed = occurrences.some((each) => !isPrivateImport(source, each));
  // A kernel has other things that are written to, as in `vmo.write(bytes, offset)`.
  const isCaller = calls.some(({ callee }) => !NO_STREAM.test(source.tokens.before(callee.start)));
  for (const span of occurrences) {
    if (covered.has(span) || (isUsed && isPrivateImport(source, span))) continue;
    const manual = judgeOtherUse(source, span, isCaller);
    settled.push({ file, span, verdict: withSuppression(manual, suppressor(span, startsOf([span]))) });
  }
  return { settled, open };
}

/** `zx::StreamWriteOptions` for `zx::StreamWriteOptions::APPEND`. */
function typeSpelledBy(source: Source, { constant }: Occurrence): string {
  return (constant && source.nodeAt(constant)?.parent?.child('path')?.text) ?? OPTIONS_TYPE;
}

/** Typed options can only get the option from an occurrence. A raw number can get it from anywhere. */
function mayPassOption(source: Source, { feeders, isRaw, options, node }: Write): boolean {
  if (feeders.length > 0 || !isRaw) return feeders.length > 0;
  const variable = node && bindingAt(node);
  const text = source.tokens.text((variable?.isMutable ? undefined : variable?.value) ?? options);
  const literal = /^(0x[\da-f]+|\d+)_?(?:u32)?$/i.exec(text)?.[1];
  return literal === undefined
    ? !text.endsWith('.bits()') && !declaresOptions(source)
    : Number(literal) === 1;
}

function refusal(source: Source, { callee, isRaw, feeders, options, node }: Write): Manual | undefined {
  if (!source.isSound(callee)) return DOUBT;
  if (!isRaw) return node && source.isPlain(node) ? undefined : IN_MACRO;
  return feeders.length > 0 || /^\d/.test(source.tokens.text(options)) ? RAW_WRITE : DYNAMIC;
}

export const PLANNER: Planner = {
  grammar: 'rust',
  mask: maskCommentsAndStrings,
  migration,
  removal: (job) =>
    planRemoval(job, { files: sourcesOf(job), occurrencesIn: namingsIn, defines, removeOption, declaredAt }),
  countParseErrors: (path, text, parse) => new Source(path, text, parse).tree.errorCount,
};
