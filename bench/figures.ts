import { availableParallelism, cpus } from 'node:os';

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

export function printMachine(): void {
  console.log(
    `Node ${process.version}, ${process.platform}, ${availableParallelism()} × ${cpus()[0]?.model}`,
  );
}

export function printTable(header: string[], rows: string[][]): void {
  const lines = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n${lines.join('\n')}`);
}

/** A measured ratio, and whether it keeps to its limit and to its aim. */
export function againstTargets(ratio: number, limit: number, aim: number): string[] {
  const measured = ratio.toFixed(2);
  const verdict = (goal: number): string => `${goal} ×, ${Number(measured) <= goal ? 'met' : 'missed'}`;
  return [`${measured} ×`, verdict(limit), verdict(aim)];
}
