import { addTo } from '../model/collections.js';
import { UsageError } from '../model/usage-error.js';
import type { BaselineEntry } from './types.js';

const VERSION = 1;

/** What identifies a use: not its position, nor its spacing, so it survives moving and re-indenting. */
export function identityOf({ file, code }: BaselineEntry): string {
  return JSON.stringify([file, code.replace(/\s+/g, '')]);
}

function isEntry(value: unknown): value is BaselineEntry {
  const { file, code } = (value ?? {}) as Record<string, unknown>;
  return typeof file === 'string' && typeof code === 'string';
}

/** `name` is for messages. @throws {UsageError} */
export function parseBaseline(text: string, name: string): BaselineEntry[] {
  const refuse = (problem: string): UsageError => new UsageError(`The baseline ${name} ${problem}.`);
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch {
    throw refuse(
      /^<{7} /m.test(text) ? 'has a merge conflict; keep either side, then update it' : 'is not JSON',
    );
  }
  const { version, uses } = (content ?? {}) as Record<string, unknown>;
  if (typeof version === 'number' && version > VERSION) {
    throw refuse(`has version ${version}, and this zircon-stream reads version ${VERSION}; upgrade it`);
  }
  if (version !== VERSION || !Array.isArray(uses) || !uses.every(isEntry)) {
    throw refuse(`is not of the form { "version": ${VERSION}, "uses": [{ "file": "…", "code": "…" }] }`);
  }
  return uses.map(({ file, code }) => ({ file, code }));
}

/** Sorted, with one line for each use, so that work on different files merges without conflict. */
export function formatBaseline(entries: readonly BaselineEntry[]): string {
  const lines = entries
    .map(({ file, code }) => `\n    { "file": ${JSON.stringify(file)}, "code": ${JSON.stringify(code)} }`)
    .sort();
  return `{\n  "version": ${VERSION},\n  "uses": [${lines.join(',')}${lines.length > 0 ? '\n  ' : ''}]\n}\n`;
}

/** Pairs each entry with one use at most, so a second copy of a known line is new. */
export function matchBaseline<Use extends BaselineEntry>(
  entries: readonly BaselineEntry[],
  uses: readonly Use[],
): { known: Set<Use>; unmatched: BaselineEntry[] } {
  const waiting = new Map<string, BaselineEntry[]>();
  for (const entry of entries) addTo(waiting, identityOf(entry), entry);
  const known = new Set(uses.filter((use) => waiting.get(identityOf(use))?.pop()));
  return { known, unmatched: [...waiting.values()].flat() };
}
