import { Stream } from '../../../../random/stream.js';
import { GUIDE, MARGINAL_PURPOSE as PURPOSE, SCORE, type Engine } from '../engine.js';
import { FORM } from '../group-form.js';
import type { Layout } from '../layout.js';
import { ratios, scoreProposals, slotsAt } from './groups.js';
import { logThetaAt, pointAt, shapeAt } from './shapes.js';
import { rateTotals, renew, updateSpecies } from './species.js';

/** The reference kernels. They compute in f64 and, like the GPU, store rates in f32. */
export function createCpuEngine(layout: Layout, seed: number, chainIds: readonly number[]): Engine {
  const { species, groups } = layout;
  const chains = chainIds.length;
  const state = chainIds.map(() => new Float32Array(species));
  const rates = new Float64Array(species);
  const triangles = Array.from({ length: groups }, () => new Float64Array(36));
  let speciesTuning: Float32Array = new Float32Array(2 * species);
  let groupTuning = {
    guides: new Float32Array(GUIDE.stride * groups) as Float32Array,
    forms: new Float32Array(FORM.stride * groups) as Float32Array,
    probing: false,
  };

  return {
    async tune(tuning) {
      speciesTuning = tuning.species?.slice() ?? speciesTuning;
      groupTuning = structuredClone(tuning.groups) ?? groupTuning;
    },

    async updateSpecies({ iteration, walks, globals, points }) {
      const totals = new Float32Array(4 * chains);
      state.forEach((logRates, c) => {
        let logThetas = 0;
        const shapes = triangles.map((triangle, j) => {
          const point = pointAt(points, 4 * (j * chains + c));
          const shape = shapeAt(point, layout.logExposure[j], triangle);
          logThetas += logThetaAt(shape, point);
          return shape;
        });
        const chain = {
          logRates,
          kappa: globals[4 * c],
          alpha0: globals[4 * c + 1],
          shapes,
        };
        const stream = new Stream(seed, PURPOSE.species, chainIds[c], iteration);
        updateSpecies(layout, chain, speciesTuning, walks, stream);
        totals.set([...rateTotals(logRates), logThetas], 4 * c);
      });
      return totals;
    },

    async scoreGroups({ iteration, walks, renewal, points, trials }) {
      const scores = new Float32Array(SCORE.stride * groups * chains);
      state.forEach((logRates, c) => {
        if (renewal) {
          const stream = new Stream(seed, PURPOSE.redraw, chainIds[c], iteration);
          renew(logRates, renewal.subarray(4 * c), stream);
        }
        let total = 0;
        for (let l = 0; l < species; l++) total += rates[l] = Math.exp(logRates[l]);
        const chain = { logRates, rates, total };
        const stream = new Stream(seed, PURPOSE.proposals, chainIds[c], iteration);
        for (let j = 0; j < groups; j++) {
          const at = j * chains + c;
          const present = pointAt(points, 4 * at);
          const score = scores.subarray(SCORE.stride * at);
          if (trials) {
            const tried = [0, 1, 2].map((k) => pointAt(trials, 4 * (3 * at + k)));
            score.set(
              ratios(layout, j, chain, slotsAt(layout, j, [present, ...tried])),
              SCORE.ratios,
            );
          } else {
            const from = { present, walks, stream: stream.seek(j) };
            scoreProposals(layout, j, chain, groupTuning, from, score);
          }
        }
      });
      return scores;
    },

    readRates: async (wanted) => wanted.map((chain) => state[chain].slice()),

    async writeRates(all) {
      all.forEach((logRates, chain) => state[chain].set(logRates));
    },
  };
}
