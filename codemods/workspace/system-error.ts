import { getSystemErrorMap } from 'node:util';

/** The `code` of an error from Node, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Why a call failed, in words such as "permission denied", without the path that Node puts in its message. */
export function describeError(error: unknown): string {
  const code = errorCode(error);
  const known = [...getSystemErrorMap().values()].find(([name]) => name === code);
  return known?.[1] ?? (error instanceof Error ? error.message : String(error));
}
