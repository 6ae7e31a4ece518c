import { beforeAll, describe, expect, it } from 'vitest';
import { studyOfTaxa } from '../../src/table/taxa/merge.js';
import { laplaceExponent, totalKappa } from '../../src/model/parameters.js';
import { drawLogLocalRate, drawTotalMass } from '../../src/model/cell-draws.js';
import { forecastCaveats } from '../../src/forecast/caveats.js';
import { simulateFuture } from '../../src/forecast/future.js';
import { predict } from '../../src/forecast/predict.js';
import { Stream } from '../../src/random/stream.js';
import { binomial } from '../../src/random/variates.js';
import { mean } from '../../src/numeric/summary.js';
import { drawPopulation } from '../../src/simulation/population.js';
import { createStudy } from '../../src/table/create.js';
import {
  denseRows,
  expectSummaryOf,
  EXPOSURE,
  FINITE_POOL,
  HEAVY_TAILED,
  knownRun,
  readsOf,
  rowOf,
  simulatedRun,
  sum,
} from './support.js';

const DRAWS = 1500;
const EFFORT = 3;
const GROUPS = ['G1', 'G2', 'G3'];
const NEWCOMER = { alpha: 0.45, theta: 1.2, zeta: 0.4, exposure: 2 };
const COMPONENTS = ['reads_new_species', 'reads_new_clusters', 'reads_known_clusters'];

const run = simulatedRun(5, HEAVY_TAILED, DRAWS);
const rows = denseRows(run.counts.cells, 3);
const countIn = (group, row) => (group === '' ? sum(row) : row[GROUPS.indexOf(group)]);
const timesSeen = (group, { feature }) => countIn(group, rows[feature.slice(2)] ?? [0, 0, 0]);
const isNew = (cell) => cell.reads_new_species > 0;
const speciesIn = (cells) => new Set(cells.map(({ feature }) => feature)).size;
const repeat = (draw) => Array.from({ length: DRAWS }, (_, i) => draw(new Stream(i, 2)));

function futuresOf(options) {
  const futures = Array.from({ length: DRAWS }, () => []);
  for (const cell of simulateFuture(run, { effort: EFFORT, futures: DRAWS, ...options })) {
    futures[cell.future - 1].push(cell);
  }
  return futures;
}

let prediction, futures;
const within = (group) => futures.map((all) => all.filter((c) => !group || c.group === group));

beforeAll(async () => {
  const options = { efforts: [EFFORT], newGroup: NEWCOMER, maxTimesSeen: 3, coverages: [0.1, 0.9] };
  prediction = await predict(run, options);
  futures = futuresOf();
});

describe.each(['', ...GROUPS])('the closed forms for group "%s"', (group) => {
  const expectForecast = (quantity, values) =>
    expectSummaryOf(quantity, rowOf(prediction.forecasts, { group, quantity }), DRAWS, values);

  it('agree with whole future samples in species and in the three components', () => {
    const samples = within(group);
    expectForecast(
      'new_species',
      samples.map((cells) => speciesIn(cells.filter(isNew))),
    );
    for (const name of COMPONENTS) {
      expectForecast(
        name,
        samples.map((cells) => sum(cells.map((cell) => cell[name]))),
      );
    }
    if (group === '') return;
    const arrivals = (cells) => cells.filter((c) => !isNew(c) && timesSeen(group, c) === 0).length;
    expectForecast('new_to_group', samples.map(arrivals));
  });

  it('agree with them in the species seen again', () => {
    const wanted = prediction.timesSeen.filter((r) => r.group === group && r.quantity !== 'share');
    expect(wanted.length).toBeGreaterThan(0);
    for (const row of wanted) {
      expect(row.species).toBe(rows.filter((r) => countIn(group, r) === row.times_seen).length);
      const again = (cells) =>
        speciesIn(cells.filter((c) => timesSeen(group, c) === row.times_seen));
      expectSummaryOf(`seen ${row.times_seen} times`, row, DRAWS, within(group).map(again));
    }
  });

  it('give an accumulation curve through the thinned, the observed and the future table', () => {
    const counts = rows.map((row) => countIn(group, row)).filter(Boolean);
    const at = (depth) => rowOf(prediction.curves, { group, depth });
    const thinned = repeat((stream) => counts.filter((n) => binomial(stream, n, 0.25)).length);
    const grown = within(group).map(
      (cells) => counts.length + speciesIn(cells.filter((cell) => timesSeen(group, cell) === 0)),
    );
    expectSummaryOf('thinned', at(0.25), Infinity, thinned);
    expectSummaryOf('forecast', at(1 + EFFORT), DRAWS, grown);
    expect(at(1)).toMatchObject({
      'q2.5': counts.length,
      'q97.5': counts.length,
      reads: sum(counts),
    });
    const curve = prediction.curves.filter((row) => row.group === group);
    for (const figure of ['q2.5', 'mean', 'q97.5']) {
      const values = curve.map((row) => row[figure]);
      expect(values).toEqual(values.toSorted((a, b) => a - b));
    }
  });

  it('reach a coverage at the effort that they say it takes', async () => {
    const needed = (coverage) => rowOf(prediction.coverageEfforts, { group, coverage });
    expect(needed(0.1).mean).toBe(0);
    const few = { ...run, kept: run.kept.slice(0, 3) };
    const { coverageEfforts } = await predict(few, { coverages: [0.99] });
    const effort = rowOf(coverageEfforts, { group }).q50;
    const { forecasts } = await predict(few, { efforts: [effort] });
    expect(effort).toBeGreaterThan(1);
    expect(rowOf(forecasts, { group, quantity: 'coverage' }).q50).toBeCloseTo(0.99, 6);
  });
});

describe('against local rates drawn species by species', () => {
  const kappa = totalKappa(HEAVY_TAILED.groups, EXPOSURE);
  const pool = { alpha: HEAVY_TAILED.alpha0, theta: HEAVY_TAILED.theta0, zeta: 1 + kappa };
  // Rows of M·σ; the last is that of all unseen species.
  const communities = repeat((stream) => {
    const logRates = [...run.kept[0].logRates, Math.log(drawTotalMass(stream, pool))];
    return [...rows, [0, 0, 0]].map((row, l) =>
      HEAVY_TAILED.groups.map(
        (levy, j) =>
          EXPOSURE[j] * Math.exp(drawLogLocalRate(stream, row[j], logRates[l], levy, EXPOSURE[j])),
      ),
    );
  });
  const massOf = (group, rates, keep = () => true) =>
    sum(rates.filter((_, l) => keep(l)).map((row) => countIn(group, row)));

  it('the share of a species seen t times is right', () => {
    for (const row of prediction.timesSeen.filter(({ quantity }) => quantity === 'share')) {
      const { group, times_seen, species } = row;
      const inClass = (l) => l < rows.length && countIn(group, rows[l]) === times_seen;
      const shares = communities.map((r) => massOf(group, r, inClass) / massOf(group, r) / species);
      expectSummaryOf(`share of ${times_seen} in "${group}"`, row, DRAWS, shares);
    }
  });

  it('the present coverage is right', async () => {
    const { forecasts } = await predict(run, { efforts: [1e-9], draws: 300 });
    for (const group of ['', ...GROUPS]) {
      const unseen = (l) => l === rows.length || countIn(group, rows[l]) === 0;
      const { mean: coverage, sd } = rowOf(forecasts, { group, quantity: 'coverage' });
      const gaps = communities.map(
        (r) => massOf(group, r, unseen) - (1 - coverage) * massOf(group, r),
      );
      const spread = Math.sqrt(mean(gaps.map((gap) => gap ** 2)) / DRAWS);
      const own = (sd * mean(communities.map((r) => massOf(group, r)))) / Math.sqrt(300);
      expect(Math.abs(mean(gaps))).toBeLessThan(4.5 * Math.hypot(spread, own));
    }
  });
});

describe('the entropy of the unseen species', () => {
  const shannon = (rates) =>
    -sum(rates.map((x) => x / sum(rates)).map((p) => p && p * Math.log(p)));

  it('is that of the new species of a larger sample drawn directly', () => {
    const exposure = EXPOSURE.map((own) => own * (1 + EFFORT));
    const samples = repeat((stream) => {
      const { cells, logRates } = drawPopulation(stream, HEAVY_TAILED, exposure);
      return denseRows(cells, 3).flatMap((counts, l) => {
        if (binomial(stream, sum(counts), 1 / (1 + EFFORT)) > 0) return [];
        const rates = HEAVY_TAILED.groups.map((levy, j) =>
          Math.exp(drawLogLocalRate(stream, counts[j], logRates[l], levy, exposure[j])),
        );
        return [{ counts, rates }];
      });
    });
    const expectEntropy = (group, quantity, ratesOf) => {
      const row = rowOf(prediction.forecasts, { group, quantity });
      const values = samples.map((species) => shannon(species.flatMap(ratesOf)));
      expectSummaryOf(`${quantity} of "${group}"`, row, DRAWS, values);
    };
    expectEntropy('', 'unseen_entropy', ({ rates }) => sum(rates.map((x, j) => x * EXPOSURE[j])));
    for (const [j, group] of GROUPS.entries()) {
      expectEntropy(group, 'unseen_entropy', ({ rates }) => rates[j]);
      expectEntropy(group, 'shown_entropy', ({ counts, rates }) => (counts[j] ? rates[j] : []));
    }
  });

  it('is 0 when none appear', async () => {
    const { forecasts } = await predict(run, { efforts: [1e-9], draws: 20 });
    const row = rowOf(forecasts, { group: 'G1', quantity: 'unseen_entropy' });
    expect(row).toMatchObject({ mean: 0, sd: 0, 'q97.5': 0 });
  });

  it('is left out, with a note, when the new species are too many', async () => {
    const { forecasts, notes } = await predict(run, { efforts: [1e9], draws: 20 });
    expect(forecasts.some(({ quantity }) => quantity === 'unseen_entropy')).toBe(false);
    expect(notes.join(' ')).toMatch(/unseen_entropy at effort 1000000000 is left out/);
    expect(rowOf(forecasts, { group: '', quantity: 'new_species' }).mean).toBeGreaterThan(1000);
  });
});

describe('a new group', () => {
  it('has the closed forms of its whole future samples', () => {
    const samples = futuresOf({ newGroup: NEWCOMER });
    const figures = {
      new_species: (cells) => cells.filter(isNew).length,
      new_to_group: (cells) => cells.filter((cell) => !isNew(cell)).length,
      reads_new_species: (cells) => sum(cells.filter(isNew).map(readsOf)),
      reads_new_clusters: (cells) => sum(cells.filter((cell) => !isNew(cell)).map(readsOf)),
    };
    for (const [quantity, of] of Object.entries(figures)) {
      const row = rowOf(prediction.newGroup.forecasts, { quantity });
      expectSummaryOf(quantity, row, DRAWS, samples.map(of));
    }
  });

  it('borrows from the named group, or from all groups alike', async () => {
    const forecast = async (newGroup) => {
      const result = await predict(run, { newGroup, draws: 300 });
      return rowOf(result.newGroup.forecasts, { quantity: 'new_to_group' });
    };
    const copies = await Promise.all(GROUPS.map((like) => forecast({ like })));
    expect(copies[1]).toEqual(await forecast({ ...HEAVY_TAILED.groups[1], exposure: EXPOSURE[1] }));
    const any = await forecast();
    const average = mean(copies.map((row) => row.mean));
    expect(Math.abs(any.mean - average)).toBeLessThan((4.5 * any.sd) / Math.sqrt(300));
  });
});

describe('total richness', () => {
  it('is what endless effort would show, in a finite pool', async () => {
    const { richness } = await predict(simulatedRun(1, FINITE_POOL, 20));
    const global = { alpha: FINITE_POOL.alpha0, theta: FINITE_POOL.theta0, zeta: 1 };
    const seen = laplaceExponent(global, totalKappa(FINITE_POOL.groups, EXPOSURE));
    const unseen = laplaceExponent(global, 1e30) - seen;
    const miss = richness.total.mean - richness.observed - unseen;
    expect(Math.abs(miss)).toBeLessThan(4.5 * Math.sqrt(unseen / 4000));
    expect(richness.statement).toMatch(/^Total richness is about \d+ .* in every draw/);
  });

  it('is said to be unbounded otherwise', async () => {
    expect(prediction.richness).toMatchObject({ chanceFinite: 0, total: { 'q2.5': Infinity } });
    expect(prediction.richness.statement).toMatch(/unbounded/);
    const mixed = simulatedRun(1, FINITE_POOL, 10);
    mixed.kept[0].hyperparameters = HEAVY_TAILED;
    const { richness } = await predict(mixed);
    expect(richness.chanceFinite).toBeCloseTo(0.9);
    expect(richness.statement).toMatch(/to unbounded\).* in 90% of draws/);
  });
});

describe('options', () => {
  it('take the added exposure draw by draw', async () => {
    const options = { draws: 50, efforts: [2] };
    const fixed = await predict(run, { ...options, addedExposure: [0, 5, 0] });
    expect(await predict(run, { ...options, addedExposure: () => [0, 5, 0] })).toEqual(fixed);
    for (const row of fixed.forecasts.filter(
      (r) => r.group === 'G1' && r.quantity !== 'coverage',
    )) {
      expect(row['q97.5'], row.quantity).toBe(0);
    }
    expect(rowOf(fixed.forecasts, { group: 'G2', quantity: 'new_species' }).mean).toBeGreaterThan(
      0,
    );
  });

  it.each([
    [{ efforts: [0] }, /"efforts" must be a list of numbers above 0/],
    [{ effort: 2 }, /no option "effort"/],
    [{ coverages: [1] }, /between 0 and 1/],
    [{ addedExposure: [1, 1] }, /one number for each of the run's groups \(3\)/],
    [{ addedExposure: [1, -1, 1] }, /none below 0/],
    [{ newGroup: { like: 'G9' } }, /no group "G9"/],
    [{ newGroup: { alpha: 1, theta: 1, zeta: 1 } }, /alpha from 0 to 0.99/],
    [{ backtest: {} }, /a result of backtest/],
  ])('refuse %j', async (options, message) => {
    await expect(predict(run, options)).rejects.toThrow(message);
  });

  it('stop at an abort', async () => {
    const signal = AbortSignal.abort(new Error('enough'));
    await expect(predict(run, { signal })).rejects.toThrow('enough');
  });
});

describe('caveats', () => {
  const truth = { ...HEAVY_TAILED, theta0: 150 };
  const caveatsUnder = (theta0) => {
    const fitted = simulatedRun(3, truth);
    for (const draw of fitted.kept) draw.hyperparameters = { ...truth, theta0 };
    return forecastCaveats(fitted).join(' ');
  };

  it('say which way a model that misses the singletons will err', () => {
    expect(caveatsUnder(150)).toBe('');
    expect(caveatsUnder(300)).toMatch(/\d+ singletons where the model expects .* too high/);
    expect(caveatsUnder(75)).toMatch(/too low/);
  });
});

it('takes the clusters of a run with strains as they were observed', async () => {
  const [levy] = HEAVY_TAILED.groups;
  const strains = createStudy({
    counts: new Array(30).fill([1]),
    taxonomy: new Array(30).fill('k__Bacteria; p__Firmicutes'),
  });
  const study = studyOfTaxa(strains, 'phylum', 'parent');
  // At so low a global rate, latent clusters would be far fewer than these 30.
  const population = { cells: study.table.cells, logRates: [-3] };
  const known = knownRun(population, { ...HEAVY_TAILED, groups: [levy] }, [2], 200);
  const fitted = { ...known, study, settings: { model: 'flexible', speciesRank: 'phylum' } };
  const { forecasts } = await predict(fitted);
  const row = rowOf(forecasts, { group: '', quantity: 'reads_known_clusters' });
  const expected = (2 * 30 * (1 - levy.alpha)) / (levy.zeta + 2);
  expect(Math.abs(row.mean - expected)).toBeLessThan((4.5 * row.sd) / Math.sqrt(200));
  const cells = [...simulateFuture(fitted, { futures: 200 })].filter((cell) => !isNew(cell));
  expectSummaryOf(
    'reads',
    row,
    200,
    cells.map((cell) => cell.reads_known_clusters),
  );
});
