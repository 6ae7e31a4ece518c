import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect } from 'vitest';
import { simulate } from '../../src/simulation/simulate.js';
import { denseRow } from '../../src/table/sparse.js';
import { phibp } from '../support/cli.js';

/** Enough to make every output, and far too little to converge. */
export const BRIEFLY = ['--warmup', '10', '--draws', '12', '--keep', '12', '--backend', 'cpu'];

export interface Design {
  samples: string[];
  /** For each column, a sample's value. */
  metadata?: Record<string, (sample: number) => string>;
  species?: number;
  feature?: (row: number) => string;
  taxonomy?: (row: number) => string;
}

const line = (cells: unknown[]) =>
  `${cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join('\t')}\n`;

/** Writes simulated counts under the given names, and gives the arguments that read them. */
export async function writeStudy(folder: string, name: string, design: Design) {
  const { samples, metadata, species = 60, feature = (row) => `f${row}`, taxonomy } = design;
  const { table } = (await simulate({ groups: samples.length, species, theta: 3 })).study;
  expect(table.sampleIds).toHaveLength(samples.length);
  const rows = table.featureIds.map((_, row) => [
    feature(row),
    ...denseRow(table.cells, row, samples.length),
    ...(taxonomy ? [taxonomy(row)] : []),
  ]);
  const path = join(folder, `${name}.tsv`);
  const header = ['#OTU ID', ...samples, ...(taxonomy ? ['taxonomy'] : [])];
  writeFileSync(path, [header, ...rows].map(line).join(''));
  if (!metadata) return [path];
  const facts = samples.map((id, i) => [id, ...Object.values(metadata).map((value) => value(i))]);
  const metadataPath = join(folder, `${name}-samples.tsv`);
  writeFileSync(
    metadataPath,
    [['sample-id', ...Object.keys(metadata)], ...facts].map(line).join(''),
  );
  return [path, '--metadata', metadataPath];
}

export function succeed(...args: string[]) {
  const result = phibp(...args);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

export const textOf = (...path: string[]) => readFileSync(join(...path), 'utf8');
export const cellsOf = (tsv: string): string[][] => parse(tsv, { delimiter: '\t' });
export const recordsOf = (tsv: string): Record<string, string>[] =>
  parse(tsv, { delimiter: '\t', columns: true });

export const numbered = (count: number, name = (i: number) => `S${i}`) =>
  Array.from({ length: count }, (_, i) => name(i));
