import { summarise, type Summary } from '../numeric/summary.js';

/** The columns that name a row, and the row's value or values under one posterior draw. */
export type Reading<Row> = [label: Omit<Row, keyof Summary>, value: number | number[]];

/** Gathers the rows of a table over draws. Every draw gives the same rows in the same order. */
export class Collector<Row extends Summary> {
  private readonly labels: Omit<Row, keyof Summary>[] = [];
  private readonly values: number[][] = [];

  add(readings: Iterable<Reading<Row>>): void {
    let row = 0;
    for (const [label, value] of readings) {
      if (row === this.labels.length) {
        this.labels.push(label);
        this.values.push([]);
      }
      if (typeof value === 'number') this.values[row].push(value);
      else this.values[row].push(...value);
      row++;
    }
  }

  rows(): Row[] {
    return this.labels.map((label, row) => ({ ...label, ...summarise(this.values[row]) }) as Row);
  }
}
