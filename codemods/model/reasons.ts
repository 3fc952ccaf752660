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
  'mocked-runtime':
    'Give the mock append mode, put it at the path of the new entry if it is a file, and run again.',
  'may-pass-option': 'Make sure that it passes no option, then run again with --checked and this file.',
  'outside-paths': 'Migrate again with paths that include this file.',
  'generated-file': 'Change its generator, or name this file to have it edited.',
  'verification-failed': 'Make the edit by hand, or mend the types that stand in its way and migrate again.',
  'not-a-caller': 'Nothing to migrate here: it goes when the option itself is removed.',
  'in-preprocessor': 'Edit the directive by hand, or turn the macro into a function and migrate again.',
  'parse-in-doubt':
    'Keep macros and preprocessor branches to whole statements here and migrate again, or edit it by hand.',
  'evaluation-order': 'Put the stream in a local reference first, and migrate again.',
  'no-place-for-helper':
    'Set ZX_PROP_STREAM_MODE_APPEND by hand, or create the stream with ZX_STREAM_MODE_APPEND, and pass 0.',
  'needs-hand-edit': 'Call set_mode_append where the choice to append is made, and pass empty options.',
  'mode-missing': 'Add append mode to the kernel and its headers (change 1), and run again.',
  'shared-handle': 'Give each holder a stream of its own, and create the one that appends in append mode.',
  'cannot-fold': 'Edit this as if the option were never set, and run again.',
} as const;

export type Reason = keyof typeof ADVICE;

export function helpFor(reason: Reason): string {
  return ADVICE[reason];
}

/** For C, C++ and Rust, where the advice above names something that only TypeScript has. */
const NATIVE_ADVICE: Partial<Record<Reason, string>> = {
  'dynamic-options':
    'Decide where the options enter whether to append, set ZX_PROP_STREAM_MODE_APPEND to match, and pass 0.',
  'unknown-receiver':
    'Declare it as zx::stream if it is one, or give it a way to append that needs no option.',
  'verification-failed': 'Make the edit by hand.',
};

export function nativeHelpFor(reason: Reason): string {
  return NATIVE_ADVICE[reason] ?? ADVICE[reason];
}
