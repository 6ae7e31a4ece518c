import { InputError } from '../../common/errors.js';
import { CountCollector } from '../collector.js';
import { checkLimit } from '../limits.js';
import { indicesWhere, pickFromAxis, type Axis, type Matrix } from '../matrix.js';
import type { Remarks } from '../remarks.js';
import { selectRows, transpose } from '../sparse.js';
import { cleanText, cleanValue, placeOf } from '../text/grid.js';
import { columnKind, type Headed } from '../text/header.js';
import {
  namesCounts,
  namesFeatures,
  namesSamples,
  namesSequence,
  namesTotal,
} from '../text/headings.js';
import { isNumeric } from '../text/numbers.js';
import { quote } from '../../common/wording.js';
import { countRows } from './rows.js';
import { SampleOrder } from './sample-order.js';
import { namesAnnotation } from './wide-columns.js';

/** The three columns of the long form, by index. */
export interface LongPlan {
  sample: number;
  feature: number;
  count: number;
  /** No heading says which column holds the samples. */
  guessed?: boolean;
}

function planByHeadings({ names }: Headed): LongPlan | undefined {
  // "Species" and "Taxon" stand for the feature only if no "OTU" or the like does.
  const features = indicesWhere(names, (name) => namesFeatures(name) || namesSequence(name));
  const feature = features.find((column) => !namesAnnotation(names[column])) ?? features[0] ?? -1;
  const samples = indicesWhere(names, (name) => namesSamples(name));
  const sample = samples.find((column) => /sample/i.test(names[column])) ?? samples[0] ?? -1;
  const count = names.findIndex((name) => namesCounts(name));
  return Math.min(sample, feature, count) < 0 ? undefined : { sample, feature, count };
}

/** Two columns of names and one of numbers, where a wide table would have one and two. */
function planByShape(table: Headed): LongPlan | undefined {
  const { names, preview } = table;
  const named = indicesWhere(names, Boolean);
  if (named.length !== 3) return undefined;
  const [first, second, count] = named;
  const repeats = (column: number) =>
    new Set(preview.map((row) => row.cells[column])).size < preview.length;
  if (columnKind(table, second) !== 'text' || namesAnnotation(names[second])) return undefined;
  // IDs that never repeat, a remark and a count are a wide table with one sample.
  const startsWithSamples = !namesFeatures(names[first]) && namesCounts(names[count]);
  if (!repeats(first) && !(startsWithSamples && repeats(second))) return undefined;
  if (columnKind(table, count) === 'text') return undefined;
  if (namesFeatures(names[first]) || namesSamples(names[second])) {
    return { sample: second, feature: first, count };
  }
  const guessed = !namesSamples(names[first]) && !namesFeatures(names[second]);
  return { sample: first, feature: second, count, guessed };
}

/** Undefined if the table is not in long form. */
export function planLong(table: Headed): LongPlan | undefined {
  return planByHeadings(table) ?? planByShape(table);
}

/** Numbers IDs as they appear, and keeps each further column that has one value per ID. */
class AxisBuilder {
  readonly ids: string[] = [];
  private readonly indices = new Map<string, number>();
  private readonly values: Map<number, string[]>;

  constructor(columns: number[]) {
    this.values = new Map(columns.map((column) => [column, []]));
  }

  add(id: string, cells: string[]): number {
    let index = this.indices.get(id);
    if (index === undefined) this.indices.set(id, (index = this.ids.push(id) - 1));
    for (const [column, values] of this.values) {
      if (values[index] === cells[column]) continue;
      const value = cleanValue(cells[column]);
      if ((values[index] ??= value) !== value) this.values.delete(column);
    }
    return index;
  }

  build(names: string[]): Axis {
    const annotations = [...this.values].map(([column, values]) => ({
      name: names[column],
      values,
    }));
    return { ids: this.ids, annotations };
  }
}

function describePlan({ grid, names, headerLine }: Headed, plan: LongPlan, remarks: Remarks): void {
  if (isNumeric(names[plan.count])) {
    throw new InputError(
      `${placeOf(grid, headerLine)}: the table has no header. Add a first row that names the ` +
        'columns sample, feature and count.',
    );
  }
  const sentence =
    `Read the long form: samples from ${quote(names[plan.sample])}, features from ` +
    `${quote(names[plan.feature])} and counts from ${quote(names[plan.count])}.`;
  if (!plan.guessed) return remarks.note(sentence);
  remarks.warn(
    `${sentence} That is a guess from their order: head them sample, feature and count.`,
  );
}

/** One row per sample and feature, as from phyloseq's `psmelt` or tidyr's `pivot_longer`. */
export function readLong(table: Headed, plan: LongPlan, remarks: Remarks): Matrix {
  const { grid, names } = table;
  describePlan(table, plan, remarks);
  const main = [plan.sample, plan.feature, plan.count];
  const further = indicesWhere(names, (name, column) => name !== '' && !main.includes(column));
  const features = new AxisBuilder(further.filter((column) => namesAnnotation(names[column])));
  const samples = new AxisBuilder(further.filter((column) => !namesAnnotation(names[column])));
  const order = new SampleOrder();
  let line = 0;
  const pair = (sample: number, feature: number) =>
    `sample ${quote(samples.ids[sample])}, feature ${quote(features.ids[feature])}`;
  const collector = new CountCollector(
    grid.place,
    (...cell) => `${placeOf(grid, line)}, ${pair(...cell)}`,
  );
  for (const row of countRows(table, Math.max(...main))) {
    const { cells } = row;
    line = row.line;
    if (!cells[plan.sample] || !cells[plan.feature]) {
      if (cells.some((cell) => namesTotal(cell))) continue;
      throw new InputError(
        `${placeOf(grid, line)}: an ID is empty. Name the sample and the feature in every row.`,
      );
    }
    const sample = samples.add(cleanText(cells[plan.sample]), cells);
    const feature = features.add(cleanText(cells[plan.feature]), cells);
    checkLimit('samples', samples.ids.length, grid.place);
    checkLimit('features', features.ids.length, grid.place);
    order.see(sample, feature);
    collector.addText(sample, feature, cells[plan.count]);
  }
  const size = [samples.ids.length, features.ids.length] as const;
  const bySample = collector.finish(...size, (...cell) => `${grid.place}, ${pair(...cell)}`);
  const sorted = order.resolve(samples.ids.length);
  return {
    format: 'long',
    rows: features.build(names),
    columns: pickFromAxis(samples.build(names), sorted),
    cells: transpose(selectRows(bySample, sorted), features.ids.length),
  };
}
