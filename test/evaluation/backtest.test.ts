import { expect, it } from 'vitest';
import { backtest } from '../../src/evaluation/backtest.js';
import { describeBacktest } from '../../src/evaluation/describe.js';
import { matchHeldOut } from '../../src/evaluation/held-out.js';
import { split } from '../../src/evaluation/split.js';
import { fit } from '../../src/fit/fit.js';
import { predict } from '../../src/forecast/predict.js';
import { simulate } from '../../src/simulation/simulate.js';
import { groupCounts } from '../../src/table/groups.js';
import { sum } from '../../src/numeric/summary.js';

const BRIEFLY = { chains: 1, warmup: 10, draws: 5, backend: 'cpu', threads: 1 } as const;

it('a backtest of a run with a curve filters again, says so, and also holds out samples', async () => {
  const { study } = await simulate({ groups: 6, species: 150, detection: 'cell' });
  const run = await fit(study, { ...BRIEFLY, detection: 'cell', habitat: 'none' });
  const result = await backtest(run, { ...BRIEFLY, fractions: [0.25] });
  const speciesIn = (given) => split(given, { fraction: 0.25 }).train.table.featureIds.length;
  const all = study.table.featureIds.length;
  expect(speciesIn(run)).toBeLessThan(speciesIn(study));
  expect(result.rows).toMatchObject([{ species: speciesIn(run), actual: all - speciesIn(run) }]);
  expect(result.rows[0].effort).toBeCloseTo(3);
  expect(result.samples).toMatchObject({
    fitted: 3,
    heldOut: 3,
    actual: all - result.samples.species,
  });
  expect(describeBacktest(result).join('\n')).toMatch(
    /Chao1[^]*\(cell\) was applied again[^]*Chao2/,
  );

  const failed = { ...result, rows: [{ ...result.rows[0], covered: false }] };
  const ask = (verdict) => predict(run, { draws: 2, backtest: verdict });
  expect((await ask(failed)).failedBacktest).toBe(true);
  const other = await ask({ ...failed, detection: undefined });
  expect(other.failedBacktest).toBe(false);
  expect(other.notes.join()).toMatch(/another model, with --detection none/);
});

it('takes the reads that the training table dropped for no added effort', async () => {
  const detection = { kind: 'cell', floor: 0.01, midpoint: 3, slope: 4 };
  const { study } = await simulate({
    ...{ groups: 6, species: 6000, detection: 'cell' },
    ...{ detectionFloor: 0.01, detectionMidpoint: 3, detectionSlope: 4 },
  });
  const runOf = (own, hyperparameters) => ({
    study: own,
    counts: groupCounts(own),
    settings: {},
    kept: [{ hyperparameters }],
  });
  const { train, test } = split(runOf(study, { detection }));
  // Reads of cells far above the filter fall on either side like coins.
  const error = 2 / Math.sqrt(sum(study.table.cells.count.filter((count) => count > 140)));
  const errorsOff = async (hyperparameters) =>
    ((await matchHeldOut(runOf(train, hyperparameters), test)).effort - 1) / error;
  expect(Math.abs(await errorsOff({ detection }))).toBeLessThan(4);
  expect(await errorsOff({})).toBeGreaterThan(8);
});
