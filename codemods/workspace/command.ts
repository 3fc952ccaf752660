import type { Subprocess } from 'execa';

import { plainOutput } from './output.js';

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

function stop(child: Pick<Subprocess, 'pid' | 'kill'>): void {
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
  const { execa } = await import('execa');
  interruption.throwIfAborted();
  const child = execa(command, {
    cwd,
    shell: true,
    detached: HAS_PROCESS_GROUPS,
    stdin: 'ignore',
    buffer: false,
    reject: false,
  });
  const streams = [child.stdout, child.stderr];
  let output = '';
  for (const stream of streams) {
    stream
      .setEncoding('utf8')
      .on('data', (text: string) => (output = (output + text).slice(-KEPT_CHARACTERS)));
  }
  // A daemon that the command started may hold the pipes open for ever.
  child.once('exit', () => {
    setTimeout(() => streams.forEach((stream) => stream.destroy()), DRAIN_MILLISECONDS).unref();
  });
  const onAbort = (): void => stop(child);
  interruption.addEventListener('abort', onAbort);
  const { exitCode, signal, originalMessage } = await child;
  interruption.removeEventListener('abort', onAbort);
  interruption.throwIfAborted();
  if (exitCode === 0) return;
  if (signal) throw new CommandError(`was ended by ${signal}`, plainOutput(output));
  if (exitCode === undefined) throw new CommandError('could not be started', originalMessage ?? '');
  throw new CommandError(`exited with ${exitCode}`, plainOutput(output));
}
