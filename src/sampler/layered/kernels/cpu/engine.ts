import { Stream } from '../../../../random/stream.js';
import { ratios } from '../../../marginal/kernels/cpu/groups.js';
import { SLOTS } from '../../../marginal/kernels/engine.js';
import {
  CHAIN,
  LAYERED_PURPOSE,
  LEFT_OUT,
  SLOT,
  tailOf,
  TALLY,
  type LayeredEngine,
  type Scene,
} from '../engine.js';
import { NODES } from '../grid.js';
import { listOf, type LayeredLayout } from '../layout.js';
import { talliedLists } from '../tallied.js';
import { scoreHabitat } from './habitats.js';
import { RateUpdate } from './rates.js';
import { tallyRates } from './tally.js';
import { SlotView } from './view.js';
import { aimAt, groupsOf } from '../aim.js';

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
  const lists = talliedLists(layout);
  let moments: Float32Array = new Float32Array(2 * rows);
  let present: Scene;
  let aim = aimAt(layout);

  /** Shows some of a chain's groups, and copies its tables to their places among `all`. */
  const show = (
    scene: Scene,
    c: number,
    all: Float32Array,
    kind: 'groupZeros' | 'habitatZeros',
    shown = layout.members.items,
    slots = SLOTS,
  ) => {
    const items = all.length / NODES / chains / slots;
    for (let slot = 0; slot < slots; slot++) {
      const own = views[slot].show(scene, c, shown)[kind];
      for (let i = 0; i < items; i++) {
        all.set(
          own.subarray(NODES * i, NODES * (i + 1)),
          NODES * ((slot * items + i) * chains + c),
        );
      }
    }
  };
  const tables = (count: number) => new Float32Array(filtersCells ? NODES * count * chains : 0);

  return {
    async tune(next) {
      moments = next.slice();
    },

    async prepare(scene) {
      present = structuredClone(scene);
      const zeros = tables(habitats);
      for (let c = 0; filtersCells && c < chains; c++)
        show(scene, c, zeros, 'habitatZeros', undefined, 1);
      return zeros;
    },

    async updateRates(request) {
      const tallies = new Float32Array(TALLY.stride * lists.length * chains);
      states.forEach((state, c) => {
        if (request) {
          const stream = new Stream(seed, LAYERED_PURPOSE.rates, chainIds[c], request.iteration);
          const view = views[0].show(present, c);
          new RateUpdate(layout, view, state, moments, request, stream).run(
            (habitat) => NODES * (habitat * chains + c),
          );
        }
        const grid = {
          origin: present.chains[CHAIN.stride * c + CHAIN.origin],
          tail: tailOf(present, c),
        };
        lists.forEach((list, i) =>
          tallies.set(
            tallyRates(layout, list, state.logRates, grid),
            TALLY.stride * (i * chains + c),
          ),
        );
      });
      return tallies;
    },

    async scoreGroups(scene) {
      const { start, firstLarge, column } = layout.cells.byGroup;
      const sums = new Float32Array(SLOTS * groups * chains);
      const zeros = tables(SLOTS * groups);
      const shown = layout.members.items.filter(
        (j) => scene.slots[SLOT.stride * j * chains + SLOT.kappa] !== LEFT_OUT,
      );
      states.forEach(({ logRates }, c) => {
        show(scene, c, zeros, 'groupZeros', shown);
        for (let row = 0; row < populations; row++) rates[row] = Math.exp(logRates[row]);
        for (const j of shown) {
          const slots = views.map(({ shapes }) => shapes[j]);
          const scores = ratios(layout.cells, j, { logRates, rates, total: 0 }, slots);
          for (let cell = firstLarge[j]; cell < start[j + 1]; cell++)
            scores[0] += rates[column[cell]];
          sums.set(scores, SLOTS * (j * chains + c));
        }
      });
      return { sums, zeros };
    },

    async scoreHabitats({ scene, movers, iteration, turn }) {
      aim = aimAt(layout, movers);
      const sums = new Float32Array(SLOTS * aim.habitats.length * chains);
      const zeros = tables(SLOTS * habitats);
      const shown = groupsOf(layout, aim.habitats);
      states.forEach((state, c) => {
        const stream = new Stream(seed, LAYERED_PURPOSE.copies, chainIds[c], iteration);
        show(scene, c, zeros, 'habitatZeros', shown);
        aim.habitats.forEach((habitat, i) => {
          const scores = scoreHabitat(
            layout,
            views,
            { ...state, moments },
            { habitat, aim, turn },
            stream,
          );
          sums.set(scores, SLOTS * (i * chains + c));
        });
      });
      return { sums, zeros };
    },

    async take(slots) {
      slots.forEach((slot, place) => {
        const { logRates, carried } = states[place % chains];
        const own = listOf(layout.ofHabitat, aim.habitats[Math.floor(place / chains)]);
        if (slot > 0) for (const row of own) logRates[row] = carried[slot][row];
      });
    },

    async shift({ shifts, sinking }) {
      states.forEach(({ logRates }, c) => {
        const tail = tailOf(present, c);
        for (let row = 0; row < rows; row++) {
          const isPopulation = row < populations;
          const species = hasHabitats && isPopulation ? populations + layout.speciesOf[row] : row;
          const shift = shifts[(isPopulation ? layout.habitatOf[row] : habitats) * chains + c];
          logRates[row] += shift - sinking[c] * Math.max(tail - logRates[species], 0);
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
