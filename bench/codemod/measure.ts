import { median } from '../figures.js';
import type { Command, Sample } from './commands.js';
import type { Tree } from './trees.js';

const ROUNDS = Number(process.env.ROUNDS ?? 5);

/**
 * Runs the commands in turn within each round, so that a busy machine slows them alike. A first round warms up; with
 * ROUNDS=0 it is the only one, and gives the figures.
 */
export function measure<Name extends string>(commands: Record<Name, Command>): Record<Name, Sample> {
  const entries = Object.entries<Command>(commands);
  const all = Array.from({ length: ROUNDS + 1 }, () => entries.map(([, run]) => run()));
  const rounds = ROUNDS > 0 ? all.slice(1) : all;
  const medians = entries.map(([name], index): [string, Sample] => {
    const samples = rounds.map((round) => round[index]!);
    const of = (key: Exclude<keyof Sample, 'outcomes'>): number => median(samples.map((each) => each[key]));
    return [
      name,
      {
        seconds: of('seconds'),
        processorSeconds: of('processorSeconds'),
        megabytes: of('megabytes'),
        outcomes: samples[0]!.outcomes,
      },
    ];
  });
  return Object.fromEntries(medians) as Record<Name, Sample>;
}

export const seconds = (value: number): string => `${value.toFixed(2)} s`;
export const megabytes = (value: number): string => (Number.isNaN(value) ? '' : `${value.toFixed(0)} MB`);
export const ratio = (value: number, base: number): string => `${(value / base).toFixed(2)} ×`;

/** A row for each command, with its time as a multiple of that of `peer`. */
export function comparison(tree: Tree, peer: string, commands: Record<string, Command>): string[][] {
  const samples = measure(commands);
  return Object.entries(samples).map(([label, sample]) => [
    `${tree.files} files, ${tree.uses} uses`,
    label,
    seconds(sample.seconds),
    ratio(sample.seconds, samples[peer]!.seconds),
    seconds(sample.processorSeconds),
    megabytes(sample.megabytes),
  ]);
}
