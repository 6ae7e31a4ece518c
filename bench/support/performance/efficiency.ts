// Effective draws per iteration and per second.
import { withCompute, type BackendOptions } from '../../../src/device/compute.js';
import { essBulk } from '../../../src/diagnostics/convergence.js';
import { worstOf } from '../../../src/diagnostics/verdict.js';
import type { Hyperparameters } from '../../../src/model/parameters.js';
import { DEFAULT_PRIORS } from '../../../src/model/priors.js';
import { simulate } from '../../../src/simulation/simulate.js';
import { fit, type FitOptions } from '../../../src/fit/fit.js';
import { gibbsSampler, gibbsWithPaperProposals } from '../../../src/sampler/gibbs/sampler.js';
import { marginalSampler } from '../../../src/sampler/marginal/sampler.js';
import type { SamplerFactory } from '../../../src/sampler/types.js';
import { groupCounts } from '../../../src/table/groups.js';
import type { GroupedCounts, Study } from '../../../src/table/types.js';
import { freeValues, runChains, type Schedule } from '../validation/chains.js';
import { figure, peakMegabytes, type Context, type Row } from './context.js';
import { median } from './timing.js';

const PAPER_MODEL = { model: 'gg', zeta: 1, priors: DEFAULT_PRIORS } as const;

/** The smallest bulk ESS per second of wall time, warm-up included. */
function essPerSecond(
  factory: SamplerFactory,
  counts: GroupedCounts,
  options: BackendOptions,
  schedule: Schedule,
  seed: number,
) {
  return withCompute(options, async (compute) => {
    const draws = Array.from({ length: schedule.chains }, (): Hyperparameters[] => []);
    const started = performance.now();
    await runChains(
      factory,
      compute,
      { counts, spec: PAPER_MODEL, seed },
      schedule,
      (sampler, chains) => {
        for (const chain of chains) draws[chain].push(sampler.hyperparameters(chain));
      },
    );
    const seconds = (performance.now() - started) / 1000;
    const values = draws.map((chain) => chain.map((draw) => freeValues(draw, PAPER_MODEL)));
    const sizes = Object.keys(values[0][0]).map((name) =>
      essBulk(values.map((chain) => Float64Array.from(chain, (draw) => draw[name]))),
    );
    return Math.min(...sizes) / seconds;
  });
}

/** The samplers take turns, once with each seed, so that a drifting machine hits them alike. */
const SEEDS = [1, 2, 3];

/** A back end is measured in full unless a short trial finds it this much slower than the other. */
const HOPELESS = 2;

interface Entry {
  factory: SamplerFactory;
  options: BackendOptions;
  schedule: Schedule;
  /** ESS per second, by seed. */
  rates: number[];
}

/** A sampler with its default chains and warm-up, on each back end that might be its best, quickest first. */
async function entriesOf(
  factory: SamplerFactory,
  counts: GroupedCounts,
  context: Context,
  draws: number,
  thin = 1,
): Promise<Entry[]> {
  const trials: (Entry & { cost: number })[] = [];
  for (const options of [context.gpu, { backend: 'cpu' } as const]) {
    trials.push(
      await withCompute(options, async (compute) => {
        const { chains, warmup } = factory.defaults(counts, compute);
        const times: number[] = [];
        const target = { counts, spec: PAPER_MODEL, seed: 1 };
        await runChains(
          factory,
          compute,
          target,
          { chains, warmup: 30, draws: 20, thin: 1 },
          () => {
            times.push(performance.now());
          },
        );
        const schedule = { chains, warmup: warmup * thin, draws: Math.ceil(draws / chains), thin };
        return {
          factory,
          options,
          schedule,
          cost: (times[19] - times[0]) / chains,
          rates: [],
        };
      }),
    );
  }
  trials.sort((a, b) => a.cost - b.cost);
  return trials.filter(({ cost }) => cost < HOPELESS * trials[0].cost);
}

async function againstGibbs(
  name: string,
  target: string,
  counts: GroupedCounts,
  context: Context,
): Promise<Row[]> {
  const measure = async ({ factory, options, schedule, rates }: Entry, seed: number) => {
    rates.push(await essPerSecond(factory, counts, options, schedule, seed));
  };
  const best = async (entries: Entry[]) => {
    for (const entry of entries) await measure(entry, SEEDS[0]);
    return entries.sort((a, b) => b.rates[0] - a.rates[0])[0];
  };
  // The paper's proposals take minutes, so they get one run.
  const [paper] = await entriesOf(gibbsWithPaperProposals, counts, context, 8000, 3);
  await measure(paper, SEEDS[0]);
  const gibbs = await best(await entriesOf(gibbsSampler, counts, context, 12_000));
  const ours = await best(await entriesOf(marginalSampler, counts, context, 8000));
  const wide = {
    ...ours,
    schedule: { ...ours.schedule, chains: 4 * ours.schedule.chains },
    rates: [],
  };
  await measure(wide, SEEDS[0]);
  for (const seed of SEEDS.slice(1)) {
    for (const entry of [gibbs, ours, wide]) await measure(entry, seed);
  }

  const speed = ({ rates, options }: Entry) => `${figure(median(rates))} on ${options.backend}`;
  const versus = (entry: Entry) => {
    const ratios = entry.rates.map((rate, round) => rate / gibbs.rates[round]);
    const range = `${figure(Math.min(...ratios))} to ${figure(Math.max(...ratios))}`;
    return `${figure(median(ratios))}× (${range}; ESS/s: ${speed(entry)}, ${speed(gibbs)})`;
  };
  return [
    [`\`marginal\` against \`gibbs\`, ${name}`, target, versus(ours)],
    [`The same with ${wide.schedule.chains} chains of \`marginal\``, '', versus(wide)],
    [
      "Default chains, against `gibbs` with the paper's proposals",
      '',
      `${figure(median(ours.rates) / paper.rates[0])}× (ESS/s: ${speed(paper)})`,
    ],
  ];
}

export async function gibbsOnDorado(context: Context): Promise<Row[]> {
  const counts = groupCounts(await context.study('dorado.tsv'), { exposure: 100 });
  return againstGibbs('Dorado', '≥ 100×', counts, context);
}

export async function gibbsOnSimulation(context: Context): Promise<Row[]> {
  const { counts } = await simulate({ preset: 'paper' });
  return againstGibbs("the paper's simulation", '≥ 1,000×', counts, context);
}

/** A fit with default options, to convergence. */
export async function defaultFit(
  name: string,
  study: Study,
  options: FitOptions,
  targets: { mixing: string; time?: string },
): Promise<Row[]> {
  const started = performance.now();
  const run = await fit(study, options);
  const seconds = (performance.now() - started) / 1000;
  const { chains } = run.draws[0];
  const ess = worstOf(run.summary).ess_bulk;
  const ending = run.converged ? `${chains.length} × ${chains[0].length} draws` : 'not converged';
  return [
    [
      `Smallest ESS per iteration, ${name}`,
      targets.mixing,
      figure(ess / (chains.length * chains[0].length)),
    ],
    [
      `Plain fit, ${name}`,
      targets.time ?? '',
      `${figure(seconds)} s, ${figure(peakMegabytes())} MB (${ending})`,
    ],
  ];
}
