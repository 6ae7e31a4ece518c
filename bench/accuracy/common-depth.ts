// Tables and richness at another depth, against the real ones.
import { rarefy } from '../../src/evaluation/rarefy.js';
import { chao1NewSpecies } from '../../src/forecast/chao.js';
import { mean, summarise } from '../../src/numeric/summary.js';
import { richnessAt } from '../../src/posterior/depth/richness.js';
import { Stream } from '../../src/random/stream.js';
import { columnSums } from '../../src/table/sparse.js';
import type { CountTable } from '../../src/table/types.js';
import { percent, type Row, type Section } from './context.js';
import {
  DEEP,
  gains,
  MULTIPLES,
  readsOf,
  samplesOf,
  SHALLOW_DEPTH,
  shallowRun,
} from './shallow.js';

const depthsOf = ({ cells, sampleIds }: CountTable) => columnSums(cells, sampleIds.length);

/** The common depth is the mean of the real table's, so about as many reads are left. */
export const rarefiedTables: Section = async (context) => {
  const rows: Row[] = [];
  for (const study of context.chosen(['mouse-100', 'human-100', 'mouse-pooled-100'])) {
    const run = await context.run(study);
    for (const part of ['050', '025', '010']) {
      const { table } = await context.study(study.replace('100', part));
      const depth = Math.round(mean(depthsOf(table)));
      const [filtered, plain] = [run, { ...run, kept: [] }].map(
        (one) => rarefy(one, { depth }).table,
      );
      rows.push({
        Table: study.replace('100', part),
        Depth: depth,
        Samples: `${filtered.sampleIds.length} of ${table.sampleIds.length}`,
        'Real ASVs': table.featureIds.length,
        rarefy: filtered.featureIds.length,
        'Plain rarefying': plain.featureIds.length,
      });
    }
  }
  return { 'ASVs after rarefying the table of all raw reads': rows };
};

export const deeperRichness: Section = async (context) => {
  const rows: Row[] = [];
  for (const name of context.chosen(DEEP)) {
    const { run, whole } = await shallowRun(context, name);
    const [thin, all] = [run.study, whole].map(samplesOf);
    for (const multiple of MULTIPLES) {
      const depth = multiple * SHALLOW_DEPTH;
      const { draws } = richnessAt(run, { draws: 400, seed: 1 }, depth);
      const stream = new Stream(multiple, 1);
      const scores = thin.map((counts, j) => {
        const more = depth - readsOf(counts);
        const truth = counts.size + gains(stream, counts, all[j], more).length;
        const ours = summarise(draws[j]);
        const chao = counts.size + chao1NewSpecies(counts.values(), more);
        return {
          truth,
          ours: ours.mean,
          chao,
          covered: ours['q2.5'] <= truth && truth <= ours['q97.5'],
        };
      });
      const error = (of: 'ours' | 'chao') => {
        const ratios = scores.map((score) => score[of] / score.truth - 1);
        const spread = Math.sqrt(mean(ratios.map((ratio) => ratio ** 2)));
        return `${(100 * spread).toFixed(1)}% (${(100 * mean(ratios)).toFixed(1)}%)`;
      };
      rows.push({
        Table: name,
        Depth: `${multiple}×`,
        Samples: scores.length,
        phibp: error('ours'),
        Covered: percent(mean(scores.map(({ covered }) => Number(covered)))),
        iNEXT: error('chao'),
      });
    }
  }
  return { 'Richness at a greater depth: root mean squared relative error (and bias)': rows };
};
