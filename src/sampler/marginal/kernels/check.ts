// The self-check of the `marginal` sampler. Each step starts from written rates, so that a
// decision that rounding tips in one step cannot spread to the next.
import type { KernelCheck, Reading } from '../../../device/self-check.js';
import { checkTable } from '../../check-table.js';
import { rateTotals } from './cpu/species.js';
import { addRows, COLLAPSED, GUIDE, SCORE, type Batch, type Tuning } from './engine.js';
import { FORM } from './group-form.js';
import { layOut, LONGEST_SPECIES, type Layout } from './layout.js';
import { createBatches } from './batches.js';

/** An error in a species' score shows only in the decisions that it turns, so they must be many. */
const SPECIES = 160;
/** Enough for the kernels of long species. */
const GROUPS = LONGEST_SPECIES + 1;
const CHAINS = 3;
const SPECIES_STEPS = 8;

/** `size` records, end to end. */
function records(size: number, record: (i: number) => number[]): Float32Array {
  return Float32Array.from(Array.from({ length: size }, (_, i) => record(i)).flat());
}

/** Irregular values between −1 and 1. */
const scatter = (i: number) => Math.sin(i * i);

/** logit α, log κ_j, log ζ, 0. */
const point = (i: number) => [2 * scatter(i), -3 + scatter(i + 1), -2.5 + scatter(i + 2), 0];

const logRate = (l: number) => 1 + 2 * scatter(l);

function tuning(): Tuning {
  const guide = new Float32Array(GUIDE.stride);
  const centre = (i: number) => [scatter(i), 2 + 0.3 * scatter(i + 1), -2.5 + scatter(i + 2), 0];
  guide.set(records(4, centre), GUIDE.points);
  guide.set(centre(4), GUIDE.intercept);
  guide.fill(0.004, GUIDE.gain);
  return {
    species: records(SPECIES, (l) => [logRate(l) + 1, 0.8]),
    groups: {
      guides: records(GROUPS, () => [...guide]),
      forms: records(GROUPS, () => Array.from({ length: FORM.stride }, (_, i) => 0.2 + 0.01 * i)),
      probing: true,
    },
  };
}

const indices = (size: number) => [...Array(size).keys()];

/** `each` points per group and chain. A chain has the same ones in whichever batch it lies. */
function pointsOf({ first, size }: Batch, each = 1): Float32Array {
  return records(GROUPS * size, (i) => {
    const place = CHAINS * Math.floor(i / size) + first + (i % size);
    return indices(each).flatMap((k) => point(each * place + k));
  });
}

async function speciesSteps(batch: Batch): Promise<Reading[][]> {
  const { engine, size } = batch;
  const request = {
    globals: records(size, () => [3, 0.4, Math.log(4), 0]),
    points: pointsOf(batch),
  };
  const seen = indices(size).map(() => ({ rates: [] as number[], sums: [] as number[] }));
  for (let iteration = 0; iteration < SPECIES_STEPS; iteration++) {
    const start = records(SPECIES, (l) => [logRate(l + iteration)]);
    await engine.writeRates(seen.map(() => start));
    const rows = await engine.updateSpecies({ ...request, iteration, walks: iteration % 4 === 0 });
    const totals = addRows(rows, new Float64Array(4 * size));
    (await engine.readRates(indices(size))).forEach((rates, c) => {
      seen[c].rates.push(...rates);
      // Each back end's sums less those of its own rates, and then Σ log θ_j.
      seen[c].sums.push(...[...rateTotals(rates), 0].map((own, k) => totals[4 * c + k] - own));
    });
  }
  return seen.map(({ rates, sums }) => [
    { name: 'updated rates', values: rates, absolute: 2e-3, tipped: 1 },
    { name: 'sums of rates', values: sums, absolute: 0.01 },
  ]);
}

async function groupSteps(batch: Batch, { kinds }: Layout): Promise<Reading[][]> {
  const { engine, size } = batch;
  const start = records(SPECIES, (l) => [logRate(l)]);
  start.fill(COLLAPSED, kinds.privateSmall.first, kinds.privateSmall.end);
  await engine.writeRates(indices(size).map(() => start));
  const request = { iteration: 0, walks: true, points: pointsOf(batch) };
  const renewal = records(size, () => [0.1, 0.6, -1, 0]);
  const proposed = await engine.scoreGroups({ ...request, renewal });
  const tried = await engine.scoreGroups({ ...request, trials: pointsOf(batch, 3) });
  const part = (scores: Float32Array, c: number, from: number, to: number) =>
    indices(GROUPS).flatMap((j) => [
      ...scores.subarray(SCORE.stride * (j * size + c)).subarray(from, to),
    ]);
  return (await engine.readRates(indices(size))).map((rates, c) => [
    { name: 'redrawn rates', values: rates, absolute: 2e-3 },
    {
      name: 'likelihood ratios',
      values: part(tried, c, SCORE.ratios, SCORE.probes),
      absolute: 3e-3,
      relative: 1e-4,
    },
    {
      name: 'proposals and their scores',
      values: part(proposed, c, 0, SCORE.stride),
      absolute: 0.01,
      relative: 2e-4,
      tipped: SCORE.stride,
    },
  ]);
}

export const marginalCheck: KernelCheck = {
  name: 'the marginal sampler',
  async run(compute) {
    const layout = layOut(checkTable(SPECIES, GROUPS));
    const { batches, dispose } = await createBatches(
      layout,
      { seed: 1, chainIds: indices(CHAINS) },
      compute,
    );
    try {
      const byChain: Reading[][] = [];
      for (const steps of [speciesSteps, groupSteps]) {
        for (const batch of batches) {
          await batch.engine.tune(tuning());
          byChain.push(...(await steps(batch, layout)));
        }
      }
      return byChain.flat();
    } finally {
      dispose();
    }
  },
};
