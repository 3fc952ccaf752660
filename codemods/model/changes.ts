/** One of the three changes of RFC-0156. */
export type ChangeNumber = 1 | 2 | 3;

interface ChangeDescription {
  readonly name: 'add' | 'migrate' | 'remove';
  readonly subject: string;
  readonly why: string;
}

export const CHANGES: Readonly<Record<ChangeNumber, ChangeDescription>> = {
  1: {
    name: 'add',
    subject: 'Import zircon-stream/transition in place of legacy',
    why: `That entry adds ZX_STREAM_MODE_APPEND and its property, and still accepts
ZX_STREAM_APPEND, so callers can move over with no change in behaviour.`,
  },
  2: {
    name: 'migrate',
    subject: 'Migrate callers from ZX_STREAM_APPEND to append mode',
    why: `Appending becomes a mode of the stream instead of an option of each
write, so that the option can be removed. Imports and locals that only
served the option go with it.`,
  },
  3: {
    name: 'remove',
    subject: 'Import zircon-stream, which has no ZX_STREAM_APPEND',
    why: `No caller passes the option any more. The main entry does not export it,
and its streams refuse it, so it cannot come back unnoticed.`,
  },
};

type Wording = Pick<ChangeDescription, 'subject' | 'why'>;

/** For a change that edits C, C++ or Rust, where there is no entry to import. */
export const NATIVE_WORDING: Readonly<Partial<Record<ChangeNumber, Wording>>> = {
  2: {
    subject: CHANGES[2].subject,
    why: `Appending becomes a mode of the stream instead of an option of each
write, so that the option can be removed. What only served the option
goes with it.`,
  },
  3: {
    subject: 'Remove ZX_STREAM_APPEND',
    why: `No caller passes the option any more. Its definitions go, with the tests
for it and the code that only they reached, so a write that still sets
its bit is refused like any other unknown option.`,
  },
};

export function commitMessage(change: ChangeNumber, { subject, why }: Wording = CHANGES[change]): string {
  return `${subject}\n\n${why}\n\nThis is change ${change} of the 3 in Fuchsia's RFC-0156, made by zircon-stream.\n`;
}
