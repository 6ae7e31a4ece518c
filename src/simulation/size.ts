import { InputError } from '../common/errors.js';
import {
  globalLevy,
  laplaceExponent,
  totalKappa,
  type Hyperparameters,
} from '../model/parameters.js';
import { sum } from '../numeric/summary.js';

/** Expected sizes of a simulated table. */
export interface ExpectedSize {
  species: number;
  nonzeroCells: number;
  /** The work of a simulation is proportional to this. */
  clusters: number;
  reads: number;
}

const LIMITS: Record<keyof ExpectedSize, [most: number, noun: string]> = {
  species: [5e6, 'species'],
  nonzeroCells: [3e7, 'non-zero cells'],
  clusters: [3e8, 'latent clusters'],
  reads: [1e12, 'reads'],
};

/** `sampleExposure[j]` holds γ_ij for the samples of group j. E Σ H = θ₀, as ζ₀ = 1. */
export function expectedSize(
  hyperparameters: Hyperparameters,
  sampleExposure: readonly (readonly number[])[],
): ExpectedSize {
  const { theta0, groups } = hyperparameters;
  const global = globalLevy(hyperparameters);
  const exposure = sampleExposure.map(sum);
  const kappa = totalKappa(groups, exposure);
  const richness = groups.map((levy, j) =>
    sum(sampleExposure[j].map((own) => laplaceExponent(global, laplaceExponent(levy, own)))),
  );
  const depth = groups.map(
    ({ alpha, theta, zeta }, j) => theta * zeta ** (alpha - 1) * exposure[j],
  );
  return {
    species: laplaceExponent(global, kappa),
    nonzeroCells: sum(richness),
    clusters: theta0 * kappa,
    reads: theta0 * sum(depth),
  };
}

function tooLarge(size: number, most: number, noun: string): InputError {
  const amount = Number.isFinite(size) ? `about ${size.toExponential(1)}` : 'countless';
  return new InputError(
    `These parameters give ${amount} ${noun}; the limit is ${most.toExponential(0)}. ` +
      'Lower --species, --theta0, --theta or --exposure, or raise --zeta.',
  );
}

export function refuseAbsurdSize(size: ExpectedSize): void {
  for (const [name, [most, noun]] of Object.entries(LIMITS)) {
    const expected = size[name as keyof ExpectedSize];
    if (!(expected <= most)) throw tooLarge(expected, most, noun);
  }
}

/** With few species, one of them can take far more clusters than the whole table expects. */
export function refuseDrawnClusters(clusters: number): void {
  const [most, noun] = LIMITS.clusters;
  if (clusters > 2 * most) throw tooLarge(clusters, most, noun);
}
