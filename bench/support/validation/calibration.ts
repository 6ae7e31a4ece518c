import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as Plot from '@observablehq/plot';
import { withCompute } from '../../../src/device/compute.js';
import {
  DEFAULT_LAYER_PRIORS,
  DEFAULT_PRIORS,
  type ModelSpec,
  type Normal,
} from '../../../src/model/priors.js';
import { quantile } from '../../../src/numeric/summary.js';
import { SAMPLERS } from '../../../src/fit/defaults.js';
import { loadSampler } from '../../../src/fit/samplers.js';
import { asHabitats } from './chains.js';
import { FIGURES, markdownTable, rewriteSection, writeFigure, writeFormatted } from './pages.js';
import { ranksByQuantity, rankTruth, type Experiment, type Replicate } from './ranks.js';
import { uniformityTest } from './statistics.js';
import { withEveryMove } from './every-move.js';

type SamplerName = (typeof SAMPLERS)[number];

export const LAYERS = {
  cell: { detection: 'cell', habitats: undefined },
  total: { detection: 'total', habitats: undefined },
  habitats: { detection: 'none', habitats: asHabitats(0, 1, 0) },
  'cell+habitats': { detection: 'cell', habitats: asHabitats(0, 1, 0) },
  'total+habitats': { detection: 'total', habitats: asHabitats(0, 1, 0) },
} as const;

export interface Pair {
  sampler: SamplerName;
  backend: 'gpu' | 'cpu';
  layers?: keyof typeof LAYERS;
}

const onBoth = (pair: Omit<Pair, 'backend'>): Pair[] => [
  { ...pair, backend: 'gpu' },
  { ...pair, backend: 'cpu' },
];

export const PAIRS = [
  ...SAMPLERS.flatMap((sampler) => onBoth({ sampler })),
  ...(Object.keys(LAYERS) as Pair['layers'][]).flatMap((layers) =>
    onBoth({ sampler: 'marginal', layers }),
  ),
];

/** Without layers three in four have α, and three in four ζ, so each parameter is ranked 300 times or more. */
const PLAIN_REPLICATES = 400;
const LAYERED_REPLICATES = 150;
const usualReplicates = ({ layers }: Pair) => (layers ? LAYERED_REPLICATES : PLAIN_REPLICATES);
const SETTINGS: Pick<ModelSpec, 'model' | 'zeta'>[] = [
  { model: 'flexible', zeta: 'learn' },
  { model: 'gg', zeta: 'learn' },
  { model: 'gamma', zeta: 'learn' },
  { model: 'gg', zeta: 0.02 },
];

const BY_SAMPLER: Record<
  SamplerName,
  Pick<Experiment, 'largestCount' | 'schedule'> & { zeta: Normal }
> = {
  marginal: {
    zeta: { mean: -6, sd: 3 },
    largestCount: 1e9,
    schedule: { chains: 4, warmup: 150, draws: 12, thin: 10 },
  },
  gibbs: {
    zeta: { mean: -3.5, sd: 1.2 },
    largestCount: 1000,
    schedule: { chains: 4, warmup: 150, draws: 12, thin: 20 },
  },
};

/** The chance that a correct sampler fails, over all its quantities together. */
const FALSE_ALARM = 0.01;
const BINS = 8;
const RESULTS = join(FIGURES, 'calibration.json');

interface Result extends Pair {
  device: string;
  replicates: number;
  medianSpecies: number;
  /** Of the tables' largest counts. */
  medianCount: number;
  largestCount: number;
  quantities: { name: string; p: number; bins: number[] }[];
}

/** The curve and the shape have their default priors. */
function layeredExperiment(layers: keyof typeof LAYERS, replicate: number): Experiment {
  const { detection, habitats } = LAYERS[layers];
  const { habitatShape, ...curve } = DEFAULT_LAYER_PRIORS;
  const priors = {
    ...DEFAULT_PRIORS,
    ...curve,
    ...(habitats && { habitatShape }),
    theta0: { mean: 2, sd: 0.7 },
    zeta: { mean: -4, sd: 2 },
  };
  return {
    // Successive tables differ in their moves, so the models change in pairs.
    spec: { model: replicate % 4 < 2 ? 'flexible' : 'gg', zeta: 'learn', priors, detection },
    exposure: [1, 3, 0.5],
    habitats,
    mostSpecies: 60,
    largestCount: 1e9,
    schedule: { chains: 2, warmup: 100, draws: 7, thin: 12 },
  };
}

function experiment({ sampler, layers }: Pair, replicate: number): Experiment {
  if (layers) return layeredExperiment(layers, replicate);
  const { zeta, ...limits } = BY_SAMPLER[sampler];
  const theta0 = { mean: 2, sd: 0.7 };
  const priors = { ...DEFAULT_PRIORS, theta0, zeta };
  const spec = { ...SETTINGS[replicate % SETTINGS.length], priors };
  return { spec, exposure: [1, 3, 0.5], mostSpecies: 150, ...limits };
}

function histogram(ranks: readonly number[]): number[] {
  const bins = new Array<number>(BINS).fill(0);
  for (const rank of ranks) bins[Math.floor(rank * BINS)]++;
  return bins;
}

function summarise(pair: Pair, device: string, replicates: Replicate[]): Result {
  const share = (name: 'species' | 'largestCount', p: number) =>
    Math.round(quantile(Float64Array.from(replicates, (one) => one[name]).sort(), p));
  return {
    ...pair,
    device,
    replicates: replicates.length,
    medianSpecies: share('species', 0.5),
    medianCount: share('largestCount', 0.5),
    largestCount: share('largestCount', 1),
    quantities: [...ranksByQuantity(replicates)].map(([name, ranks]) => ({
      name,
      p: Number(uniformityTest(ranks).toPrecision(2)),
      bins: histogram(ranks),
    })),
  };
}

async function calibrate(pair: Pair, count: number, seed: number): Promise<Result> {
  const usual = await loadSampler(pair.sampler, pair.layers && LAYERS[pair.layers]);
  const factories = [usual, pair.layers ? withEveryMove(LAYERS[pair.layers]) : usual];
  // Every pair has its own tables: with the same ones, both back ends would make the same draws.
  const first = 1e6 * seed + 1e5 * PAIRS.findIndex((other) => label(other) === label(pair));
  return withCompute({ backend: pair.backend, threads: 1 }, async (compute) => {
    const replicates: Replicate[] = [];
    for (let i = 0; i < count; i++) {
      replicates.push(await rankTruth(factories[i % 2], compute, experiment(pair, i), first + i));
      if ((i + 1) % 50 === 0) console.error(`${label(pair)}: ${i + 1} of ${count}`);
    }
    return summarise(pair, compute.kind === 'gpu' ? compute.gpu.name : 'one thread', replicates);
  });
}

const label = ({ sampler, backend, layers }: Pair) => `${layers ?? sampler}, ${backend}`;
const worst = ({ quantities }: Result) => quantities.reduce((a, b) => (b.p < a.p ? b : a));
const passes = (result: Result) => worst(result).p >= FALSE_ALARM / result.quantities.length;

function table(results: Result[]): string {
  const header = ['Sampler', 'Back end', 'Replicates', 'Species (median)'];
  return markdownTable(
    [...header, 'Largest count (median, most)', 'Smallest p', 'Verdict'],
    results.map((result) => [
      `\`${result.sampler}\`${result.layers ? `, ${result.layers}` : ''}`,
      `${result.backend}: ${result.device}`,
      result.replicates,
      result.medianSpecies,
      [result.medianCount, result.largestCount].map((n) => n.toLocaleString('en')).join('; '),
      `${worst(result).p} (\`${worst(result).name}\`)`,
      passes(result) ? 'passes' : '**fails**',
    ]),
  );
}

function drawRanks(results: Result[]): Promise<void> {
  const panels = results.flatMap((result) =>
    result.quantities.map(({ name, bins }) => {
      const expected = bins.reduce((sum, count) => sum + count) / BINS;
      const band = 2.576 * Math.sqrt((1 - 1 / BINS) / expected);
      return { pair: label(result), name, band, heights: bins.map((count) => count / expected) };
    }),
  );
  const bars = panels.flatMap((panel) =>
    panel.heights.map((height, bin) => ({ ...panel, height, from: bin / BINS })),
  );
  const facets = { fx: 'pair', fy: 'name' };
  return writeFigure('calibration.svg', {
    width: 200 + 160 * results.length,
    height: 900,
    marginTop: 40,
    marginRight: 100,
    marginBottom: 44,
    marginLeft: 52,
    x: { label: 'Rank of the truth among the draws', labelAnchor: 'center', ticks: [0, 0.5, 1] },
    y: { label: 'Replicates, observed over expected', labelAnchor: 'center', ticks: [0, 1] },
    fx: { label: null, domain: results.map(label), padding: 0.18 },
    fy: { label: null, domain: results[0].quantities.map(({ name }) => name), padding: 0.15 },
    marks: [
      Plot.rect(panels, {
        ...facets,
        y1: ({ band }) => 1 - band,
        y2: ({ band }) => 1 + band,
        fill: '#ddd',
      }),
      Plot.rectY(bars, {
        ...facets,
        x1: 'from',
        x2: ({ from }) => from + 1 / BINS,
        y: 'height',
        insetLeft: 1,
        fill: '#0072b2',
        fillOpacity: 0.7,
      }),
      Plot.ruleY([1]),
    ],
  });
}

/** Puts new results in place of the stored ones of the same pairs, and rewrites the page. */
async function publish(fresh: Result[]): Promise<void> {
  const stored: Result[] = existsSync(RESULTS) ? JSON.parse(readFileSync(RESULTS, 'utf8')) : [];
  const results = PAIRS.flatMap(
    (pair) => [...fresh, ...stored].find((result) => label(result) === label(pair)) ?? [],
  );
  await writeFormatted(RESULTS, JSON.stringify(results));
  await drawRanks(results.filter(({ layers }) => !layers));
  await rewriteSection('calibration', table(results));
}

/** Returns whether every pair passed. A shorter study than the page's is only printed. */
export async function calibrationStudy(
  pairs = PAIRS,
  replicates?: number,
  seed = 1,
): Promise<boolean> {
  const results: Result[] = [];
  for (const pair of pairs)
    results.push(await calibrate(pair, replicates ?? usualReplicates(pair), seed));
  console.log(table(results));
  if (results.every((result) => result.replicates >= usualReplicates(result)))
    await publish(results);
  return results.every(passes);
}
