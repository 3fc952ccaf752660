import fc from 'fast-check';

import { caught } from './expressions.js';
import { type Drawn, mostly } from './pick.js';
import type { SourceFile } from './source-file.js';
import type { Operation, Subject } from './subject.js';

export const steps = fc.record({
  subject: fc.nat(5),
  instance: fc.nat(1),
  operation: fc.nat(11),
  on: mostly(0.6, true, false),
  /** A write that follows an append is at the end in either mode: only a seek tells them apart. */
  seek: mostly(0, undefined, 0, 2, 4, 6),
  flag: mostly(0, undefined, true, false),
  /** What the flag is set to while the operation is suspended at an `await` or a `yield`. */
  flagMeanwhile: mostly(0, undefined, true, false),
});

type Step = Drawn<typeof steps>;

function suspendedCode({ kind }: Operation, started: string, meanwhile: string): string {
  if (kind === 'async') return `{\nconst pending = ${started};\n${meanwhile}\nawait pending;\n}`;
  return `for (const _ of ${started}) {\n${meanwhile}\n}`;
}

/** The steps drawn, and then one for each operation and each instance that they left out. */
export function stepsCode(
  main: SourceFile,
  subjects: readonly Subject[],
  drawn: readonly Step[],
  lastWhileOpen: string,
): string {
  const done = new Set<Operation | string>();
  function perform(
    subject: Subject,
    instance: number,
    operation: Operation,
    step: Partial<Step>,
    mayThrow = main.context.mayThrow,
  ): string {
    done.add(operation).add(`${subjects.indexOf(subject)} ${instance}`);
    const setFlag = (on?: boolean) => (on === undefined ? '' : subject.setFlag(instance, on));
    const started = operation.code(instance, step.on ?? true);
    const code = operation.kind ? suspendedCode(operation, started, setFlag(step.flagMeanwhile)) : started;
    const seek = step.seek === undefined ? '' : subject.seek(instance, step.seek);
    return [setFlag(step.flag), seek, mayThrow ? caught(main, code) : code].join('\n');
  }

  const lines = drawn.map((step) => {
    const subject = subjects[step.subject % subjects.length];
    const { instances, operations } = subject;
    return perform(
      subject,
      step.instance % instances.length,
      operations[step.operation % operations.length],
      step,
    );
  });
  for (const [index, subject] of subjects.entries()) {
    // Backwards, so that a write follows the meddling and shows what it did.
    for (const operation of subject.operations.toReversed())
      if (!done.has(operation))
        lines.push(perform(subject, 0, operation, { seek: lines.length > 0 ? 1 : undefined }));
    for (const instance of subject.instances)
      if (!done.has(`${index} ${instance}`))
        lines.push(perform(subject, instance, subject.operations[0], {}));
  }
  lines.push(lastWhileOpen);
  const closed = subjects.filter(({ isClosed }) => isClosed);
  lines.push(...closed.map((subject) => caught(main, subject.close())));
  // A closed stream's flag can still be changed, and a write on it still fails in the same way.
  for (const subject of closed) {
    lines.push(subject.setFlag(0, false), subject.setFlag(0, true));
    if (!subject.isNullable) lines.push(perform(subject, 0, subject.operations[0], {}, true));
  }
  return lines.join('\n');
}
