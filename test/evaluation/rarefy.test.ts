import { describe, expect, it } from 'vitest';
import { rarefy } from '../../src/evaluation/rarefy.js';
import { split } from '../../src/evaluation/split.js';
import { detectionChance } from '../../src/model/detection.js';
import { Stream } from '../../src/random/stream.js';
import { poisson } from '../../src/random/variates.js';
import { createStudy } from '../../src/table/create.js';
import { columnSums } from '../../src/table/sparse.js';
import { denseRows, expectSameMoments, sum } from '../forecast/support.js';

const CURVE = { floor: 0.02, midpoint: 1.5, slope: 2.5 };
const RATES = Array.from({ length: 150 }, (_, l) => [400 / (l + 2), 300 / (151 - l)]);
const runOf = (counts, detection) => ({
  study: createStudy({ counts }),
  kept: [{ hyperparameters: { detection } }],
});
const rowsOf = ({ table }) => denseRows(table.cells, table.sampleIds.length);

/** What the pipeline reports of `depth` times the reads. */
function sequence(stream, depth, detection) {
  const passes = (count) => stream.uniform() <= detectionChance(detection, count);
  return RATES.map((rates) => rates.map((rate) => poisson(stream, depth * rate)))
    .map((row) => (detection.kind === 'cell' ? row.map((n) => (passes(n) ? n : 0)) : row))
    .filter((row) => sum(row) > 0 && (detection.kind === 'cell' || passes(sum(row))));
}

describe.each(['cell', 'total'])('with a filter of kind %s', (kind) => {
  const detection = { ...CURVE, kind };
  const seeds = Array.from({ length: 80 }, (_, seed) => seed);
  const deepRun = (seed, depth) =>
    runOf(sequence(new Stream(seed, 0), depth, detection), detection);
  const shallow = seeds.map((seed) => sequence(new Stream(seed, 1), 0.5, detection));
  const expectAlike = (tables, others) => {
    const figures = {
      species: (rows) => rows.length,
      cells: (rows) => rows.flat().filter(Boolean).length,
      doubletons: (rows) => rows.flat().filter((count) => count === 2).length,
    };
    for (const [name, of] of Object.entries(figures)) {
      expectSameMoments(name, tables.map(of), others.map(of));
    }
  };

  it('split gives the table of less sequencing, and the rest', () => {
    const parts = seeds.map((seed) => split(deepRun(seed, 2), { fraction: 0.25, seed }));
    expectAlike(
      parts.map(({ train }) => rowsOf(train)),
      shallow,
    );
    const reads = (study) => sum(study.table.cells.count);
    expect(reads(parts[0].train) + reads(parts[0].test)).toBe(reads(deepRun(0, 2).study));
  });

  it('rarefy gives one law from any depth, with the reads asked for', () => {
    const from = (depth, offset) =>
      seeds.map((seed) => rarefy(deepRun(seed + offset, depth), { depth: 400, seed }));
    const [near, far] = [from(0.6, 0), from(8, 1000)];
    expectAlike(near.map(rowsOf), far.map(rowsOf));
    for (const { table } of far) expect([...columnSums(table.cells, 2)]).toEqual([400, 400]);
  });
});

describe('rarefy without a curve', () => {
  const counts = [
    [6, 1, 3],
    [3, 1, 2],
    [1, 0, 0],
  ];

  it('draws without replacement, and names the samples that are too shallow', () => {
    const run = runOf(counts);
    const tables = Array.from({ length: 800 }, (_, seed) => rarefy(run, { depth: 5, seed }));
    const hypergeometric = [6, 60, 120, 60, 6].flatMap((ways, k) => new Array(ways).fill(k + 1));
    const firsts = tables.map((study) => rowsOf(study)[0]);
    expectSameMoments(
      'count',
      firsts.map((row) => row[0]),
      [...hypergeometric, ...hypergeometric, ...hypergeometric],
    );
    expect(firsts.every((row) => row.length === 2 && row[1] === 3)).toBe(true);
    expect(tables[0].warnings.join()).toMatch(/would not reach 5 reads: 1 sample/);
  });

  it('refuses a depth that no sample has', () => {
    expect(() => rarefy(runOf(counts), { depth: 11 })).toThrow(/the deepest has 10/);
    expect(() => rarefy(runOf(counts), {})).toThrow(/"depth"/);
  });
});
