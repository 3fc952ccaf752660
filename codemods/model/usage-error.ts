/** The options or paths of a run make no sense. Nothing was changed, and the message says what to do. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}
