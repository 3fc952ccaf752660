import fc from 'fast-check';

/** The type of the values that an arbitrary gives. */
export type Drawn<T> = T extends fc.Arbitrary<infer Value> ? Value : never;

/** One of `values`. The first is the plainest: it has the share given, and a failing program shrinks to it. */
export function mostly<const T>(share: number, ...values: [T, ...T[]]): fc.Arbitrary<T> {
  const [plainest, ...others] = values;
  const copies = Math.max(1, Math.round((others.length * share) / (1 - share)));
  return fc.constantFrom(...Array<T>(copies).fill(plainest), ...others);
}

/** The name of a piece in `table`, so that a program is plain data until it is written out. */
export function pick<Table extends object>(table: Table, shareOfFirst = 0): fc.Arbitrary<keyof Table> {
  return mostly(shareOfFirst, ...(Object.keys(table) as [keyof Table, ...(keyof Table)[]]));
}

export const rarely = (share: number): fc.Arbitrary<boolean> => mostly(1 - share, false, true);

/** A value of `arbitrary` in about this share of programs, and nothing in the others or after shrinking. */
export const sometimes = <T>(share: number, arbitrary: fc.Arbitrary<T>): fc.Arbitrary<T | undefined> =>
  fc.tuple(rarely(share), arbitrary).map(([isPresent, value]) => (isPresent ? value : undefined));

/** Turns the share that a hazard has in the wildest programs into the share of the piece without it. */
export type Calm = (shareOfHazard: number) => number;

/** Unlike an array with a least length, this can shrink by losing either of the two. */
export const oneOrTwo = <T>(arbitrary: fc.Arbitrary<T>): fc.Arbitrary<T[]> =>
  fc
    .tuple(rarely(0.67), rarely(0.67), arbitrary, arbitrary)
    .map(([hasFirst, hasSecond, first, second]) =>
      !hasFirst ? [second] : hasSecond ? [first, second] : [first],
    );
