import { InputError } from '../common/errors.js';
import { laplaceExponent, totalKappa, type Hyperparameters } from '../model/parameters.js';
import { DEFAULT_PRIORS, type Model } from '../model/priors.js';
import type { Stream } from '../random/stream.js';
import { poisson } from '../random/variates.js';
import type { Habitats } from '../table/types.js';
import { settleDetection, settleHabitats } from './layers.js';
import type { DiversitySpecies, Preset } from './names.js';
import { MAX_SAMPLES, type CheckedOptions } from './options.js';
import { drawHyperparameters } from './prior.js';
import { sum } from '../numeric/summary.js';

/** All that is settled before a species is drawn. */
export interface Design {
  model: Model;
  hyperparameters: Hyperparameters;
  /** γ_ij, by group and sample. */
  sampleExposure: number[][];
  /** Each group's test exposure over its exposure, if there is a test table. */
  testEffort?: number[];
  habitats?: Habitats;
  diversitySpecies: DiversitySpecies;
}

interface PresetValues {
  model: Model;
  groups: number;
  /** The mean of the Poisson numbers of samples and of test samples; else one sample and no test. */
  meanSamples?: number;
  alpha0: number;
  /** One of these two. */
  theta0?: number;
  species?: number;
  /** For odd and even groups, which are the classes A and B. */
  alpha: number[];
  theta: number[];
  zeta: number[];
}

const PRESET_VALUES: Record<Preset, PresetValues> = {
  example: {
    model: 'flexible',
    groups: 8,
    alpha0: 0.2,
    species: 400,
    alpha: [0.3, 0.55],
    theta: [1.5, 3],
    zeta: [0.002, 0.0005],
  },
  paper: {
    model: 'gg',
    groups: 4,
    meanSamples: 1000,
    alpha0: 0.7,
    theta0: 5,
    alpha: [0.6, 0.3],
    theta: [2, 1],
    zeta: [1],
  },
};

function recycle(name: string, values: readonly number[], length: number, unit: string): number[] {
  if (values.length > length) {
    throw new InputError(
      `--${name} has ${values.length} values for ${length} ${unit}. Give at most one for each.`,
    );
  }
  return Array.from({ length }, (_, i) => values[i % values.length]);
}

function sampleExposures(samples: number[], exposure: number[]): number[][] {
  const total = sum(samples);
  if (total > MAX_SAMPLES) {
    throw new InputError(
      `That makes ${total} samples; the limit is ${MAX_SAMPLES}. Lower --groups or --samples.`,
    );
  }
  const all = recycle('exposure', exposure, total, 'samples');
  let used = 0;
  return samples.map((count) => all.slice(used, (used += count)));
}

function presetHyperparameters(preset: PresetValues, model: Model, groups: number) {
  return {
    alpha0: model === 'gamma' ? 0 : preset.alpha0,
    theta0: preset.theta0 ?? 1,
    groups: Array.from({ length: groups }, (_, j) => ({
      alpha: model === 'gamma' ? 0 : preset.alpha[j % preset.alpha.length],
      theta: preset.theta[j % preset.theta.length],
      zeta: preset.zeta[j % preset.zeta.length],
    })),
  };
}

function withGivenValues(base: Hyperparameters, options: CheckedOptions): Hyperparameters {
  const [alpha, theta, zeta] = (['alpha', 'theta', 'zeta'] as const).map((name) => {
    const given = options[name] ?? base.groups.map((levy) => levy[name]);
    return recycle(name, given, base.groups.length, 'groups');
  });
  return {
    alpha0: options.alpha0 ?? base.alpha0,
    theta0: options.theta0 ?? base.theta0,
    groups: alpha.map((_, j) => ({ alpha: alpha[j], theta: theta[j], zeta: zeta[j] })),
  };
}

function checkModel(model: Model, { alpha0, groups }: Hyperparameters): void {
  if (model === 'gamma' && (alpha0 !== 0 || groups.some(({ alpha }) => alpha !== 0))) {
    throw new InputError('Under --model gamma every alpha is 0. Leave out --alpha0 and --alpha.');
  }
  if (model === 'gg' && alpha0 < 0) {
    throw new InputError('A negative --alpha0 needs --model flexible.');
  }
}

/** Fills what the options leave open from the preset, or from the prior. */
export function settleDesign(stream: Stream, options: CheckedOptions): Design {
  const preset = PRESET_VALUES[options.preset ?? 'example'];
  const { model = preset.model, groups = preset.groups, exposure = [1], fromPrior } = options;
  const { meanSamples } = preset;
  const drawSamples = () =>
    Array.from({ length: groups }, () => (meanSamples ? poisson(stream, meanSamples) : 1));
  const samples = recycle('samples', options.samples ?? drawSamples(), groups, 'groups');
  const sampleExposure = sampleExposures(samples, exposure);
  const testSamples = options.samples ? samples : drawSamples();
  const presetEffort = meanSamples ? testSamples.map((m, j) => m / samples[j]) : undefined;
  const effort = options.testEffort ?? presetEffort;

  const base = fromPrior
    ? drawHyperparameters(stream, { model, zeta: 'learn', priors: DEFAULT_PRIORS }, groups)
    : presetHyperparameters(preset, model, groups);
  const hyperparameters = withGivenValues(base, options);
  checkModel(model, hyperparameters);

  const theta0IsSet = fromPrior || options.theta0 !== undefined;
  const species = options.species ?? (theta0IsSet ? undefined : preset.species);
  if (species !== undefined) {
    const kappa = totalKappa(hyperparameters.groups, sampleExposure.map(sum));
    const unit = { alpha: hyperparameters.alpha0, theta: 1, zeta: 1 };
    hyperparameters.theta0 = species / laplaceExponent(unit, kappa);
  }
  const testEffort = effort && recycle('test-effort', effort, groups, 'groups');
  const { habitats, ...shape } = settleHabitats(stream, options, groups) ?? {};
  return {
    model,
    hyperparameters: { ...hyperparameters, ...shape, ...settleDetection(stream, options, samples) },
    sampleExposure,
    testEffort,
    habitats,
    diversitySpecies: options.diversitySpecies ?? 'all',
  };
}
