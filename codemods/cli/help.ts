import type { Command } from '../model/command.js';

const EXIT_CODES = `
Exit codes:
  0  nothing is left to do
  1  uses remain (or would, after a dry run)
  2  bad usage, uncommitted changes, a failed --verify, or a file that may hold
     a use and could not be read, parsed or written`;

const EXAMPLES: Record<Command | 'program', string> = {
  program: `
  zircon-stream check                 list the uses under this folder
  zircon-stream migrate --dry-run     see the rewrites as a diff
  zircon-stream migrate src           rewrite the callers under src
  zircon-stream rollout --commit --verify "npm test"
                                      make, test and commit all three changes

Each command lists its own options: zircon-stream migrate --help`,
  check: `
  zircon-stream check src --ignore "**/*.test.ts"
  zircon-stream check --format sarif > zircon-stream.sarif
  zircon-stream check --baseline known-uses.json --update-baseline
  zircon-stream check --baseline known-uses.json --format github`,
  migrate: `
  zircon-stream migrate
  zircon-stream migrate --dry-run > migration.patch
  zircon-stream migrate src --module ./src/zx.ts --verify "npm test"`,
  rollout: `
  zircon-stream rollout --dry-run     see where the codebase stands
  zircon-stream rollout --to 1
  zircon-stream rollout --commit --verify "npm test"

Changes:
  1 add      imports of zircon-stream/legacy become zircon-stream/transition
  2 migrate  callers stop passing ZX_STREAM_APPEND
  3 remove   imports become zircon-stream; refused while any use remains`,
};

/** What `--help` prints after the options. */
export function helpFooter(topic: Command | 'program'): string {
  return `\nExamples:${EXAMPLES[topic]}\n${EXIT_CODES}`;
}
