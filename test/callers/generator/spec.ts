import fc from 'fast-check';

import { FLAG_CHANGES, FLAG_KINDS, OUTSIDE_CHANGES } from './flags.js';
import { KEEPERS, REACHES } from './instances.js';
import { CLOSINGS, MEDDLING, SPIES } from './meddling.js';
import { SHAPES } from './owners.js';
import { type Calm, type Drawn, mostly, oneOrTwo, pick, rarely, sometimes } from './pick.js';
import { fileForms } from './source-file.js';
import { HOLDERS, streamSources } from './streams.js';
import { writes } from './writes.js';

const subjectsWith = (calm: Calm) =>
  fc.record({
    writes: oneOrTwo(writes(calm)),
    shape: fc.oneof(
      { weight: 1, arbitrary: mostly(0, 'locals', 'module', 'privateFields', 'publicFields') },
      { weight: 3, arbitrary: pick(SHAPES) },
    ),
    keeper: pick(KEEPERS, 0.55),
    appends: mostly(
      0,
      'always',
      'always',
      'always',
      'byFlag',
      'byFlag',
      'byFlag',
      'byFlag',
      'byFlag',
      'byOptionsArgument',
    ),
    source: streamSources(calm),
    holder: fc.oneof(
      { weight: 5, arbitrary: pick(HOLDERS, calm(0.25)) },
      { weight: 1, arbitrary: fc.constant('nullable' as const) },
    ),
    /** `borrowed`: it is given the stream of the subject before it. */
    supply: mostly(0, 'own', 'own', 'own', 'own', 'own', 'given', 'given', 'given', 'borrowed'),
    /** What a second instance of the owner is given. */
    twin: mostly(calm(0.6), 'none', 'newStream', 'sameStream', 'foreignStream'),
    setup: mostly(0.65, 'none', 'header', 'header', 'appendThenHeader', 'flipFlag', 'seekByMember'),
    flag: fc.record({
      kind: pick(FLAG_KINDS, 0.3),
      startsOn: fc.boolean(),
      /** Whether its first value is known only when the program runs. */
      isGiven: rarely(0.4),
      isFixed: rarely(0.3),
      isBeforeStream: fc.boolean(),
      change: pick(FLAG_CHANGES, 0.6),
      outsideChange: sometimes(0.15, pick(OUTSIDE_CHANGES, 0.5)),
      isSetByLibrary: rarely(0.1),
    }),
    meddling: sometimes(1 - calm(0.7), fc.record({ kind: pick(MEDDLING), isFromOutside: rarely(0.3) })),
    spy: sometimes(0.05, pick(SPIES, 0.7)),
    reach: sometimes(0.2, pick(REACHES)),
    replacement: sometimes(0.12, fc.record({ source: streamSources(calm), closesOld: fc.boolean() })),
    closing: sometimes(0.2, fc.record({ kind: pick(CLOSINGS, 0.6), isFromOutside: rarely(0.3) })),
    isTame: rarely(0.35),
    hasOwnFile: rarely(0.35),
    fileForm: fileForms,
  });

/** One hazard rules out the better rewrites, so most subjects have few: each guard must be met alone to be tested. */
export const subjects = fc.oneof(
  { weight: 4, arbitrary: subjectsWith((share) => 1 - share / 7) },
  { weight: 1, arbitrary: subjectsWith((share) => 1 - share) },
);

/** The pieces of one subject. */
export type Spec = Drawn<typeof subjects>;

/**
 * `spec` with a stream and writes that leave the direct rewrites open. Only then does a program go wrong when the
 * analysis overlooks what its owner, its flag or an importer does.
 */
export function tamed(spec: Spec): Spec {
  const source: Spec['source'] = { origin: 'created', mode: 'write', routes: ['direct', 'direct'] };
  return {
    ...spec,
    source,
    appends: spec.appends === 'byOptionsArgument' ? 'always' : spec.appends,
    setup: /header/i.test(spec.setup) ? 'none' : spec.setup,
    supply: spec.supply === 'borrowed' ? 'own' : spec.supply,
    twin: spec.twin === 'none' ? 'none' : 'newStream',
    meddling: undefined,
    replacement: spec.replacement && { ...spec.replacement, source },
    writes: spec.writes.map((write) => ({
      ...write,
      appends: 'asOwner',
      route: 'direct',
      dropsRights: false,
      effect: 'none',
      vectors: 'plain',
    })),
  };
}
