import { InputError } from '../common/errors.js';
import type { SeenJump } from '../model/mtp.js';
import type { Stream } from '../random/stream.js';
import { drawCommunity } from './community.js';
import type { Design } from './design.js';
import { measureDiversity, type TrueDiversity } from './diversity.js';
import { SeenRates } from './local-rates.js';
import type { Population } from './population.js';
import type { ExpectedSize } from './size.js';
import { featureId, groupName } from './study.js';

/** Up to these sizes the local rates cost next to nothing, so the true diversity is always given. */
const SMALL = { cells: 50_000, groups: 32 };
const MOST_LATENT = { rows: 1e7, groups: 1000, pairTerms: 5e9 };

export interface LatentCluster {
  feature: string;
  group: string;
  /** In the table and the test table together. */
  reads: number;
  rate: number;
}

/** What lies behind a table. It covers the species with a read in it or the test table, before any filter. */
export interface Latent {
  featureIds: string[];
  /** log H_l, or with habitats log G_l. */
  logRates: Float64Array;
  /** With habitats: log H_lk, by habitat and species. */
  logHabitatRates?: Float64Array[];
  /** log σ_jl, by group and species, zero cells included. */
  logLocalRates: Float64Array[];
  /** The clusters that gave a read, by species and group. */
  clusters: LatentCluster[];
}

function refuseLargeLatent({ species, clusters }: ExpectedSize, groups: number): void {
  const rows = Math.max(clusters, species * groups);
  const { pairTerms } = MOST_LATENT;
  if (rows > MOST_LATENT.rows || groups > MOST_LATENT.groups || species * groups ** 2 > pairTerms) {
    throw new InputError(
      `The latent tables would have about ${rows.toExponential(1)} rows for ${groups} groups, ` +
        'which is too many. Leave out --latent, or lower --species or --groups.',
    );
  }
}

/** Listens to a population being drawn, and then gives its rates and its diversity. */
export class LatentRecorder {
  private readonly seen?: SeenRates;
  private readonly clusters: LatentCluster[] = [];

  constructor(
    private readonly design: Design,
    private readonly exposure: readonly number[],
    size: ExpectedSize,
    private readonly keep: boolean,
  ) {
    const { groups } = design.hyperparameters;
    if (keep) refuseLargeLatent(size, groups.length);
    const small = size.species * groups.length <= SMALL.cells && groups.length <= SMALL.groups;
    if (keep || small) this.seen = new SeenRates(design, exposure);
  }

  add(species: number, group: number, cluster: SeenJump): void {
    this.seen?.add(species, group, cluster);
    if (!this.keep) return;
    const { count: reads, rate } = cluster;
    this.clusters.push({ feature: featureId(species), group: groupName(group), reads, rate });
  }

  /** `rows` are the table's species, which are those that a fit knows. */
  finish(
    stream: Stream,
    population: Population,
    rows: readonly number[],
  ): { diversity?: TrueDiversity[]; latent?: Latent } {
    if (!this.seen) return {};
    const { design, exposure, clusters } = this;
    const { logRates } = population;
    const { logHabitatRates, logLocalRates } = this.seen.complete(stream, population);
    const diversity = measureDiversity(
      drawCommunity(stream, design, exposure, logLocalRates, rows),
    );
    if (!this.keep) return { diversity };
    const featureIds = Array.from(logRates.keys(), featureId);
    const byHabitat = design.habitats && { logHabitatRates };
    return { diversity, latent: { featureIds, logRates, ...byHabitat, logLocalRates, clusters } };
  }
}
