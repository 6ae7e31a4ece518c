import { simulate } from '../simulate.js';
import { gamma, normal } from '../../random/variates.js';
import { truthRecord } from '../files.js';
import type { SimulateOptions } from '../options.js';
import { rounded, startSimulation, trueCoefficients } from './layout.js';
import type { ExtensionOptions, ExtensionSimulation } from './types.js';
import { sum } from '../../numeric/summary.js';

const FORMULA = '~ lane + log(volume)';
const COEFFICIENTS = { 'lane[B]': 0.4, 'lane[C]': -0.5, 'log(volume)': 1 };
const LANES = ['A', 'B', 'C'];

/** The model itself, with each group's exposure shared among its samples by lane and volume. */
export async function simulateExposure(
  given: SimulateOptions,
  { coefficients: values, exposureNoise }: ExtensionOptions,
): Promise<ExtensionSimulation> {
  const options = { groups: 4, samples: 6, ...given };
  const { stream, design } = startSimulation(options);
  const coefficients = trueCoefficients(COEFFICIENTS, values);
  const [laneB, laneC, perLogVolume] = coefficients.map(({ value }) => value);

  const samples = design.sampleExposure.flatMap(({ length }) => {
    const own = Array.from({ length }, (_, i) => {
      const [lane, volume] = [i % LANES.length, rounded(2 * Math.exp(0.4 * normal(stream)))];
      return { lane, volume, weight: Math.exp([0, laneB, laneC][lane]) * volume ** perLogVolume };
    });
    const rescale = () => {
      const total = sum(own.map(({ weight }) => weight));
      for (const sample of own) sample.weight *= length / total;
    };
    rescale();
    if (exposureNoise) {
      for (const sample of own) sample.weight = gamma(stream, sample.weight / exposureNoise ** 2);
      rescale();
    }
    return own;
  });

  const exposure = samples.map(({ weight }) => Math.max(weight, Number.MIN_VALUE));
  const simulation = await simulate({ ...options, exposure });
  const { table, metadata } = simulation.study;
  // A sample's ID is its place in the design, whether or not earlier ones drew any reads.
  const kept = table.sampleIds.map((id) => samples[Number(id.slice(1)) - 1]);
  metadata.columns.push(
    { name: 'lane', values: kept.map(({ lane }) => LANES[lane]) },
    { name: 'volume', values: kept.map(({ volume }) => String(volume)) },
  );
  return {
    study: simulation.study,
    truth: { ...truthRecord(simulation), formula: FORMULA, coefficients, exposureNoise },
    tables: {},
  };
}
