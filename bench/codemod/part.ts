/** Makes a row's trees in folders whose paths begin with `path`, and gives the function that measures them. */
type Row = (path: string) => () => string[][];

/** One table of the benchmark. Each entry of `rows` can be run alone. */
export interface Part {
  readonly header: string[];
  readonly rows: Record<string, Row>;
}
