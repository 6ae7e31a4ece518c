import { execFileSync } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { effects } from '../../../src/effects/effects.js';
import { EFFECT_FAMILIES, type EffectFamily } from '../../../src/effects/names.js';
import { writeAtomically } from '../../../src/node/atomic.js';
import { Stream } from '../../../src/random/stream.js';
import { quantile } from '../../../src/numeric/summary.js';
import { completeColumn } from '../../../src/table/columns.js';
import type { Study } from '../../../src/table/types.js';
import { countTableLines, metadataLines } from '../../../src/table/write.js';
import script from './glm.R?raw';
import { shuffled } from './planting.js';

/** Discoveries by a column as it is, and with its values dealt out to the samples at random. */
export async function shuffleLabels(study: Study, column: string, shuffles: number): Promise<void> {
  const labels = completeColumn(study, column, 'the study');
  for (let seed = 0; seed <= shuffles; seed++) {
    const values = seed === 0 ? labels : shuffled(labels, new Stream(seed, 0));
    const relabelled = { ...study, metadata: { columns: [{ name: 'label', values }] } };
    const result = await effects({ study: relabelled }, { formula: '~ label' });
    const found = result.effects.filter(({ discovery }) => discovery).length;
    const name = seed === 0 ? column : `shuffle ${seed}`;
    console.log(`${name}: ${found} discoveries among ${result.effects.length} effects`);
  }
}

/** For each feature that R can fit, the estimate and standard error of each effect. */
async function fitInR(study: Study, features: string[], formula: string, family: EffectFamily) {
  const folder = await mkdtemp(join(tmpdir(), 'phibp-glm-'));
  try {
    await writeAtomically(join(folder, 'table.tsv'), countTableLines(study.table));
    await writeAtomically(join(folder, 'samples.tsv'), metadataLines(study));
    await writeAtomically(join(folder, 'features.txt'), `${features.join('\n')}\n`);
    await writeAtomically(join(folder, 'glm.R'), script);
    const json = execFileSync('Rscript', [join(folder, 'glm.R'), folder, formula, family]);
    return JSON.parse(json.toString()) as Record<string, [estimate: number, se: number][]>;
  } finally {
    await rm(folder, { recursive: true });
  }
}

function spread(values: number[]): string {
  const sorted = Float64Array.from(values).sort();
  return [0.05, 0.5, 0.95, 1].map((share) => quantile(sorted, share).toFixed(2)).join(', ');
}

/** Flat priors against maximum likelihood, on species in at least a share of the samples. */
export async function compareWithR(study: Study, formula: string, share: number): Promise<void> {
  const minSamples = Math.ceil(share * study.table.sampleIds.length);
  for (const family of EFFECT_FAMILIES) {
    const result = await effects(
      { study },
      { formula, family, prior: 'flat', minSamples, thin: 2 },
    );
    const features = [...new Set(result.effects.map(({ feature }) => feature))];
    const fits = await fitInR(study, features, formula, family);
    const terms = result.terms.map(({ term }) => term);
    // A standard error above 5 marks a class without the species, and no finite estimate.
    const finite = result.effects.filter(({ feature }) => fits[feature]?.every(([, se]) => se < 5));
    const pairs = finite.map((row) => ({
      row,
      theirs: fits[row.feature][terms.indexOf(row.term)],
    }));
    const gaps = pairs.map(({ row, theirs: [estimate, se] }) => Math.abs(row.q50 - estimate) / se);
    console.log(
      `${family}: ${pairs.length / terms.length} of ${features.length} species; 5%, 50%, 95% and largest of`,
    );
    console.log(`  |median − estimate| / se: ${spread(gaps)}`);
    console.log(`  sd / se: ${spread(pairs.map(({ row, theirs: [, se] }) => row.sd / se))}`);
  }
}
