// How often does `compare` exclude zero when the class labels mean nothing?
//
//   npm run study -- compare-shuffled RUN CLASSES [SHUFFLES]
//
// RUN must have one group per sample. All samples are dealt to some CLASSES; then three
// samples are compared with three others; then eight made-up subjects give one sample to each class.
import { setPlatform } from '../src/device/compute.js';
import { nodePlatform } from '../src/node/platform.js';
import { readRun } from '../src/node/run-folder.js';
import { compare } from '../src/comparison/compare.js';
import { shuffled } from '../src/comparison/terms/permutation.js';
import { diversity } from '../src/posterior/diversity.js';
import { Stream } from '../src/random/stream.js';
import { mean, variance } from '../src/numeric/summary.js';

const [path, classes, shuffles = '400'] = process.argv.slice(2);
if (!(Number(classes) > 1)) {
  console.error('Name a run and a number of classes.');
  process.exit(2);
}
setPlatform(nodePlatform);
const run = await readRun(path);
const labels = run.counts.groupNames.map((_, j) => `class ${j % Number(classes)}`);
const result = await diversity(run, { draws: 50, hill: [], backend: 'cpu' });
const stream = new Stream(1, 0);

/** The class, and perhaps the subject, of the sample at each place of a random order. */
const DESIGNS: Record<string, { by(place: number): string; subject?(place: number): string }> = {
  [`all samples in ${classes} classes`]: { by: (place) => labels[place] },
  'three against three': { by: (place) => (place < 6 ? 'AB'[place % 2] : '') },
  'eight pairs': {
    by: (place) => (place < 16 ? 'AB'[place % 2] : ''),
    subject: (place) => String(place >> 1),
  },
};

for (const [name, design] of Object.entries(DESIGNS)) {
  const rates = new Map<string, { above: number[]; either: number[]; found: number[] }>();
  for (let seed = 0; seed < Number(shuffles); seed++) {
    const order = shuffled(stream, [...labels.keys()]);
    const columns = [
      { name: 'class', values: order.map(design.by) },
      { name: 'subject', values: order.map(design.subject ?? String) },
    ];
    const relabelled = { ...run, study: { ...run.study, metadata: { columns } } };
    const subject = design.subject && 'subject';
    const { rows } = await compare(relabelled, { by: 'class', subject, seed, diversity: result });
    const contrasts = rows.filter((row) => row.probability_positive !== undefined);
    for (const measure of new Set(contrasts.map((row) => row.measure))) {
      const own = contrasts.filter((row) => row.measure === measure);
      const rate = rates.get(measure) ?? { above: [], either: [], found: [] };
      rate.above.push(mean(own.map((row) => Number(row['q2.5'] > 0))));
      rate.either.push(mean(own.map((row) => Number(row['q2.5'] > 0 || row['q97.5'] < 0))));
      rate.found.push(Number(own.some(({ p_holm = 1 }) => p_holm < 0.05)));
      rates.set(measure, rate);
    }
  }
  console.log(`${name}, ${shuffles} shuffles`);
  for (const [measure, { above, either, found }] of rates) {
    const figures = [
      mean(either),
      Math.sqrt(variance(either) / either.length),
      mean(above),
      mean(found),
    ];
    const [rate, error, positive, any] = figures.map((share) => (100 * share).toFixed(1));
    console.log(
      `  ${measure}: ${rate}% ± ${error} exclude zero, ${positive}% lie above it; ${any}% of shuffles find a pair after Holm's adjustment`,
    );
  }
}
