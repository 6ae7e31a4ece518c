import { availableMemory, withCompute, type Compute } from '../device/compute.js';
import { InputError } from '../common/errors.js';
import { summarise } from '../numeric/summary.js';
import type { Run } from '../run/types.js';
import { phylogenyOf, type Phylogeny } from '../table/tree/branches.js';
import { unpackTree } from '../table/tree/read.js';
import { counted } from '../common/wording.js';
import { drawCoverage } from './coverage.js';
import { richnessAt, type RichnessAtDepth } from './depth/richness.js';
import { countsAsSound, failedSamples, failedWarnings } from './failed.js';
import { logTotal } from './group-sums.js';
import { pairCount, pairIndex } from './kernels/rates.js';
import { TableRates } from './local-rates.js';
import { alphaMeasures, DEFAULT_HILL, type Measure } from './measures.js';
import { observedAlpha, observedDistances } from './observed.js';
import { checkOptions, planDraws, type Plan } from './options.js';
import { ordinate } from './ordination.js';
import { groupLevels, groupRemarks } from './remarks.js';
import { DRAW_TOLERANCE, observedUnifrac, weightedUnifrac } from './unifrac.js';
import { correctSharing, SHARING_NOTE } from './sharing.js';
import { withUnseen } from './unseen.js';
import type {
  AlphaDiversity,
  BetaDiversity,
  BetaMeasure,
  Diversity,
  DiversityOptions,
} from './types.js';
import { localRatesCheck } from './kernels/check.js';
import type { JobOptions } from './jobs.js';
import { Community } from '../model/community.js';

const BETA_MEASURES = {
  shares: 'bray_curtis',
  rates: 'bray_curtis_rates',
  unifrac: 'weighted_unifrac',
} as const;

interface Job extends Plan {
  measures: Measure[];
  orders: number[];
  pairs: number;
  /** Whether the measures count the species that the table lacks. */
  allSpecies: boolean;
  tree?: Phylogeny;
}

interface Draws {
  /** By group, then by measure, with coverage last. */
  alpha: Float64Array[][];
  /** By pair, then by draw. */
  shares: Float32Array;
  rates: Float32Array;
  unifrac: Float32Array;
  /** Each group's mean expected reads, dropped ones included. */
  reads: Float64Array;
}

function requireRoom({ pairs, draws, tree }: Job): void {
  // One row per pair and measure, each of about 400 bytes and its draws.
  const bytes = (tree ? 3 : 2) * pairs * (400 + 4 * draws);
  if (bytes <= availableMemory() && pairs * draws < 2 ** 30) return;
  throw new InputError(
    `${counted(draws, 'draw')} of the distances of ${counted(pairs, 'pair')} need ` +
      `${(bytes / 2 ** 30).toFixed(1)} GB of memory. Lower --draws, or give --no-beta.`,
  );
}

async function drawAll(run: Run, job: Job, compute: Compute, task: JobOptions): Promise<Draws> {
  const { draws, measures, pairs } = job;
  const series = () => Array.from({ length: measures.length + 1 }, () => new Float64Array(draws));
  const alpha = run.counts.groupNames.map(series);
  const shares = new Float32Array(pairs * draws);
  const rates = new Float32Array(pairs * draws);
  const unifrac = new Float32Array(job.tree ? pairs * draws : 0);
  const reads = new Float64Array(alpha.length);
  const { isPlain } = new Community(run.counts, run.kept[0]);
  const wanted = { orders: job.orders, distances: job.allSpecies && pairs > 0 };
  const plan = {
    ...job,
    stage: 'Drawing diversity',
    unseen: job.allSpecies || !isPlain ? wanted : undefined,
  };
  const table = await TableRates.open(run, compute);
  try {
    await table.forEachDraw(plan, task, async (given, unseen) => {
      const { index } = given;
      const known = await table.sums(given, job.orders);
      const added = job.allSpecies ? unseen : undefined;
      const sums = added ? withUnseen(known, added, job.orders) : known;
      drawCoverage(given, known, unseen).forEach((coverage, j) => {
        const values = [
          ...measures.map(({ of, tableOnly }) => of((tableOnly ? known : sums)[j])),
          coverage,
        ];
        values.forEach((value, m) => (alpha[j][m][index] = value));
        reads[j] +=
          (run.counts.exposure[j] * Math.exp(logTotal(sums[j]) - given.logScales[j])) / draws;
      });
      if (job.tree) {
        const values = await table.shares(given, known.map(logTotal));
        weightedUnifrac(job.tree, values, known.length, DRAW_TOLERANCE).forEach(
          (distance, pair) => {
            unifrac[pair * draws + index] = distance;
          },
        );
      }
      if (pairs > 0) {
        const distances = await table.distances(given, sums.map(logTotal), added);
        for (let pair = 0; pair < pairs; pair++) {
          shares[pair * draws + index] = distances.shares[pair];
          rates[pair * draws + index] = distances.rates[pair];
        }
      }
    });
  } finally {
    table.dispose();
  }
  return { alpha, shares, rates, unifrac, reads };
}

function alphaRows(
  { counts }: Run,
  job: Job,
  { alpha }: Draws,
  richness: RichnessAtDepth,
): AlphaDiversity[] {
  const observed = observedAlpha(counts, job.measures, job.orders);
  const names = [...job.measures.map(({ name }) => name), 'coverage', 'richness'];
  return groupLevels(counts).flatMap((level, j) => {
    const plain = [...observed[j], richness.observed[j]];
    return [...alpha[j], richness.draws[j]].map((draws, m) => ({
      group: counts.groupNames[j],
      measure: names[m],
      observed: plain[m],
      ...summarise(draws),
      level,
      draws,
    }));
  });
}

function betaRows({ counts }: Run, job: Job, all: Draws): BetaDiversity[] {
  const names = counts.groupNames;
  const levels = groupLevels(counts);
  const unifrac = job.tree ? observedUnifrac(job.tree, counts) : [];
  const observed = { ...observedDistances(counts), unifrac };
  const rows: BetaDiversity[] = [];
  for (const kind of ['shares', 'rates', ...(job.tree ? (['unifrac'] as const) : [])] as const) {
    for (let j = 0, pair = 0; j < names.length; j++) {
      for (let k = j + 1; k < names.length; k++, pair++) {
        const draws = all[kind].subarray(pair * job.draws, (pair + 1) * job.draws);
        rows.push({
          group: names[j],
          other: names[k],
          measure: BETA_MEASURES[kind],
          observed: observed[kind][pair],
          ...summarise(draws),
          level: levels[j] === 'pooled' ? 'pooled' : levels[k],
          draws,
        });
      }
    }
  }
  return rows;
}

function meanMatrix(groups: string[], rows: BetaDiversity[]): Float64Array[] {
  const between = (j: number, k: number) =>
    j === k ? 0 : rows[pairIndex(groups.length, Math.min(j, k), Math.max(j, k))].mean;
  return groups.map((_, j) => Float64Array.from(groups, (_, k) => between(j, k)));
}

function geometry(
  groups: string[],
  beta: BetaDiversity[],
  isSound: (group: string) => boolean,
  notes: string[] = [],
) {
  if (beta.length === 0) return {};
  const sound = groups.filter(isSound);
  const rowsOf = (wanted: BetaMeasure) => beta.filter(({ measure }) => measure === wanted);
  const mapOf = (rows: BetaDiversity[]) => {
    if (sound.length < 3) return {};
    const pairs = rows.filter(({ group, other }) => isSound(group) && isSound(other));
    const pairDraws = pairs.map(({ draws }) => draws);
    return { ordination: ordinate(sound, meanMatrix(sound, pairs), pairDraws) };
  };
  const [onShares, onRates, onTree] = Object.values(BETA_MEASURES).map(rowsOf);
  return {
    meanDistances: {
      bray_curtis: meanMatrix(groups, onShares),
      bray_curtis_rates: meanMatrix(groups, onRates),
    },
    ...mapOf(onShares),
    ...(onTree.length > 0 && {
      unifrac: { meanDistances: meanMatrix(groups, onTree), ...mapOf(onTree), notes },
    }),
  };
}

/** Alpha and beta diversity of a run's groups, from exact draws of every local rate. */
export async function diversity(run: Run, options: DiversityOptions = {}): Promise<Diversity> {
  checkOptions('diversity', options);
  const { hill = DEFAULT_HILL, beta: withBeta = true } = options;
  const groups = run.counts.groupNames;
  const pairs = withBeta ? pairCount(groups.length) : 0;
  const allSpecies = options.species !== 'table';
  const tree =
    options.tree && pairs > 0 ? phylogenyOf(run.study, await unpackTree(options.tree)) : undefined;
  const job = {
    ...planDraws(run, options, withBeta),
    ...alphaMeasures(hill),
    pairs,
    allSpecies,
    tree,
  };
  requireRoom(job);
  const draws = await withCompute(options, (compute) => drawAll(run, job, compute, options), [
    localRatesCheck(run.settings.model),
  ]);

  const corrected = allSpecies && pairs > 0 && correctSharing(run, job, draws.reads, draws);
  const beta = pairs > 0 ? betaRows(run, job, draws) : [];
  const { notes, warnings } = groupRemarks(run, job.draws, options);
  if (corrected) notes.push(SHARING_NOTE);
  const richness = richnessAt(run, job, options.richnessDepth);
  notes.push(...richness.notes);
  warnings.push(...richness.warnings);
  notes.push(...(tree?.notes ?? []));
  warnings.push(...(tree?.warnings ?? []));
  if (allSpecies && job.measures.some(({ tableOnly }) => tableOnly)) {
    notes.push(
      'Hill numbers below order 1 count only the features of the table: with the unseen species ' +
        'they can be infinite.',
    );
  }
  const failed = failedSamples(run.counts, options.keepFailed);
  warnings.push(...failedWarnings(run.counts, failed));
  if (hill.includes(0)) {
    warnings.push(
      'hill_0 is the number of features in the table, since the model gives each a positive rate ' +
        'in every group. Use the measure `richness` instead.',
    );
  }
  return {
    groups,
    drawCount: job.draws,
    alpha: alphaRows(run, job, draws, richness),
    richnessDepth: richness.depth,
    beta,
    ...geometry(groups, beta, countsAsSound({ failed }), tree?.notes),
    failed,
    notes,
    warnings,
  };
}
