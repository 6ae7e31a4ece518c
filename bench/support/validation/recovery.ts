// The paper's "Simulated Data", repeated: how often the posterior's intervals hold the truth.
import * as Plot from '@observablehq/plot';
import betainc from '@stdlib/math-base-special-betainc';
import { rhat } from '../../../src/diagnostics/convergence.js';
import { MAX_RHAT } from '../../../src/diagnostics/targets.js';
import { simulate, type Simulation } from '../../../src/simulation/simulate.js';
import { evaluate } from '../../../src/evaluation/evaluate.js';
import { mean, summarise, type Summary } from '../../../src/numeric/summary.js';
import type { Run } from '../../../src/run/types.js';
import { fit, type FitOptions } from '../../../src/fit/fit.js';
import { freeValues } from './chains.js';
import { markdownTable, rewriteSection, writeFigure } from './pages.js';

export const RECOVERY_REPLICATES = 100;
/** Replicates that also fit the gamma model; the gap is far larger than its spread. */
const COMPARISONS = 5;
const NOMINAL = 0.95;
/** The chance that exactly nominal coverage fails, over all parameters together. */
const FALSE_ALARM = 0.01;
const PAPER = { groupBy: 'group', exposure: 'exposure', model: 'gg', zeta: 1 } as const;
const RATIOS = [
  ['theta[1]', 'theta[2]'],
  ['theta[3]', 'theta[4]'],
];
const DRAWN = ['alpha0', 'theta0', 'alpha[1]', 'theta[1]', 'alpha[2]', 'theta[2]'];

interface Estimate extends Summary {
  parameter: string;
  rhat: number;
  replicate: number;
  truth: number;
  covers: boolean;
}

/** The hyperparameters, and two ratios of θ, which the data pin down where the θ themselves are loose. */
function estimatesOf({ draws }: Run, simulation: Simulation, replicate: number): Estimate[] {
  const values = freeValues(simulation.truth.hyperparameters, PAPER);
  const chainsOf = Object.fromEntries(draws.map(({ name, chains }) => [name, chains]));
  for (const [over, under] of RATIOS) {
    values[`${over}/${under}`] = values[over] / values[under];
    chainsOf[`${over}/${under}`] = chainsOf[over].map((chain, c) =>
      chain.map((value, draw) => value / chainsOf[under][c][draw]),
    );
  }
  return Object.entries(chainsOf).map(([parameter, chains]) => {
    const summary = summarise(chains.flatMap((chain) => [...chain]));
    const truth = values[parameter];
    const covers = summary['q2.5'] <= truth && truth <= summary['q97.5'];
    return { ...summary, parameter, rhat: rhat(chains), replicate, truth, covers };
  });
}

async function testLogLikelihood(run: Run, { test, truth, counts }: Simulation): Promise<number> {
  if (!test || !truth.testExposure) throw new Error('The preset has no test table.');
  const effort = truth.testExposure.map((exposure, j) => exposure / counts.exposure[j]);
  return (await evaluate(run, test, { effort, draws: 50 })).logLikelihood.mean;
}

function byParameter(estimates: Estimate[]): Estimate[][] {
  const names = new Set(estimates.map(({ parameter }) => parameter));
  return [...names].map((name) => estimates.filter(({ parameter }) => parameter === name));
}

const covered = (estimates: Estimate[]) => estimates.filter(({ covers }) => covers).length;

/** P(so few intervals hold the truth, or fewer) at the nominal rate. */
function shortfallChance(own: Estimate[]): number {
  const hits = covered(own);
  return hits === own.length ? 1 : betainc(1 - NOMINAL, own.length - hits, hits + 1);
}

function report(estimates: Estimate[], gains: number[], device: string): string {
  const parameters = byParameter(estimates);
  const rows = parameters.map((own) => [
    `\`${own[0].parameter}\``,
    own[0].truth,
    mean(own.map((row) => row.mean)).toFixed(3),
    mean(own.map((row) => row.sd)).toFixed(3),
    `${covered(own)} of ${own.length}`,
    Math.max(...own.map((row) => row.rhat)).toFixed(3),
  ]);
  const header = ['Parameter', 'Truth', 'Posterior mean', 'Posterior sd', 'Covered', 'Largest R̂'];
  const unsettled = new Set(
    estimates.filter((row) => !(row.rhat <= MAX_RHAT)).map((row) => row.replicate),
  );
  const range = [Math.min(...gains), Math.max(...gains)].map(Math.round);
  return (
    `${markdownTable(header, rows)}\n\n` +
    `In all, ${((100 * covered(estimates)) / estimates.length).toFixed(1)}% of the intervals hold ` +
    `the truth. Fits with R̂ above ${MAX_RHAT}: ${unsettled.size} (${device}).\n` +
    `On the test tables of the first ${gains.length} replicates, the log-likelihood under \`gg\` ` +
    `exceeds that under \`gamma\` by ${range.join(' to ')}.`
  );
}

function drawIntervals(estimates: Estimate[]): Promise<void> {
  const shown = estimates.filter(({ parameter }) => DRAWN.includes(parameter));
  const verdict = ({ covers }: Estimate) => (covers ? '#0072b2' : '#d55e00');
  const relative = (name: 'q2.5' | 'q97.5') => (row: Estimate) => row[name] / row.truth;
  return writeFigure('recovery.svg', {
    width: 840,
    height: 330,
    marginTop: 36,
    marginBottom: 44,
    marginLeft: 52,
    fx: { label: null, domain: DRAWN, padding: 0.12 },
    x: { label: 'Replicate', labelAnchor: 'center', ticks: 2 },
    y: {
      label: '95% interval over the truth',
      labelAnchor: 'center',
      type: 'log',
      tickFormat: '~g',
    },
    marks: [
      Plot.ruleX(shown, {
        fx: 'parameter',
        x: 'replicate',
        y1: relative('q2.5'),
        y2: relative('q97.5'),
        stroke: verdict,
      }),
      Plot.ruleY([1]),
    ],
  });
}

/**
 * Returns whether every parameter is covered about as often as it should be. A shorter study than
 * the page's is only printed.
 */
export async function recoveryStudy(
  replicates = RECOVERY_REPLICATES,
  options: Pick<FitOptions, 'backend' | 'sampler'> = {},
): Promise<boolean> {
  const estimates: Estimate[] = [];
  const gains: number[] = [];
  let device = '';
  for (let seed = 1; seed <= replicates; seed++) {
    const simulation = await simulate({ preset: 'paper', seed });
    const settings = { ...PAPER, ...options, seed, keep: 50 };
    const run = await fit(simulation.study, settings);
    estimates.push(...estimatesOf(run, simulation, seed));
    device = `\`${run.settings.sampler}\` on ${run.adapter}`;
    if (seed <= COMPARISONS) {
      const rival = await fit(simulation.study, { ...settings, model: 'gamma' });
      const ours = await testLogLikelihood(run, simulation);
      gains.push(ours - (await testLogLikelihood(rival, simulation)));
    }
    if (seed % 10 === 0) console.error(`the paper's simulation: ${seed} of ${replicates}`);
  }
  const text = report(estimates, gains, device);
  console.log(text);
  if (replicates >= RECOVERY_REPLICATES) {
    await drawIntervals(estimates);
    await rewriteSection('recovery', text);
  }
  const parameters = byParameter(estimates);
  return parameters.every((own) => shortfallChance(own) >= FALSE_ALARM / parameters.length);
}
