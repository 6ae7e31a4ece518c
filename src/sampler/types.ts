import type { Compute } from '../device/compute.js';
import type { KernelCheck } from '../device/self-check.js';
import type { Hyperparameters } from '../model/parameters.js';
import type { ModelSpec } from '../model/priors.js';
import type { FitSettings, SamplerState } from '../run/types.js';
import type { GroupedCounts } from '../table/types.js';

/** All that decides a sampler's draws, besides the device. */
export interface SamplerSetup {
  counts: GroupedCounts;
  spec: ModelSpec;
  seed: number;
  /** The number of each chain in the whole study, from 0. It keys the chain's random stream. */
  chainIds: number[];
  /** For each chain, the number that keys its starting point; a superchain shares one. */
  startIds: number[];
  /** Iterations 0 to `warmup` − 1 adapt; later ones do not. */
  warmup: number;
}

/** Many chains that advance together. Chains are addressed by their position in `chainIds`. */
export interface Sampler {
  /** Runs one iteration of every chain. Iterations are numbered from 0, without gaps. */
  step(iteration: number): Promise<void>;
  hyperparameters(chain: number): Hyperparameters;
  /**
   * log H_l for every species, and then any habitats' log H_lk, drawn jointly with the present
   * hyperparameters. It leaves the state alone.
   */
  logRates(chains: readonly number[]): Promise<Float32Array[]>;
  /** The share of group proposals that a chain has accepted since warm-up. */
  acceptance(chain: number): number;
  save(): Promise<SamplerState>;
  dispose(): void;
}

export interface SamplerFactory {
  /** What a device must pass before it runs this sampler's kernels. */
  checks?: readonly KernelCheck[];
  /** Chains, warm-up and iterations per draw that suit this sampler on this back end. */
  defaults(
    counts: GroupedCounts,
    compute: Compute,
  ): { chains: number; warmup: number; thin?: number };
  /** An estimate of the bytes that the sampler holds, on host and device together. */
  memory(setup: SamplerSetup, compute: Compute): number;
  create(setup: SamplerSetup, compute: Compute, state?: SamplerState): Promise<Sampler>;
}

/** The settings that say which posterior is sampled, and by what. */
export type ProblemSettings = Omit<
  FitSettings,
  'chains' | 'warmup' | 'draws' | 'maxDraws' | 'thin' | 'seed' | 'keep' | 'superchains' | 'shard'
>;

/** A free parameter: a column of draws.csv and a row of summary.tsv. */
export interface Column {
  name: string;
  group?: string;
  read(hyperparameters: Hyperparameters, sampler: Sampler, chain: number): number;
}

/** All that the driver knows of a model: what to run, and what to record. */
export interface Problem {
  factory: SamplerFactory;
  columns: Column[];
  /** Set if the sampler has no kernels, so that no device is opened for it. */
  hostOnly: boolean;
  /** What the user should know about this model of these data. */
  notes: string[];
}
