import { describe, expect, it } from 'vitest';
import { mean, sum, variance } from '../../src/numeric/summary.js';
import { richnessAt } from '../../src/posterior/depth/richness.js';
import { Stream } from '../../src/random/stream.js';
import { createStudy } from '../../src/table/create.js';
import { groupCounts } from '../../src/table/groups.js';
import { bruteForce, Gaps, WORLDS } from '../support/brute-force.js';

const PLAN = { draws: 200, seed: 1 };

function plainRun(columns: number[][]) {
  const counts = columns[0].map((_, l) => columns.map((column) => column[l]));
  const study = createStudy({ counts });
  const groups = columns.map(() => ({ alpha: 0.3, theta: 2, zeta: 0.01 }));
  const draw = {
    hyperparameters: { alpha0: 0.3, theta0: 10, groups },
    logRates: new Float32Array(counts.length),
  };
  return { study, counts: groupCounts(study), kept: [draw] };
}

const SAMPLE = Array.from({ length: 60 }, (_, l) => Math.ceil(300 / (l + 1) ** 1.5));

it("without detection, interpolation is vegan's rarefy", () => {
  // rarefy(ceiling(300 / (1:60)^1.5), c(100, 500), se = TRUE)
  for (const [depth, species, se] of [
    [100, 24.10580132, 2.8482],
    [500, 52.97660131, 2.2296],
  ]) {
    const { observed, draws } = richnessAt(plainRun([SAMPLE]), PLAN, depth);
    expect(observed[0]).toBeCloseTo(species, 6);
    expect(mean(draws[0])).toBeCloseTo(species, 6);
    expect(Math.sqrt(variance(draws[0])) / se).toBeCloseTo(1, 1);
  }
});

it('the usual depth stretches no sound sample beyond twice its reads, and a far one is warned of', () => {
  const failed = SAMPLE.map((_, l) => Number(l < 3));
  const run = plainRun([failed, ...[1, 10, 20, 30].map((times) => SAMPLE.map((n) => times * n))]);
  const usual = richnessAt(run, PLAN);
  expect(usual).toMatchObject({ depth: 2 * sum(SAMPLE), warnings: [] });
  expect(usual.notes[0]).toMatch(/1,\d+ reads .* interpolated for 3 and forecast for 2/);
  expect(richnessAt(run, PLAN, 6 * sum(SAMPLE)).warnings[0]).toMatch(
    /for 1 sample .*--richness-depth/,
  );
});

describe.each(WORLDS)('with %s', (_, small) => {
  it('richness is what that depth shows, from a shallower table and from a deeper one', () => {
    // A filter on totals looks at all samples, so they are alike: one's depth is then about the others'.
    const groups = small.exposure.map(() => small.hyperparameters.groups[1]);
    const hyperparameters = { ...small.hyperparameters, theta0: 100, groups };
    const world = { ...small, hyperparameters, exposure: groups.map(() => 1) };
    const gaps = new Gaps();
    for (let seed = 0; seed < 25; seed++) {
      const { run, all } = bruteForce(new Stream(seed, 0), world);
      const rows = all.map(({ doubled }) => doubled).filter((row) => sum(row) > 0);
      const deeper = { ...run, counts: groupCounts(createStudy({ counts: rows })) };
      for (const [from, to] of [
        [run, 'doubled'],
        [deeper, 'reported'],
      ] as const) {
        const counts = all.map((species) => species[to][1]);
        const { draws } = richnessAt(from, PLAN, sum(counts));
        gaps.add(to, counts.filter(Boolean).length, mean(draws[1]));
      }
    }
    gaps.expectNone();
  });
});
