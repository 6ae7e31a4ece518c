import { Stream } from '../../../../random/stream.js';
import { SLOTS } from '../../../marginal/kernels/engine.js';
import {
  CHAIN,
  LAYERED_PURPOSE,
  tailStart,
  TALLY,
  type LayeredEngine,
  type Scene,
} from '../engine.js';
import { NODES } from '../grid.js';
import type { LayeredLayout } from '../layout.js';
import { RateUpdate, tallyRates } from './rates.js';
import { carryRates, scoreCells } from './scores.js';
import { SlotView } from './view.js';

/** The reference kernels. They compute in f64 and, like the GPU, store rates and tables in f32. */
export function createLayeredCpuEngine(
  layout: LayeredLayout,
  seed: number,
  chainIds: readonly number[],
): LayeredEngine {
  const { rows, habitats, hasHabitats, filtersCells } = layout;
  const { species: populations, groups } = layout.cells;
  const chains = chainIds.length;
  const views = Array.from({ length: SLOTS }, (_, slot) => new SlotView(layout, slot));
  const states = chainIds.map(() => ({
    logRates: new Float32Array(rows),
    centred: new Float32Array(rows),
    carried: views.map(() => new Float32Array(populations)),
  }));
  const rates = new Float64Array(populations);
  let moments: Float32Array = new Float32Array(2 * rows);
  let present: Scene;

  /** Copies one chain's records of `size` numbers to their places among all chains'. */
  const interleave = (
    all: Float32Array,
    own: Float32Array | Float64Array,
    size: number,
    c: number,
  ) => {
    for (let i = 0; i * size < own.length; i++) {
      all.set(own.subarray(i * size, (i + 1) * size), (i * chains + c) * size);
    }
  };
  const tailOf = (c: number) => tailStart(present.chains[CHAIN.stride * c + CHAIN.logTilt]);
  const tables = (count: number) => new Float32Array(filtersCells ? NODES * count * chains : 0);

  return {
    async tune(next) {
      moments = next.slice();
    },

    async prepare(scene) {
      present = structuredClone(scene);
      const zeros = tables(habitats);
      for (let c = 0; filtersCells && c < chains; c++) {
        interleave(zeros, views[0].show(scene, c).habitatZeros, NODES, c);
      }
      return zeros;
    },

    async updateRates(request) {
      const tallies = new Float32Array(TALLY.stride * (habitats + Number(hasHabitats)) * chains);
      states.forEach((state, c) => {
        if (request) {
          const stream = new Stream(seed, LAYERED_PURPOSE.rates, chainIds[c], request.iteration);
          const view = views[0].show(present, c);
          new RateUpdate(layout, view, state, moments, request, stream).run(
            (habitat) => NODES * (habitat * chains + c),
          );
        }
        const origin = present.chains[CHAIN.stride * c + CHAIN.origin];
        interleave(tallies, tallyRates(layout, state.logRates, origin, tailOf(c)), TALLY.stride, c);
      });
      return tallies;
    },

    async score({ scene, carry }) {
      const sums = new Float32Array(SLOTS * (groups + habitats) * chains);
      const zeros = tables(SLOTS * (carry ? habitats : groups));
      states.forEach((state, c) => {
        const scores = views.map((view, slot) => {
          const own = new Float64Array(groups + habitats);
          const logRates = carry ? state.carried[slot] : state.logRates;
          view.show(scene, c);
          if (carry)
            carryRates(layout, view, { ...state, moments }, logRates, own.subarray(groups));
          if (carry || slot === 0)
            rates.forEach((_, row) => (rates[row] = Math.exp(logRates[row])));
          for (let j = 0; j < groups; j++)
            own[j] = scoreCells(layout, view, j, { logRates, rates });
          const ofSlot = zeros.subarray((slot * zeros.length) / SLOTS);
          interleave(ofSlot, carry ? view.habitatZeros : view.groupZeros, NODES, c);
          return own;
        });
        scores.forEach((own, slot) =>
          own.forEach((score, i) => (sums[SLOTS * (i * chains + c) + slot] = score - scores[0][i])),
        );
      });
      return { sums, zeros };
    },

    async commit(choices) {
      states.forEach(({ logRates, carried }, c) => {
        const shift = choices[habitats * chains + c];
        const sinking = choices[(habitats + 1) * chains + c];
        const tail = tailOf(c);
        for (let row = 0; row < rows; row++) {
          const species =
            hasHabitats && row < populations ? populations + layout.speciesOf[row] : row;
          const sunk = sinking * Math.max(tail - logRates[species], 0);
          const slot = row < populations ? choices[layout.habitatOf[row] * chains + c] : 0;
          logRates[row] = (slot > 0 ? carried[slot] : logRates)[row] + shift - sunk;
        }
      });
    },

    readRows: async ({ chains: wanted, centred }) =>
      wanted.map((c) => states[c][centred ? 'centred' : 'logRates'].slice()),

    async writeRows(all) {
      all.forEach((logRates, c) => states[c].logRates.set(logRates));
    },
  };
}
