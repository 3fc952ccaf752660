import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';

const KEPT_CHARACTERS = 64 * 1024;
const DRAIN_MILLISECONDS = 500;
const HAS_PROCESS_GROUPS = process.platform !== 'win32';

/** The user's command ended badly. */
export class CommandError extends Error {
  override readonly name = 'CommandError';
  /** The end of what it printed, on both of its streams. */
  readonly output: string;

  constructor(message: string, output: string) {
    super(message);
    this.output = output;
  }
}

function stop(child: ChildProcess): void {
  try {
    // The whole group, since a shell does not pass signals on.
    if (HAS_PROCESS_GROUPS && child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
    else child.kill();
  } catch {
    // It has ended already.
  }
}

/** Runs a line of shell, and throws unless it exits with 0. @throws {CommandError | InterruptedError} */
export async function runCommand(command: string, cwd: string, interruption: AbortSignal): Promise<void> {
  const child = spawn(command, {
    cwd,
    shell: true,
    detached: HAS_PROCESS_GROUPS,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const streams = [child.stdout, child.stderr];
  let output = '';
  for (const stream of streams) {
    stream
      .setEncoding('utf8')
      .on('data', (text: string) => (output = (output + text).slice(-KEPT_CHARACTERS)));
  }
  const closed = new Promise((resolve) => child.on('close', resolve));
  const onAbort = (): void => stop(child);
  interruption.addEventListener('abort', onAbort);
  try {
    const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals | null];
    // A daemon that the command started may hold the pipes open for ever.
    await Promise.race([closed, setTimeout(DRAIN_MILLISECONDS, undefined, { ref: false })]);
    interruption.throwIfAborted();
    if (code !== 0) throw new CommandError(signal ? `was ended by ${signal}` : `exited with ${code}`, output);
  } finally {
    interruption.removeEventListener('abort', onAbort);
    for (const stream of streams) stream.destroy();
  }
}
