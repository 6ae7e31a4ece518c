import { summarise, type Summary } from '../numeric/summary.js';

/** The columns that name a row, and the row's value or values under one posterior draw. */
export type Reading<Row> = [label: Omit<Row, keyof Summary>, value: number | number[]];

/** One draw's readings in a form that is quick to copy. Only the first draw needs its labels. */
export interface Packed<Row> {
  labels: Omit<Row, keyof Summary>[];
  sizes: Uint32Array;
  values: Float64Array;
}

export function pack<Row>(readings: Iterable<Reading<Row>>, labelled = true): Packed<Row> {
  const labels: Packed<Row>['labels'] = [];
  const [sizes, values]: number[][] = [[], []];
  for (const [label, value] of readings) {
    if (labelled) labels.push(label);
    sizes.push(typeof value === 'number' ? 1 : value.length);
    if (typeof value === 'number') values.push(value);
    else values.push(...value);
  }
  return { labels, sizes: Uint32Array.from(sizes), values: Float64Array.from(values) };
}

/** Gathers the rows of a table over draws. Every draw gives the same rows in the same order. */
export class Collector<Row extends Summary> {
  private labels: Omit<Row, keyof Summary>[] = [];
  private readonly values: number[][] = [];

  add({ labels, sizes, values }: Packed<Row>): void {
    if (labels.length > this.labels.length) this.labels = labels;
    for (let row = 0, at = 0; row < sizes.length; row++) {
      const own = (this.values[row] ??= []);
      for (const end = at + sizes[row]; at < end; at++) own.push(values[at]);
    }
  }

  rows(): Row[] {
    return this.labels.map((label, row) => ({ ...label, ...summarise(this.values[row]) }) as Row);
  }
}
