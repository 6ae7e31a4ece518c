import { describe, expect, it } from 'vitest';
import { zeroMeans } from '../../src/posterior/zero-means.js';
import { forEachZeroRow } from '../../src/posterior/zero-rows.js';
import { Stream } from '../../src/random/stream.js';
import { bruteForce, WORLDS } from '../support/brute-force.js';

function zerosOf(run, floor?) {
  const found = [];
  forEachZeroRow(run, { effort: 1, most: 1, floor }, (row, zeros, { rate, detection }) => {
    for (const group of zeros)
      found.push({ row, group, rate: rate[group], detection: detection[group] });
  });
  return found;
}

describe.each(WORLDS)('with %s', (_, world) => {
  const hyperparameters = { ...world.hyperparameters, theta0: 100 };
  const habitatOf = world.habitatOf && [2, 1, 0, 1];
  const { run } = bruteForce(new Stream(5, 0), { ...world, hyperparameters, habitatOf });
  const all = zerosOf(run);

  it("gives every zero its own means, within the grid's error", () => {
    const { start, count } = run.counts.cells;
    expect(all).toHaveLength(4 * (start.length - 1) - count.length);
    const rows = Uint32Array.from(all, ({ row }) => row);
    const exact = zeroMeans(run, { rows, groups: Uint32Array.from(all, ({ group }) => group) }, 1);
    for (const kind of ['rate', 'detection']) {
      const errors = all.map((zero, i) => Math.abs(zero[kind] / exact[kind][i] - 1));
      expect(Math.max(...errors), kind).toBeLessThan(0.02);
    }
  });

  it('passes over features below a floor, and over no zero above it', () => {
    const chances = all.map(({ detection }) => detection).sort((a, b) => a - b);
    for (let tenth = 1; tenth < 10; tenth++) {
      const floor = 1.001 * chances[Math.floor((tenth * chances.length) / 10)];
      const isAbove = ({ detection }) => detection > floor;
      expect(zerosOf(run, () => floor).filter(isAbove)).toEqual(all.filter(isAbove));
    }
    expect(zerosOf(run, () => chances[chances.length >> 1]).length).toBeLessThan(all.length);
  });
});
