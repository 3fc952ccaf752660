import type { Report } from '../report/types.js';

/** Something to tell that is not a finding. */
export interface Notice {
  readonly level: 'error' | 'warning' | 'note';
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
}

/** All of a report's notices in one list, for formats that have one place for them. */
export function noticesOf({ errors, failure, warnings, baseline }: Report): Notice[] {
  return [
    ...errors.map((error): Notice => ({ level: 'error', ...error })),
    ...(failure ? [failure] : []).map(({ message, output = '' }): Notice => ({
      level: 'error',
      message: `${message}\n${output}`.trimEnd(),
    })),
    ...warnings.map((message): Notice => ({ level: 'warning', message })),
    ...(baseline?.gone ?? []).map(({ file, code }): Notice => ({
      level: 'note',
      message: `A use in the baseline is gone from ${file}: ${code}`,
    })),
  ];
}
