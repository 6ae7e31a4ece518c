import { expect, it } from 'vitest';
import { sum } from '../../../src/numeric/summary.js';
import { Sums } from '../../../src/sampler/layered/kernels/gpu/sums.js';
import { Pieces } from '../../../src/sampler/marginal/kernels/gpu/pieces.js';

const CHAINS = 3;

/** Its "buffers" are their contents. */
const make = new Pieces({ uniform: () => null, storage: (_, contents) => contents }, 1);

function addRows(rows, ranges, size) {
  return ranges.map(([first, end]) =>
    Array.from({ length: size }, (_, i) => sum(rows.slice(first, end).map((row) => row[i]))),
  );
}

it.each([
  [[3, 0, 700], 1, 0],
  [[3, 0, 1500], 1, 1],
  [[70_000, 2], 1, 2],
  [[1, 1], 2, 1],
  [[100, 0, 1], 2, 2],
])('adds runs of %j rows, %i wide, with %i levels on the device', (lengths, width, levels) => {
  const size = 4 * width * CHAINS;
  const rows = Array.from({ length: sum(lengths) }, (_, row) =>
    Array.from({ length: size }, (_, i) => (row * 7 + i * i) % 11),
  );
  const sums = new Sums(make, lengths, width);
  expect(sums.levels).toHaveLength(levels);
  const left = sums.levels.reduce((from, { size: count, edges }) => {
    const ranges = Array.from({ length: count }, (_, i) => [edges[2 * i], edges[2 * i + 1]]);
    return addRows(from, ranges, size);
  }, rows);
  expect(left).toHaveLength(sums.rows);
  const runs = lengths.map((_, i) => [sum(lengths.slice(0, i)), sum(lengths.slice(0, i + 1))]);
  expect([...sums.finish(Float32Array.from(left.flat()), CHAINS)]).toEqual(
    addRows(rows, runs, size).flat(),
  );
});
