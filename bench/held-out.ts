// Fits one half of Dorado under six sets of options, and sets the scores on the other half beside
// those of an independent implementation: npm run study -- held-out TRAIN TEST
import '../src/node.js';
import { readStudyFile } from '../src/node/read-study.js';
import { diversity } from '../src/posterior/diversity.js';
import { alignColumns } from '../src/evaluation/describe.js';
import { evaluate } from '../src/evaluation/evaluate.js';
import { mean } from '../src/numeric/summary.js';
import type { Run } from '../src/run/types.js';
import { fit } from '../src/fit/fit.js';
import { DORADO_HELD_OUT, misses } from './support/prediction/dorado.js';

const [trainPath = '../shared/data/dorado-train.tsv', testPath = '../shared/data/dorado-test.tsv'] =
  process.argv.slice(2);
const train = await readStudyFile(trainPath);
const test = await readStudyFile(testPath);

async function meanBrayCurtis(run: Run): Promise<number> {
  const { beta } = await diversity(run, { draws: 50 });
  return mean(beta.filter((row) => row.measure === 'bray_curtis_rates').map((row) => row.mean));
}

const rows = [['options', 'log-likelihood', 'new species', 'mean KS', 'Bray-Curtis', 'misses']];
for (const reference of DORADO_HELD_OUT) {
  const run = await fit(train, reference.options);
  // The reference gave both halves one exposure; their ratio of reads is 1.0012.
  const scores = await evaluate(run, test, { effort: 1 });
  const { logLikelihood, newSpecies, meanKs } = scores;
  const missed = misses(reference, scores);
  if (missed.length > 0) process.exitCode = 1;
  rows.push([
    Object.entries(reference.options).flat().join(' '),
    `${logLikelihood.mean.toFixed(1)} ± ${logLikelihood.sd.toFixed(1)} (${reference.logLikelihood})`,
    `${newSpecies['q2.5'].toFixed(0)}-${newSpecies['q97.5'].toFixed(0)} (${reference.newSpecies.join('-')})`,
    `${meanKs.toFixed(3)} (${reference.meanKs ?? '-'})`,
    `${(await meanBrayCurtis(run)).toFixed(3)} (${reference.brayCurtisRates ?? '-'})`,
    missed.join('; ') || 'none',
  ]);
}
console.log(['Reference values are in brackets.', ...alignColumns(rows)].join('\n'));
