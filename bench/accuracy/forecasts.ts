// Forecasts of new species against what came, beside Chao's extrapolations.
import { randomHalf, scoreHalf } from '../../src/evaluation/backtest.js';
import { scoreNewSpecies } from '../../src/evaluation/score.js';
import { chao1NewSpecies } from '../../src/forecast/chao.js';
import { predict } from '../../src/forecast/predict.js';
import { mean, sum } from '../../src/numeric/summary.js';
import { Stream } from '../../src/random/stream.js';
import { rowSums } from '../../src/table/sparse.js';
import { interval, type Context, type Row, type Section } from './context.js';
import { DEEP, gains, MULTIPLES, readsOf, samplesOf, shallowRun } from './shallow.js';

const DENOISED = ['mouse', 'human', 'mouse-pooled'].flatMap((study) =>
  ['050', '025', '010'].map((part) => `${study}-${part}`),
);
const HALVED = [
  'mbqc-1000',
  'global-patterns-1000',
  'ibd-1000',
  'houses-1000',
  'mouse-100',
  'human-100',
  'bci',
];

/** The truth is the table that was denoised from all raw reads. */
async function denoisedRow(context: Context, name: string): Promise<Row> {
  const run = await context.run(name);
  const [{ table }, whole] = [run.study, (await context.study(name.replace(/\d+$/, '100'))).table];
  const effort = 100 / Number(name.slice(-3)) - 1;
  const { forecasts } = await predict(run, { efforts: [effort], draws: 50, entropyDraws: 2 });
  const gains = forecasts.filter(({ quantity }) =>
    ['new_species', 'new_to_group'].includes(quantity),
  );
  return {
    Table: name,
    'More ASVs': whole.featureIds.length - table.featureIds.length,
    Forecast: interval(gains[0]),
    Chao1: chao1NewSpecies(rowSums(table.cells), effort * sum(table.cells.count)).toFixed(0),
    'More non-zero cells': whole.cells.count.length - table.cells.count.length,
    'Forecast of cells': sum(gains.slice(1).map((row) => row.mean)).toFixed(0),
  };
}

async function thinnedRows(context: Context, name: string): Promise<Row[]> {
  const { run, whole } = await shallowRun(context, name);
  const { cells, exposure } = run.counts;
  const [thin, all] = [run.study, whole].map(samplesOf);
  const known = new Set(run.study.table.featureIds);
  return MULTIPLES.map((multiple) => {
    const [stream, effort] = [new Stream(multiple, 2), multiple - 1];
    const gained = thin.flatMap((counts, j) =>
      gains(stream, counts, all[j], effort * readsOf(counts)),
    );
    const actual = new Set(gained.filter((id) => !known.has(id))).size;
    return {
      Table: name,
      Depth: `${multiple}×`,
      'New species': actual,
      Forecast: interval(
        scoreNewSpecies(
          run,
          exposure.map((own) => effort * own),
          actual,
        ),
      ),
      Chao1: chao1NewSpecies(rowSums(cells), effort * sum(cells.count)).toFixed(0),
    };
  });
}

async function rowsOf(
  context: Context,
  names: string[],
  make: (context: Context, name: string) => Promise<Row | Row[]>,
) {
  const rows: Row[] = [];
  for (const name of context.chosen(names)) rows.push(...[await make(context, name)].flat());
  return rows;
}

export const deeperForecasts: Section = async (context) => ({
  'From part of the raw reads to all, each denoised': await rowsOf(context, DENOISED, denoisedRow),
  'From 1,000 reads a sample of deep tables': await rowsOf(context, DEEP, thinnedRows),
});

export const heldOutSamples: Section = async (context) => {
  const errors = { model: [] as number[], chao2: [] as number[] };
  const rows = await rowsOf(context, HALVED, async (_, name) => {
    const study = await context.study(name);
    const run = await context.run(`${name}-half`, {}, async () =>
      randomHalf(study, context.settings.fit),
    );
    const score = await scoreHalf(run, study);
    errors.model.push(Math.abs(Math.log(score.mean / score.actual)));
    errors.chao2.push(Math.abs(Math.log(score.chao2 / score.actual)));
    return {
      Table: name,
      'New species': score.actual,
      Forecast: interval(score),
      Chao2: score.chao2.toFixed(0),
    };
  });
  const [Forecast, Chao2] = [errors.model, errors.chao2].map((logs) => mean(logs).toFixed(2));
  const last = rows.length > 0 ? [{ Table: 'Mean absolute log ratio', Forecast, Chao2 }] : [];
  return { 'New species in the other half of the samples': [...rows, ...last] };
};
