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
