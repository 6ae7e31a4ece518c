// Thinned tables against the values of the deep tables that they came from.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mean, type Summary } from '../../src/numeric/summary.js';
import type { Run } from '../../src/run/types.js';
import { transpose } from '../../src/table/sparse.js';
import { chaoWangJost } from './chao-wang-jost.js';
import { DATA, percent, THINNED, type Row, type Section } from './context.js';

type Scored = Summary & { observed: number; truth: number };

function withTruth(
  table: string,
  measure: string,
  rows: (Summary & { observed: number; measure: string; group: string; other?: string })[],
): Scored[] {
  const lines = readFileSync(join(DATA, 'thinned', `${table}-truth.tsv`), 'utf8').split('\n');
  const fields = lines.map((line) => line.split('\t'));
  const truths = new Map(fields.map((line) => [line.slice(0, 3).join(), Number(line[3])]));
  return rows
    .filter((row) => row.measure === measure)
    .map((row) => ({ ...row, truth: truths.get([measure, row.group, row.other].join()) ?? NaN }));
}

function usualShannon({ counts }: Run): number[] {
  const { start, count } = transpose(counts.cells, counts.groupNames.length);
  return counts.groupNames.map((_, j) => chaoWangJost(count.subarray(start[j], start[j + 1])));
}

function error(rows: Scored[], estimate: (row: Scored, index: number) => number): string {
  return Math.sqrt(mean(rows.map((row, i) => (estimate(row, i) - row.truth) ** 2))).toFixed(4);
}

function coverage(rows: Scored[]): number {
  return mean(rows.map((row) => Number(row['q2.5'] <= row.truth && row.truth <= row['q97.5'])));
}

function ours(rows: Scored[]): Row {
  return {
    phibp: error(rows, (row) => row.mean),
    bias: mean(rows.map((row) => row.mean - row.truth)).toFixed(4),
    sd: Math.sqrt(mean(rows.map((row) => row.sd ** 2))).toFixed(4),
    covered: percent(coverage(rows)),
  };
}

export const thinnedDiversity: Section = async (context): ReturnType<Section> => {
  const results: { table: string; shannon: Scored[]; distances: Scored[]; usual: number[] }[] = [];
  for (const table of context.chosen(THINNED)) {
    const run = await context.run(table);
    const { alpha, beta } = await context.diversity(run);
    const shannon = withTruth(table, 'shannon', alpha);
    const distances = withTruth(table, 'bray_curtis', beta);
    results.push({ table, shannon, distances, usual: usualShannon(run) });
  }
  if (results.length === 0) return {};
  const last = (kind: 'shannon' | 'distances') => ({
    table: 'mean',
    covered: percent(mean(results.map((result) => coverage(result[kind])))),
  });
  return {
    'Shannon: root mean squared error, and coverage of 95% intervals': [
      ...results.map(({ table, shannon, usual }) => ({
        table,
        counts: error(shannon, (row) => row.observed),
        'Chao-Wang-Jost': error(shannon, (_, j) => usual[j]),
        ...ours(shannon),
      })),
      last('shannon'),
    ],
    'Bray-Curtis: the same': [
      ...results.map(({ table, distances }) => ({
        table,
        counts: error(distances, (row) => row.observed),
        ...ours(distances),
      })),
      last('distances'),
    ],
  };
};
