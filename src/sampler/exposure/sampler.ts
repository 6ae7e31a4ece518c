import { Stream } from '../../random/stream.js';
import { exponential, gamma, normal } from '../../random/variates.js';
import type { Problem, Sampler, SamplerSetup } from '../types.js';
import type { SamplerState } from '../../run/types.js';
import { combine } from '../../mcmc/laplace.js';
import { dot } from '../../numeric/linear.js';
import { sliceStep } from '../../mcmc/slice.js';
import { USE } from '../../random/purposes.js';
import type { ExposureModel } from './model.js';
import { blockPosterior, dispersionWarning, type BlockPosterior } from './posterior.js';

const START_SPREAD = 2;
const SLICE_WIDTH = 3;

/** Tails heavier than the posterior's, yet light enough to be accepted in many dimensions. */
function tailDegrees(size: number): number {
  return 4 + 2 * size;
}

/**
 * Moves a point, given along the axes of the block's normal approximation, by an independent
 * Student proposal and then a slice step along one axis, which frees it from any tail.
 */
function move(stream: Stream, block: BlockPosterior, white: Float64Array, axis: number): void {
  const logDensity = (z: Float64Array) => block.logDensity(combine(block.mode, block.axes, z));
  const degrees = tailDegrees(white.length);
  const logWeight = (z: Float64Array) =>
    logDensity(z) + 0.5 * (degrees + z.length) * Math.log(degrees + dot(z, z));
  const spread = Math.sqrt(degrees / (2 * gamma(stream, degrees / 2)));
  const proposal = white.map(() => spread * normal(stream));
  if (logWeight(proposal) - logWeight(white) > -exponential(stream)) white.set(proposal);
  const alongAxis = (value: number) => logDensity(white.with(axis, value));
  white[axis] = sliceStep(stream, alongAxis, white[axis], SLICE_WIDTH);
}

/** Another sampler, with the exposure's parameters sampled beside its own. */
class ExposureSampler implements Sampler {
  private readonly size: number;
  /** By chain, block and axis. */
  private readonly white: Float64Array;

  constructor(
    private readonly inner: Sampler,
    private readonly blocks: BlockPosterior[],
    private readonly setup: SamplerSetup,
    saved?: SamplerState[string],
  ) {
    this.size = blocks[0].mode.length;
    const start = (id: number) => {
      const stream = new Stream(setup.seed, USE.exposureStart, id);
      return Array.from({ length: blocks.length * this.size }, () => START_SPREAD * normal(stream));
    };
    this.white = Float64Array.from(saved ?? setup.startIds.flatMap(start));
  }

  async step(iteration: number): Promise<void> {
    await this.inner.step(iteration);
    this.setup.chainIds.forEach((id, chain) => {
      const stream = new Stream(this.setup.seed, USE.exposureStep, id, iteration);
      this.blocks.forEach((block, b) => {
        move(stream.seek(b), block, this.whiteOf(chain, b), iteration % this.size);
      });
    });
  }

  parameters(chain: number, b: number): Float64Array {
    const { mode, axes, report } = this.blocks[b];
    return report(combine(mode, axes, this.whiteOf(chain, b)));
  }

  hyperparameters: Sampler['hyperparameters'] = (chain) => this.inner.hyperparameters(chain);
  logRates: Sampler['logRates'] = (chains) => this.inner.logRates(chains);
  acceptance: Sampler['acceptance'] = (chain) => this.inner.acceptance(chain);
  dispose: Sampler['dispose'] = () => this.inner.dispose();

  async save(): Promise<SamplerState> {
    return { ...(await this.inner.save()), exposureParameters: this.white };
  }

  private whiteOf(chain: number, b: number): Float64Array {
    const at = (chain * this.blocks.length + b) * this.size;
    return this.white.subarray(at, at + this.size);
  }
}

/** Adds the parameters of an exposure formula to a problem. */
export function withExposure(problem: Problem, model: ExposureModel): Problem {
  const { factory, columns, notes } = problem;
  const posteriors = model.blocks.map((block) => blockPosterior(model, block));
  const added = model.blocks.flatMap(({ parameters }, b) =>
    parameters.map(({ name, group }, k) => ({
      name,
      group,
      read: (_: unknown, sampler: Sampler, chain: number) =>
        (sampler as ExposureSampler).parameters(chain, b)[k],
    })),
  );
  return {
    ...problem,
    factory: {
      ...factory,
      async create(setup, compute, state) {
        const inner = await factory.create(setup, compute, state);
        return new ExposureSampler(inner, posteriors, setup, state?.exposureParameters);
      },
    },
    columns: [...columns, ...added],
    notes: [...notes, ...model.warnings, ...dispersionWarning(model, posteriors)],
  };
}
