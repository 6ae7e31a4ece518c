import type { KernelCheck } from '../../device/self-check.js';
import { checkTable } from '../../sampler/check-table.js';
import { PRIOR, stateLayout } from '../layout.js';
import { buildRows, type Rows } from '../rows.js';
import { startingPriors } from '../shrinkage.js';
import { Warmup } from '../warmup.js';
import { buildBatch } from './batch.js';
import { CpuMover } from './cpu.js';
import { createGpuMover } from './gpu.js';

const SPECIES = 4;
const SAMPLES = 30;
const CHAINS = 4;

/** A kernel is compiled for one family and one number of effects, so the check takes the same. */
export function effectsCheck({ family, effects }: Pick<Rows, 'family' | 'effects'>): KernelCheck {
  return {
    name: `effects on ${family}, ${effects} in a species`,
    async run(compute) {
      const offsets = Float64Array.from({ length: SAMPLES }, (_, i) => Math.sin(i * i));
      const matrix = Array.from({ length: effects }, (_, k) =>
        offsets.map((_, i) => Number(i % (effects + 1) === k) - 0.25),
      );
      const rows = buildRows(family, matrix, offsets);
      const batch = buildBatch(rows, checkTable(SPECIES, SAMPLES).cells, [
        ...Array(SPECIES).keys(),
      ]);
      const warmup = new Warmup(batch, CHAINS, 0);
      const priors = startingPriors(rows, CHAINS);
      const wider = priors.map((value, i) => (i % PRIOR.floats === PRIOR.sd ? 1.3 * value : value));
      const mover =
        compute.kind === 'gpu'
          ? await createGpuMover(compute.gpu, batch, CHAINS, 1)
          : new CpuMover(batch, CHAINS, 1);
      try {
        mover.setStates(warmup.start(1));
        mover.setSites(warmup.sites);
        const transported = (await mover.transport(priors, wider, 1)).slice();
        const moved = (await mover.run(priors, 0, 2)).slice();
        const close = { absolute: 0.02, relative: 1e-4 };
        return [
          { name: 'transported effects', values: transported, ...close },
          { name: 'moved effects', values: moved, ...close, tipped: stateLayout(rows.size).floats },
        ];
      } finally {
        mover.dispose();
      }
    },
  };
}
