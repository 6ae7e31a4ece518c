import { InputError } from '../common/errors.js';
import type { TaskOptions } from '../common/progress.js';
import type { Stream } from '../random/stream.js';
import { sum, summarise, type Summary } from '../numeric/summary.js';
import { drawCommunity, type Community } from './community.js';
import type { Design } from './design.js';
import { filterCounts } from './filter.js';
import { SeenRates } from './local-rates.js';
import { drawPopulation } from './population.js';
import { expectedSize, refuseAbsurdSize } from './size.js';
import { groupName, seenRows } from './study.js';

/** Draws of clusters and of local rates that the prior diversity may take: some minutes' work. */
const MAX_WORK = 3e8;
const MAX_VALUES = 2e7;

export interface DiversityMeasure {
  measure: 'shannon' | 'bray_curtis' | 'bray_curtis_rates';
  group: string;
  /** The second group of a distance. */
  other?: string;
}

export interface TrueDiversity extends DiversityMeasure {
  value: number;
}

export interface PriorDiversity extends DiversityMeasure, Summary {
  /** The studies that had any species. */
  draws: number;
}

/** Rates as shares and a log total, since all of a group's rates can underflow. */
function normalise(logRates: Float64Array) {
  const top = logRates.reduce((most, value) => Math.max(most, value));
  const scaled = logRates.map((value) => Math.exp(value - top));
  const total = scaled.reduce((a, b) => a + b);
  return { shares: scaled.map((value) => value / total), logTotal: top + Math.log(total) };
}

/** Of two communities' shares, when the first has the part `weight` of their joint rate. */
function brayCurtis(one: Float64Array, other: Float64Array, weight: number): number {
  let distance = 0;
  for (let l = 0; l < one.length; l++) {
    distance += Math.abs(weight * one[l] - (1 - weight) * other[l]);
  }
  return distance;
}

/** The measures of the paper's "Bayesian Measures of Ecological Diversity". */
export function measureDiversity({ logLocalRates, logWeights }: Community): TrueDiversity[] {
  const logWeight = (species: number) => logWeights?.[species] ?? 0;
  const communities = logLocalRates.map((own) => normalise(own.map((v, l) => v + logWeight(l))));
  const entropies = communities.map(({ shares }, j): TrueDiversity => {
    const value = shares.reduce(
      (total, p, l) => (p > 0 ? total - p * (Math.log(p) - logWeight(l)) : total),
      0,
    );
    return { measure: 'shannon', group: groupName(j), value };
  });
  const distances = communities.flatMap((one, j) =>
    communities.slice(j + 1).flatMap((other, k): TrueDiversity[] => {
      const pair = { group: groupName(j), other: groupName(j + 1 + k) };
      const weight = 1 / (1 + Math.exp(other.logTotal - one.logTotal));
      return [
        { measure: 'bray_curtis', ...pair, value: brayCurtis(one.shares, other.shares, 0.5) },
        {
          measure: 'bray_curtis_rates',
          ...pair,
          value: brayCurtis(one.shares, other.shares, weight),
        },
      ];
    }),
  );
  return [...entropies, ...distances];
}

function refuseLongStudy({ hyperparameters, sampleExposure }: Design, draws: number): void {
  const size = expectedSize(hyperparameters, sampleExposure);
  // No reads are kept, so their number does not matter.
  refuseAbsurdSize({ ...size, reads: 0 });
  const groups = sampleExposure.length;
  const work = size.clusters + size.species * groups * (5 + groups / 50);
  if (draws * work > MAX_WORK || draws * groups ** 2 > MAX_VALUES) {
    throw new InputError(
      `The prior diversity of ${draws} studies of this size would take too long. Lower ` +
        '--prior-diversity, --species or --groups.',
    );
  }
}

/** The law of the true diversity, from `draws` independent studies. */
export function drawPriorDiversity(
  stream: Stream,
  filter: (draw: number) => Stream,
  nextDesign: () => Design,
  draws: number,
  { onProgress, signal }: TaskOptions,
): PriorDiversity[] {
  let measures: TrueDiversity[] = [];
  const values: Float64Array[] = [];
  for (let draw = 0; draw < draws; draw++) {
    signal?.throwIfAborted();
    const design = nextDesign();
    refuseLongStudy(design, draw === 0 ? draws : 1);
    const exposure = design.sampleExposure.map(sum);
    const { hyperparameters, habitats } = design;
    const seen = new SeenRates(design, exposure);
    const population = drawPopulation(stream, hyperparameters, exposure, {
      habitats,
      onCluster: (species, group, cluster) => seen.add(species, group, cluster),
      clip: true,
    });
    const { detection } = hyperparameters;
    const rows = seenRows(filterCounts(filter(draw), population.cells, exposure.length, detection));
    if (rows.length > 0) {
      const { logLocalRates } = seen.complete(stream, population);
      measures = measureDiversity(drawCommunity(stream, design, exposure, logLocalRates, rows));
      values.push(Float64Array.from(measures, ({ value }) => value));
    }
    onProgress?.({ stage: 'Prior diversity', done: draw + 1, total: draws });
  }
  return measures.map(({ measure, group, other }, i) => ({
    measure,
    group,
    other,
    ...summarise(values.map((drawn) => drawn[i])),
    draws: values.length,
  }));
}
