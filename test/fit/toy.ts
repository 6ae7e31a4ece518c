// A sampler whose answers are known, so that the driver can be tested apart from the model:
// every parameter is an AR(1) process with standard normal margins, taken through exp or logistic.
import { logistic } from '../../src/numeric/special.js';
import { Stream } from '../../src/random/stream.js';
import { normal } from '../../src/random/variates.js';

const CALM = { correlation: 0.3, frozenChain: -1, memory: 1000, beforeStep() {}, spoil() {} };

/** Tests change this to make the sampler misbehave. */
export const toy = { ...CALM, setups: [], steps: 0, open: 0, rateReads: 0 };

export function resetToy() {
  Object.assign(toy, CALM, { setups: [], steps: 0, open: 0, rateReads: 0 });
}

function start({ seed, startIds }, size) {
  const points = startIds.map((id) => {
    const stream = new Stream(seed, 1, id);
    return Array.from({ length: size }, () => 3 * normal(stream));
  });
  return Float64Array.from(points.flat());
}

async function create(setup, _compute, state) {
  const { counts, seed, chainIds } = setup;
  const size = 2 + 3 * counts.groupNames.length;
  const x = state?.x ?? start(setup, size);
  toy.setups.push(setup);
  toy.open++;
  return {
    async step(iteration) {
      toy.beforeStep(iteration);
      toy.steps++;
      chainIds.forEach((id, c) => {
        if (c === toy.frozenChain) return;
        const stream = new Stream(seed, 2, id, iteration);
        for (let i = c * size; i < (c + 1) * size; i++) {
          x[i] = toy.correlation * x[i] + Math.sqrt(1 - toy.correlation ** 2) * normal(stream);
        }
      });
    },
    hyperparameters(c) {
      const at = (i) => x[c * size + i];
      const groups = counts.groupNames.map((_, j) => ({
        alpha: logistic(at(2 + 3 * j)),
        theta: Math.exp(at(3 + 3 * j)),
        zeta: Math.exp(at(4 + 3 * j)),
      }));
      const values = { alpha0: logistic(at(0)), theta0: Math.exp(at(1)), groups };
      toy.spoil(values);
      return values;
    },
    /** Every rate is log θ₀, which shows whether rates and hyperparameters belong together. */
    async logRates(chains) {
      toy.rateReads += chains.length;
      const species = counts.cells.start.length - 1;
      const rates = chains.map((c) => new Float32Array(species).fill(x[c * size + 1]));
      toy.spoil(rates);
      return rates;
    },
    acceptance: (c) => (c === toy.frozenChain ? 0 : 0.5),
    save: async () => ({ x }),
    dispose: () => void toy.open--,
  };
}

export const loadSampler = async () => ({
  defaults: () => ({ chains: 4, warmup: 20 }),
  memory: () => toy.memory,
  create,
});
