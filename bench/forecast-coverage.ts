// How often the 95% intervals of `predict` hold what a simulated future shows, with the
// hyperparameters unknown and fitted: npm run study -- forecast-coverage [REPLICATES]
import '../src/node.js';
import type { Levy } from '../src/model/parameters.js';
import { simulate } from '../src/simulation/simulate.js';
import { alignColumns } from '../src/evaluation/describe.js';
import { matchHeldOut } from '../src/evaluation/held-out.js';
import { predict } from '../src/forecast/predict.js';
import type { ForecastRow } from '../src/forecast/types.js';
import { mean } from '../src/numeric/summary.js';
import { fit } from '../src/fit/fit.js';
import { createStudy } from '../src/table/create.js';
import { denseRow } from '../src/table/sparse.js';
import type { Study } from '../src/table/types.js';

const EFFORTS = [1, 9];
const GROUPS = 4;
const LEVY: Levy = { alpha: 0.4, theta: 1, zeta: 1 };
const EXPOSURE = 20;
const DESIGN = { ...LEVY, groups: GROUPS + 1, samples: 1, exposure: EXPOSURE, theta0: 12 };
const FIT = {
  exposure: EXPOSURE,
  chains: 4,
  warmup: 150,
  draws: 150,
  keep: 200,
  backend: 'cpu',
  threads: 1,
} as const;

function rowsOf({ table }: Study): Uint32Array[] {
  return table.featureIds.map((_, l) => denseRow(table.cells, l, table.sampleIds.length));
}

/** The last sample is held back, to play the new group. */
function withoutLastSample(study: Study): Study {
  const { featureIds, sampleIds } = study.table;
  const counts = rowsOf(study).map((row) => row.subarray(0, GROUPS));
  return createStudy({ counts, featureIds, sampleIds: sampleIds.slice(0, GROUPS) });
}

/** For each forecast, whether its interval held the outcome. */
async function replicate(seed: number): Promise<Map<string, boolean>> {
  const effort = EFFORTS[seed % EFFORTS.length];
  const alpha0 = [-0.5, 0.3, 0.6][seed % 3];
  const theta0 = alpha0 < 0 ? 150 : DESIGN.theta0;
  const { study, test } = await simulate({ ...DESIGN, alpha0, theta0, testEffort: effort, seed });
  if (!test) throw new Error('The simulation has no test table.');
  const run = await fit(withoutLastSample(study), { ...FIT, seed });
  const forecast = await predict(run, { efforts: [effort], seed, entropyDraws: 2 });

  const { cells, newSpecies } = await matchHeldOut(run, withoutLastSample(test), effort);
  const known = run.study.table.featureIds;
  const inFirstGroup = Array.from(
    { length: known.length + newSpecies },
    (_, l) => denseRow(cells, l, GROUPS)[0] > 0,
  );
  const arrivals = known.filter(
    (_, l) => inFirstGroup[l] && denseRow(run.counts.cells, l, GROUPS)[0] === 0,
  );
  const inNewGroup = rowsOf(test).flatMap((row, l) =>
    row[GROUPS] > 0 ? test.table.featureIds[l] : [],
  );
  const holds = (rows: ForecastRow[], group: string, quantity: string, actual: number) =>
    rows.some(
      (row) =>
        row.group === group &&
        row.quantity === quantity &&
        row['q2.5'] <= actual &&
        actual <= row['q97.5'],
    );
  const [first] = run.counts.groupNames;
  const { forecasts, newGroup } = forecast;
  return new Map([
    ['new species, whole study', holds(forecasts, '', 'new_species', newSpecies)],
    [
      'new species, one group',
      holds(
        forecasts,
        first,
        'new_species',
        inFirstGroup.slice(known.length).filter(Boolean).length,
      ),
    ],
    ['new to one group', holds(forecasts, first, 'new_to_group', arrivals.length)],
    [
      'new species, a new group',
      holds(
        newGroup.forecasts,
        '',
        'new_species',
        inNewGroup.filter((id) => !known.includes(id)).length,
      ),
    ],
  ]);
}

const replicates = Number(process.argv[2] ?? 300);
const outcomes: Map<string, boolean>[] = [];
for (let seed = 0; seed < replicates; seed++) outcomes.push(await replicate(seed));
const rows = [...outcomes[0].keys()].map((name) => [
  name,
  ...EFFORTS.map((_, e) => {
    const own = outcomes.filter((_, seed) => seed % EFFORTS.length === e);
    return `${(100 * mean(own.map((outcome) => Number(outcome.get(name))))).toFixed(1)}%`;
  }),
]);
const error = 100 * Math.sqrt((0.95 * 0.05 * EFFORTS.length) / replicates);
console.log(
  alignColumns([['covered', ...EFFORTS.map((effort) => `effort ${effort}`)], ...rows]).join('\n'),
);
console.log(`${replicates} replicates; each figure has a standard error of ${error.toFixed(1)}%.`);
