import { join } from 'node:path';

import { addTo, remember } from '../model/collections.js';
import { indentationAt } from '../model/lines.js';
import { type Edit, EMPTY_PLAN } from '../model/plan.js';
import type { Project } from '../model/project.js';
import { type Snapshot, withPlan } from '../rollout/snapshot.js';
import type { Formatter } from '../workspace/formatters/formatter.js';
import { formattersUnder } from '../workspace/formatters/index.js';
import { isRewrapped, layoutEdits } from '../workspace/layout.js';

/** Those of the formatter's `edits` that only wrap lines which the migration `made` to get `text`. */
function withinEditedLines(text: string, edits: readonly Edit[], made: readonly Edit[]): Edit[] {
  let growth = 0;
  const spans = made.map((edit) => {
    const start = edit.start + growth;
    growth += edit.text.length - (edit.end - edit.start);
    return {
      start,
      end: start + edit.text.length,
      isWholeLines: /(?:^|\n)$/.test(edit.text) && (start === 0 || text[start - 1] === '\n'),
    };
  });
  // Lines are asked about in order, so one pass over the spans serves them all.
  let next = 0;
  const isEdited = (lineStart: number, lineEnd: number): boolean => {
    for (let span; (span = spans[next]); next++) {
      const hasPassed = span.isWholeLines
        ? span.end <= lineStart || span.start === span.end
        : span.end < lineStart;
      if (!hasPassed) return span.start < lineEnd;
    }
    return false;
  };
  return edits.filter(({ start, end, text: replacement }) => {
    const lines = text.slice(start, end);
    return (
      lines !== '' &&
      indentationAt(lines, 0) === indentationAt(replacement, 0) &&
      lines.includes('\r') === replacement.includes('\r') &&
      isRewrapped(lines, replacement) &&
      [...lines.matchAll(/[^\n]*\n|[^\n]+/g)].every(({ 0: line, index }) =>
        isEdited(start + index, start + index + line.length),
      )
    );
  });
}

/** The formatter that a file is held to, and whether the file satisfied it before the run. */
interface Choice {
  readonly formatter: Formatter;
  readonly wasClean: boolean;
}

/** Formats planned texts in memory, so that a dry run shows just what a real one writes. */
export class Formatting {
  readonly #project: Project;
  readonly #display: (file: string) => string;
  readonly #formattersOf: (file: string) => readonly Formatter[];
  /** By formatter's name: the files that it could not format, each with why. No reason means it is not installed. */
  readonly #unformatted = new Map<string, Map<string, string | undefined>>();

  constructor(project: Project, display: (file: string) => string) {
    this.#project = project;
    this.#display = display;
    this.#formattersOf = formattersUnder(project.root);
  }

  get warnings(): string[] {
    return [...this.#unformatted].flatMap(([name, files]) => {
      const [first] = files;
      if (!first) return [];
      const [file, problem] = first;
      const subject = this.#display(file) + (files.size > 1 ? ` and ${files.size - 1} more` : '');
      return problem === undefined
        ? `The project is set up for ${name}, which is not installed, so it did not format ${subject}.`
        : `${name} could not format ${subject}: ${problem}`;
    });
  }

  /** Each of `snapshots` with the files that it has edited formatted. */
  async format(snapshots: readonly Snapshot[]): Promise<Snapshot[]> {
    const choices = await this.#choose([...new Set(snapshots.flatMap(({ edits }) => [...edits.keys()]))]);
    const jobs = snapshots.flatMap((snapshot) =>
      [...snapshot.edits.keys()].flatMap((file) => {
        const choice = choices.get(file);
        return choice ? [{ ...choice, snapshot, file, text: snapshot.project.read(file) }] : [];
      }),
    );
    const edits = new Map(snapshots.map((snapshot) => [snapshot, new Map<string, Edit[]>()]));
    for (const [{ snapshot, file, text, wasClean }, formatted] of await this.#run(jobs)) {
      const all = layoutEdits(text, formatted);
      const kept = wasClean ? all : withinEditedLines(text, all, snapshot.edits.get(file) ?? []);
      if (kept.length > 0) edits.get(snapshot)?.set(file, kept);
    }
    return snapshots.map((snapshot) =>
      withPlan(snapshot, { ...EMPTY_PLAN, edits: edits.get(snapshot) ?? new Map() }),
    );
  }

  /** A project may be set up for two formatters. A file is held to the first that it satisfies, else the first that works. */
  async #choose(files: readonly string[]): Promise<Map<string, Choice>> {
    const choices = new Map<string, Choice>();
    for (let rank = 0; ; rank++) {
      const jobs = files.flatMap((file) => {
        const formatter = choices.get(file)?.wasClean ? undefined : this.#formattersOf(file)[rank];
        return formatter ? [{ formatter, file, text: this.#project.read(file) }] : [];
      });
      if (jobs.length === 0) return choices;
      for (const [{ formatter, file, text }, formatted] of await this.#run(jobs)) {
        const wasClean = formatted === text;
        if (wasClean || !choices.has(file)) choices.set(file, { formatter, wasClean });
        if (wasClean) for (const failed of this.#unformatted.values()) failed.delete(file);
      }
    }
  }

  /** The formatted text of each job that could be done. */
  async #run<Job extends { formatter: Formatter; file: string; text: string }>(
    jobs: readonly Job[],
  ): Promise<Map<Job, string>> {
    const batches = new Map<Formatter, Job[]>();
    for (const job of jobs) addTo(batches, job.formatter, job);
    const texts = new Map<Job, string>();
    for (const [{ name, format }, batch] of batches) {
      const results = await format?.(
        batch.map(({ file, text }) => ({ path: join(this.#project.root, file), text })),
      );
      for (const [index, job] of batch.entries()) {
        const result = results?.[index];
        if (result && 'text' in result) texts.set(job, result.text);
        else if (!result || 'problem' in result)
          remember(this.#unformatted, name, () => new Map()).set(job.file, result?.problem);
      }
    }
    return texts;
  }
}
