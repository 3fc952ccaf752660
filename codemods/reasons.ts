/** Why a use is left to a person, and what they can do. The codes are public; docs/migrating.md lists them. */
const ADVICE = {
  'dynamic-options':
    'Decide where the options enter whether to append, then call writevAppending(stream, append, vectors).',
  'option-escapes':
    'Give this code a flag of its own, and keep the choice to append in the mode of the stream.',
  'shared-with-thread':
    'Give each thread its own stream, created with ZX_STREAM_MODE_APPEND where it appends, and pass 0.',
  'missing-rights':
    'Set the mode before the rights are dropped, or keep ZX_RIGHT_GET_PROPERTY and ZX_RIGHT_SET_PROPERTY.',
  'unknown-receiver':
    'Give every implementation a way to append that needs no option, or declare the receiver as a Stream.',
  'indirect-call': 'Call writev directly, with its arguments written out, and migrate again.',
  'option-removed':
    'Create the stream with ZX_STREAM_MODE_APPEND and pass 0, or go back to zircon-stream/transition and migrate.',
  'unresolved-import': 'If that module offers the names of zircon-stream, name it with --module.',
  'unanalysed-file': 'Move the write to a .ts or .js file and migrate again, or edit it by hand.',
  'outside-paths': 'Migrate again with paths that include this file.',
  'verification-failed': 'Make the edit by hand, or mend the types that stand in its way and migrate again.',
} as const;

export type Reason = keyof typeof ADVICE;

export const REASONS = Object.keys(ADVICE) as readonly Reason[];

/** The message of a manual finding: what was seen, as a sentence, then what to do. */
export function explainManual(reason: Reason, seen: string): string {
  return `${seen} ${ADVICE[reason]}`;
}
