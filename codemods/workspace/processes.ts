import { readFileSync } from 'node:fs';

const STATE_FIELD = 0;
const START_TIME_FIELD = 19;

/** The fields that Linux gives after a process's name; undefined elsewhere. */
function statusFieldsOf(pid: number): string[] | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'latin1');
    return status.slice(status.lastIndexOf(') ') + 2).split(' ');
  } catch {
    return undefined;
  }
}

/** Tells a process from a later one with the same pid, on systems that say when it started. */
export function startTimeOf(pid: number): string | undefined {
  return statusFieldsOf(pid)?.[START_TIME_FIELD];
}

/** In containers pids are soon reused, and the dead may never be reaped, so a pid that answers is not enough. */
export function isRunning(pid: number, startTime: string | undefined): boolean {
  const fields = statusFieldsOf(pid);
  if (fields) return fields[STATE_FIELD] !== 'Z' && fields[START_TIME_FIELD] === startTime;
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
