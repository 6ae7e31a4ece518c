import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { asGroups } from '../../../bench/support/validation/chains.js';
import { withCompute } from '../../../src/device/compute.js';
import { DEFAULT_PRIORS } from '../../../src/model/priors.js';
import { gibbsSampler } from '../../../src/sampler/gibbs/sampler.js';
import type { Sampler } from '../../../src/sampler/types.js';
import { phibp, scratchFolder } from '../../support/cli.js';
import { requireGpu } from '../../support/gpu.js';
import { sparse } from '../../../bench/support/validation/direct.js';

// prettier-ignore
const TABLE = [[400, 3], [0, 250], [20, 60], [1, 0], [2, 1], [0, 1]];

function setup(rows: number[][], chainIds: number[]) {
  const counts = asGroups(
    sparse(rows),
    rows[0].map(() => 1),
  );
  const spec = { model: 'flexible', zeta: 'learn', priors: DEFAULT_PRIORS };
  return { counts, spec, seed: 3, chainIds, startIds: chainIds, warmup: 40 };
}

async function advance(sampler: Sampler, from: number, to: number, chain: number) {
  for (let iteration = from; iteration < to; iteration++) await sampler.step(iteration);
  const rates = await sampler.logRates([chain]);
  return { ...sampler.hyperparameters(chain), rates, acceptance: sampler.acceptance(chain) };
}

describe.each(['cpu', 'gpu'])('gibbs on the %s', (backend) => {
  // A restored sampler starts from narrower tables, so this also shows that widths change no draw.
  it('goes on from a saved state as if it had never stopped', async (context) => {
    if (backend === 'gpu') await requireGpu(context);
    await withCompute({ backend }, async (compute) => {
      const create = (state?) => gibbsSampler.create(setup(TABLE, [0, 1]), compute, state);
      const whole = await create();
      const expected = await advance(whole, 0, 90, 1);
      whole.dispose();
      let state;
      let last;
      for (let from = 0; from < 90; from += 3) {
        const piece = await create(state);
        last = await advance(piece, from, from + 3, 1);
        state = await piece.save();
        piece.dispose();
      }
      expect(last).toEqual(expected);
    });
  });

  it('gives a chain the same draws in any company', async (context) => {
    if (backend === 'gpu') await requireGpu(context);
    await withCompute({ backend }, async (compute) => {
      const alone = await gibbsSampler.create(setup(TABLE, [6]), compute);
      const among = await gibbsSampler.create(setup(TABLE, [4, 5, 6]), compute);
      expect(await advance(among, 0, 50, 2)).toEqual(await advance(alone, 0, 50, 0));
      expect(among.hyperparameters(0)).not.toEqual(among.hyperparameters(1));
      for (const sampler of [alone, among]) sampler.dispose();
    });
  });

  it.for([[[1]], [[5, 1]]])('tunes its steps on the one species %j', async (row, context) => {
    if (backend === 'gpu') await requireGpu(context);
    await withCompute({ backend }, async (compute) => {
      const sampler = await gibbsSampler.create({ ...setup(row, [0]), warmup: 300 }, compute);
      const { acceptance, rates } = await advance(sampler, 0, 600, 0);
      sampler.dispose();
      expect(Math.abs(acceptance - 0.44)).toBeLessThan(0.12);
      expect(rates[0].every(Number.isFinite)).toBe(true);
    });
  });
});

describe('phibp fit --sampler gibbs', () => {
  const folder = scratchFolder();

  it('refuses a large count before starting, and names the default sampler', () => {
    const [table, run] = [join(folder, 'large.tsv'), join(folder, 'run')];
    writeFileSync(table, 'feature\tA\tB\nx\t1\t1200000\ny\t3\t2\nz\t1\t0\n');
    const { status, stderr } = phibp('fit', table, '--out', run, '--sampler', 'gibbs');
    expect(status).toBe(2);
    expect(stderr).toMatch(/B.* has a count of 1200000.*--sampler marginal/);
    expect(existsSync(join(run, 'run.json'))).toBe(false);
  });
});
