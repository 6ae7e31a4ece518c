import { InputError } from '../common/errors.js';
import { DEFAULT_SEED, PURPOSE, Stream } from '../random/stream.js';
import { settleDesign, type Design } from './design.js';
import { drawPriorDiversity, type PriorDiversity, type TrueDiversity } from './diversity.js';
import { filterCounts, remainder } from './filter.js';
import { reportedLogHabitatRates } from './habitat-rates.js';
import { LatentRecorder, type Latent } from './latent.js';
import { checkOptions, type SimulateOptions } from './options.js';
import { drawPopulation } from './population.js';
import { keepBack, listSamples, shareAmongSamples, type SampleCounts } from './samples.js';
import { expectedSize, refuseAbsurdSize } from './size.js';
import { asStudy, groupName, seenRows } from './study.js';
import { selectRows } from '../table/sparse.js';
import type { GroupedCounts, SparseCounts, Study } from '../table/types.js';
import type { Hyperparameters } from '../model/parameters.js';
import type { Model } from '../model/priors.js';
import { sum } from '../numeric/summary.js';

export type { SimulateOptions };

/** What a fit should recover. */
export interface Truth {
  model: Model;
  seed: number;
  /** Its groups are those of `Simulation.counts`. */
  hyperparameters: Hyperparameters;
  /** log H_l, in the order of the table's features. With habitats it is log G_l. */
  logRates: Float64Array;
  /** With habitats: log H_lk of each feature in turn, in the habitats where the table has it. */
  logHabitatRates?: Float64Array;
  /** m_j, if there is a test table. */
  testExposure?: number[];
  /** Of the true local rates; in large studies only with `latent`. */
  diversity?: TrueDiversity[];
}

export interface Simulation {
  /** Its metadata has the columns `group`, `class`, `exposure` and, with habitats, `habitat`. */
  study: Study;
  /** The group totals at the true exposures. A group that drew no reads is kept here. */
  counts: GroupedCounts;
  /** More reads from the same communities, under the same feature and sample IDs. */
  test?: Study;
  truth: Truth;
  latent?: Latent;
  priorDiversity?: PriorDiversity[];
}

/** Each stage has its own numbers, so that asking for more output never changes the table. */
const STAGE = {
  design: 0,
  population: 1,
  holdOut: 2,
  samples: 3,
  testSamples: 4,
  localRates: 5,
  priorDiversity: 6,
  filter: 7,
};

type Streams = (stage: keyof typeof STAGE, study?: number) => Stream;

function streamsOf(seed = DEFAULT_SEED): Streams {
  return (stage, study) => new Stream(seed, PURPOSE.simulate + STAGE[stage], study);
}

/** The samples and the expected species of the table that `simulate` would draw. */
export function plannedShape(options: SimulateOptions): { species: number; samples: number } {
  const checked = checkOptions(options);
  const { hyperparameters, sampleExposure } = settleDesign(
    streamsOf(checked.seed)('design'),
    checked,
  );
  const size = expectedSize(hyperparameters, sampleExposure);
  refuseAbsurdSize(size);
  return { species: Math.round(size.species), samples: sampleExposure.flat().length };
}

/** Draws a study from the model exactly, with no truncation. */
export async function simulate(options: SimulateOptions = {}): Promise<Simulation> {
  const checked = checkOptions(options);
  const { seed = DEFAULT_SEED, latent: keepLatent = false, priorDiversity: studies } = checked;
  const task = { onProgress: options.onProgress, signal: options.signal };
  const stream = streamsOf(seed);
  const design = settleDesign(stream('design'), checked);
  const { model, hyperparameters, habitats } = design;
  const pooled = pooledExposure(design);
  const size = expectedSize(hyperparameters, pooled);
  refuseAbsurdSize(size);
  const recorder = new LatentRecorder(design, pooled.map(sum), size, keepLatent);
  const fresh = stream('priorDiversity');
  const filter = (draw: number) => stream('filter', draw + 1);
  const priorDiversity = studies
    ? drawPriorDiversity(fresh, filter, () => settleDesign(fresh, checked), studies, task)
    : undefined;

  const population = drawPopulation(stream('population'), hyperparameters, pooled.map(sum), {
    ...task,
    habitats,
    onCluster: (species, group, cluster) => recorder.add(species, group, cluster),
  });
  const { totals, testTotals } = report(stream, design, population.cells);
  const rows = seenRows(totals);
  if (rows.length === 0) {
    throw new InputError('This draw has no species. Raise --species, --theta0 or --exposure.');
  }
  const { diversity, latent } = recorder.finish(stream('localRates'), population, rows);
  const { testExposure, ...tables } = await makeTables(stream, design, totals, testTotals);
  const logRates = Float64Array.from(rows, (row) => population.logRates[row]);
  const byHabitat = habitats && {
    logHabitatRates: reportedLogHabitatRates(population, totals, habitats),
  };
  const truth = { model, seed, hyperparameters, logRates, ...byHabitat, testExposure, diversity };
  return { ...tables, truth, latent, priorDiversity };
}

/** With a filter, the table and the test table add up to what is reported of all their reads. */
function report(stream: Streams, { hyperparameters, testEffort }: Design, reads: SparseCounts) {
  const { groups, detection } = hyperparameters;
  const filter = (cells: SparseCounts) =>
    filterCounts(stream('filter'), cells, groups.length, detection);
  if (!testEffort) return { totals: filter(reads) };
  const totals = filter(keepBack(stream('holdOut'), reads, testEffort));
  return { totals, testTotals: remainder(filter(reads), totals, groups.length) };
}

/** Shares the group totals among samples, and names everything. */
async function makeTables(
  stream: Streams,
  design: Design,
  totals: SparseCounts,
  testTotals?: SparseCounts,
): Promise<Pick<Simulation, 'study' | 'counts' | 'test'> & Pick<Truth, 'testExposure'>> {
  const { sampleExposure, testEffort, habitats } = design;
  const exposure = sampleExposure.map(sum);
  const designed = listSamples(sampleExposure);
  const drawn = shareAmongSamples(stream('samples'), totals, designed, exposure);
  const study = await asStudy('simulated.tsv', drawn, habitats);
  study.warnings.push(...emptySampleWarnings(design, drawn));
  const counts = asGroupedCounts(selectRows(totals, seenRows(totals)), exposure, drawn);
  if (habitats) counts.habitats = habitats;
  if (!testTotals || !testEffort) return { study, counts };

  const testExposure = exposure.map((own, j) => own * testEffort[j]);
  // Test samples bear the IDs of samples in the table, if their group has any there.
  const present = new Set(drawn.samples.map(({ group }) => group));
  const hosts = [...drawn.samples, ...designed.filter(({ group }) => !present.has(group))];
  const held = shareAmongSamples(stream('testSamples'), testTotals, hosts, testExposure);
  if (held.samples.length === 0) study.warnings.push('The test table drew no reads.');
  return { study, counts, test: await asStudy('simulated-test.tsv', held, habitats), testExposure };
}

/** The exposure of each sample and its test sample together. */
function pooledExposure({ sampleExposure, testEffort }: Design): number[][] {
  return sampleExposure.map((own, j) => own.map((value) => value * (1 + (testEffort?.[j] ?? 0))));
}

function asGroupedCounts(
  cells: SparseCounts,
  exposure: number[],
  { samples }: SampleCounts,
): GroupedCounts {
  return {
    groupNames: exposure.map((_, j) => groupName(j)),
    exposure: Float64Array.from(exposure),
    cells,
    sampleGroup: Uint32Array.from(samples, (sample) => sample.group),
    sampleExposure: Float64Array.from(samples, (sample) => sample.exposure),
  };
}

function emptySampleWarnings({ sampleExposure }: Design, { samples }: SampleCounts): string[] {
  const designed = sum(sampleExposure.map((own) => own.length));
  const groupsLost = sampleExposure.length - new Set(samples.map(({ group }) => group)).size;
  const warnings = [];
  if (samples.length < designed) {
    warnings.push(
      `${designed - samples.length} of ${designed} samples drew no reads and are left out. The ` +
        "metadata's exposure column gives their exposure to the other samples of their group.",
    );
  }
  if (groupsLost > 0) {
    warnings.push(`${groupsLost} of ${sampleExposure.length} groups drew no reads at all.`);
  }
  return warnings;
}
