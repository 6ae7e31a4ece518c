import gammaln from '@stdlib/math-base-special-gammaln';
import { describe, expect, it } from 'vitest';
import { buildBatch, SPECIES } from '../../src/effects/kernels/batch.js';
import { CpuMover } from '../../src/effects/kernels/cpu.js';
import { createGpuMover, fitsOnDevice } from '../../src/effects/kernels/gpu.js';
import { PRIOR, stateLayout } from '../../src/effects/layout.js';
import { logLikelihood } from '../../src/effects/likelihood.js';
import { buildRows } from '../../src/effects/rows.js';
import { startingPriors } from '../../src/effects/shrinkage.js';
import { Warmup } from '../../src/effects/warmup.js';
import { Stream } from '../../src/random/stream.js';
import { gamma, normal, poisson } from '../../src/random/variates.js';
import { createStudy } from '../../src/table/create.js';
import { denseRow } from '../../src/table/sparse.js';
import { forEachAdapter } from '../support/gpu.js';

/** Four classes of samples, depths over three orders of magnitude, and counts from 0 to 10⁸. */
function example(family, samples = 240, species = 24, effects = 3) {
  const stream = new Stream(5, 0);
  const offsets = Float64Array.from({ length: samples }, () => 6 + 7 * stream.uniform());
  const matrix = Array.from({ length: effects }, (_, k) =>
    offsets.map((_, i) => Number(i % (effects + 1) === k + 1) - 0.25),
  );
  const counts = Array.from({ length: species }, (_, l) => {
    const phi = [0.1, 1, 500][l % 3];
    const share = Math.exp(-14 + (18 * l) / species);
    const mean = (offset, i) =>
      (share * Math.exp(offset + matrix[l % 3][i]) * gamma(stream, phi)) / phi;
    return offsets.map((offset, i) =>
      Math.min(2e9, Number(i === l || l === 0) + poisson(stream, mean(offset, i))),
    );
  });
  const { cells } = createStudy({ counts }).table;
  const rows = buildRows(family, matrix, family === 'counts' ? offsets : offsets.map(() => 0));
  return { batch: buildBatch(rows, cells, [...counts.keys()]), cells, matrix, offsets };
}

describe.each(['counts', 'presence'])('the likelihood of %s', (family) => {
  it('is the textbook sum over all samples, whether or not it goes by the nodes', () => {
    const { batch, cells, matrix, offsets } = example(family);
    expect(batch.rows.nodes).toBeLessThan(offsets.length / 3);
    const textbook = (feature, point) =>
      [...denseRow(cells, feature, offsets.length)].reduce((sum, y, i) => {
        const eta = matrix.reduce((own, column, k) => own + point[k + 1] * column[i], point[0]);
        if (family === 'presence') return sum + (y > 0 ? eta : 0) - Math.log1p(Math.exp(eta));
        const [mu, phi] = [Math.exp(eta + Math.fround(offsets[i])), Math.exp(-point[4])];
        const odds = -y * Math.log1p(phi / mu) - phi * Math.log1p(mu / phi);
        return sum + gammaln(y + phi) - gammaln(phi) - gammaln(y + 1) + odds;
      }, 0);

    const stream = new Stream(6, 0);
    const states = new Warmup(batch, 1, 0).start(1);
    const { floats } = stateLayout(batch.rows.size);
    batch.features.forEach((feature, l) => {
      const a = Float64Array.from(states.subarray(l * floats, l * floats + batch.rows.size));
      const b = a.map((value) => value + 0.7 * normal(stream));
      const expected = textbook(feature, a) - textbook(feature, b);
      const actual = logLikelihood(batch, l, a) - logLikelihood(batch, l, b);
      expect(Math.abs(actual - expected)).toBeLessThan(2e-3 + 1e-6 * Math.abs(expected));
    });
    const forms = new Set(
      batch.features.map((_, l) => batch.species[SPECIES.words * l + SPECIES.usesNodes]),
    );
    expect(forms.size).toBe(family === 'counts' ? 2 : 1);
  });
});

forEachAdapter((_, getGpu) => {
  const CHAINS = 4;

  async function bothBackEnds(context, batch, work) {
    const warmup = new Warmup(batch, CHAINS, 0);
    const states = warmup.start(1);
    const movers = [
      new CpuMover(batch, CHAINS, 3),
      await createGpuMover(await getGpu(context), batch, CHAINS, 3),
    ];
    const { floats } = stateLayout(batch.rows.size);
    const results = [];
    for (const mover of movers) {
      mover.setStates(states);
      mover.setSites(warmup.sites);
      const flat = await work(mover, startingPriors(batch.rows, CHAINS));
      results.push(
        Array.from({ length: flat.length / floats }, (_, i) =>
          flat.slice(i * floats, (i + 1) * floats),
        ),
      );
      mover.dispose();
    }
    return results;
  }

  /** A transport reports every log ratio, so no state may differ. */
  async function expectSameTransport(context, batch) {
    const [cpu, gpu] = await bothBackEnds(context, batch, (mover, priors) => {
      const wider = priors.map((value, i) => (i % PRIOR.floats === PRIOR.sd ? 1.3 * value : value));
      return mover.transport(priors, wider, 0b010);
    });
    cpu.forEach((state, item) => {
      const size = Math.abs(state[stateLayout(batch.rows.size).logLikelihood]);
      state.forEach((value, k) => {
        const tolerance = k < batch.rows.size ? 1e-3 : 0.02 + 2e-5 * size;
        expect(Math.abs(gpu[item][k] - value), `item ${item}, float ${k}`).toBeLessThan(tolerance);
      });
    });
  }

  it.for(['counts', 'presence'])('moves %s as the CPU does', async (family, context) => {
    const { batch } = example(family);
    const [cpu, gpu] = await bothBackEnds(context, batch, (mover, priors) =>
      mover.run(priors, 7, 6),
    );
    const { large, accepted } = stateLayout(batch.rows.size);
    const same = (state, item) =>
      state.every((value, k) => k === batch.rows.size || Math.abs(gpu[item][k] - value) < 5e-3);
    // Rounding may turn a close decision, after which the two go their own ways.
    expect(cpu.filter(same).length).toBeGreaterThan(0.93 * cpu.length);
    expect(cpu.filter((state) => state[accepted] > 0).length).toBeGreaterThan(0.8 * cpu.length);
    expect(new Set(cpu.map((state) => state[large])).size).toBeGreaterThan(3);
    await expectSameTransport(context, batch);
  });

  it('agrees on a design whose factors are kept in storage', async (context) => {
    await expectSameTransport(context, example('counts', 240, 24, 11).batch);
  });

  it('reads every sample of the largest design that it accepts', async (context) => {
    const { batch } = example('counts', 19_000, 2);
    expect(fitsOnDevice(batch.rows)).toBe(true);
    expect(fitsOnDevice({ ...batch.rows, samples: 20_000 })).toBe(false);
    await expectSameTransport(context, batch);
  });
});
