import { expect } from 'vitest';
import { asGroups } from '../../../bench/support/validation/chains.js';
import { createCpuEngine } from '../../../src/sampler/marginal/kernels/cpu/engine.js';
import { rateTotals } from '../../../src/sampler/marginal/kernels/cpu/species.js';
import { addRows, SCORE, type Engine } from '../../../src/sampler/marginal/kernels/engine.js';
import { DEFAULT_PRIORS } from '../../../src/model/priors.js';
import { Stream } from '../../../src/random/stream.js';
import { SparseBuilder } from '../../../src/table/sparse.js';

export function setupFor(counts, { chains = 3, warmup = 21, ...spec } = {}) {
  const chainIds = Array.from({ length: chains }, (_, chain) => 5 + chain);
  return {
    counts,
    spec: { model: 'flexible', zeta: 'learn', priors: DEFAULT_PRIORS, ...spec },
    seed: 11,
    chainIds,
    startIds: chainIds,
    warmup,
  } as const;
}

/** Species from one group to all, with counts from 1 to tens of thousands. */
export function variedCounts(species: number, groups: number) {
  const stream = new Stream(3, 0);
  const cells = new SparseBuilder();
  for (let l = 0; l < species; l++) {
    const present = Math.ceil(groups / (1 + l / 3) ** 1.3);
    for (let k = 0; k < present; k++) {
      cells.add(l, (l + k) % groups, Math.floor(Math.min(stream.uniform() ** -1.6, 5e4)));
    }
  }
  const exposure = Array.from({ length: groups }, (_, j) => 0.5 + (j % 3));
  return asGroups(cells.build(species, groups), exposure);
}

export async function advance(sampler, from: number, to: number) {
  for (let iteration = from; iteration < to; iteration++) await sampler.step(iteration);
}

/**
 * An engine that runs every call on the GPU and, from the same rates, on the CPU twin, and
 * records how far the two differ. It goes on with the GPU's results.
 */
export function withTwin(gpu: Engine, layout, { seed, chainIds }, active = () => true) {
  const cpu = createCpuEngine(layout, seed, chainIds);
  const all = [...chainIds.keys()] as number[];
  const seen = {
    rates: 0,
    differentRates: 0,
    collapsed: 0,
    ratios: 0,
    worstRatio: 0,
    beyondRounding: 0,
    probes: 0,
    proposals: 0,
    differentProposals: 0,
  };
  let probing = false;

  async function onBoth(call) {
    if (!active()) return { result: await call(gpu) };
    await cpu.writeRates(await gpu.readRates(all));
    const [result, twin] = [await call(gpu), await call(cpu)];
    const [rates, twinRates] = [await gpu.readRates(all), await cpu.readRates(all)];
    // A decision that falls within f32's error of its threshold may go either way.
    const agree = all.map((c) => {
      const different = rates[c].filter((v, l) => !(Math.abs(v - twinRates[c][l]) < 1e-3)).length;
      seen.rates += layout.species;
      seen.differentRates += different;
      return different === 0;
    });
    return { result, twin, rates, agree };
  }

  /** f32 rounds log w by up to 1e-6 at both points, and ten sds out d log P / d log w is 10 √n. */
  function rounding(group: number) {
    const { start, count } = layout.byGroup;
    return 0.002 + 2e-5 * Math.sqrt(count[start[group + 1] - 1]);
  }

  function compareRatios(result, twin, at: number) {
    const group = Math.floor(at / (SCORE.stride * all.length));
    for (let i = at + 1; i < at + 4; i++) {
      if (Math.abs(twin[i]) > 50) continue;
      seen.ratios++;
      const error = Math.abs(result[i] - twin[i]);
      seen.worstRatio = Math.max(seen.worstRatio, error);
      if (!(error < rounding(group))) seen.beyondRounding++;
    }
  }

  function compareProposals(result, twin, at: number) {
    const near = (from: number, to: number, tolerance: number) =>
      result
        .subarray(at + from, at + to)
        .every((x, i) => Math.abs(x - twin[at + from + i]) < tolerance * Math.max(1, Math.abs(x)));
    seen.proposals++;
    // A present point within f32's error of a median may have its partner on either side.
    if (
      !near(SCORE.coordinates, SCORE.logDensity, 0.005) ||
      !near(SCORE.logDensity, SCORE.ratios, 0.02)
    )
      seen.differentProposals++;
  }

  /** The points that the GPU proposed, as trials. */
  function asTrials(scores: Float32Array) {
    return Float32Array.from({ length: (12 * scores.length) / SCORE.stride }, (_, i) => {
      const [place, slot, axis] = [Math.floor(i / 12), 1 + Math.floor((i % 12) / 4), i % 4];
      return scores[SCORE.stride * place + SCORE.coordinates + 4 * axis + slot];
    });
  }

  const engine: Engine = {
    ...gpu,
    async tune(tuning) {
      probing = tuning.groups?.probing ?? probing;
      await Promise.all([gpu.tune(tuning), cpu.tune(tuning)]);
    },
    async updateSpecies(request) {
      const { result, twin, rates } = await onBoth((either) => either.updateSpecies(request));
      const totals = addRows(result, new Float64Array(4 * all.length));
      rates?.map(rateTotals).forEach(([sum, logs, collapsed], c) => {
        expect(totals[4 * c] / sum).toBeCloseTo(1, 5);
        expect(Math.abs(totals[4 * c + 1] - logs)).toBeLessThan(1e-5 * layout.species);
        expect(totals[4 * c + 2]).toBe(collapsed);
        expect(Math.abs(totals[4 * c + 3] - twin[4 * c + 3])).toBeLessThan(1e-5 * layout.groups);
        seen.collapsed += collapsed;
      });
      return result;
    },
    async scoreGroups(request) {
      const { result, twin, agree } = await onBoth((either) => either.scoreGroups(request));
      if (!twin) return result;
      const trials = request.trials ?? asTrials(result);
      const atSamePoints = await cpu.scoreGroups({ ...request, renewal: undefined, trials });
      for (let place = 0; place < layout.groups * all.length; place++) {
        if (!agree[place % all.length]) continue;
        const at = SCORE.stride * place;
        expect(result[at + SCORE.ratios] / twin[at + SCORE.ratios]).toBeCloseTo(1, 4);
        compareRatios(result, atSamePoints, at + SCORE.ratios);
        if (request.trials) continue;
        compareProposals(result, twin, at);
        if (probing) compareRatios(result, twin, at + SCORE.probes);
        seen.probes += Number(probing);
      }
      return result;
    },
  };
  return { engine, seen };
}
