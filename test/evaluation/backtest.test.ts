import { expect, it } from 'vitest';
import { backtest } from '../../src/evaluation/backtest.js';
import { describeBacktest } from '../../src/evaluation/describe.js';
import { matchHeldOut } from '../../src/evaluation/held-out.js';
import { split } from '../../src/evaluation/split.js';
import { fit } from '../../src/fit/fit.js';
import { predict } from '../../src/forecast/predict.js';
import { simulate } from '../../src/simulation/simulate.js';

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

  // The test table also holds the reads that the training table dropped, which are no added effort.
  const { train, test } = split(run);
  const part = await fit(train, { ...BRIEFLY, detection: 'cell', habitat: 'none' });
  const byAllReads = (await matchHeldOut({ ...part, kept: [{ hyperparameters: {} }] }, test))
    .effort;
  const { effort } = await matchHeldOut(part, test);
  expect(Math.abs(effort - 1)).toBeLessThan(byAllReads - 1);
});
