import { placesOf } from '../../../src/common/places.js';
import { effects } from '../../../src/effects/effects.js';
import { chooseSpecies } from '../../../src/effects/plan.js';
import { effectsSettings } from '../../../src/effects/settings.js';
import { sum } from '../../../src/numeric/summary.js';
import { Stream } from '../../../src/random/stream.js';
import { completeColumn } from '../../../src/table/columns.js';
import type { Study } from '../../../src/table/types.js';
import { LABELLINGS, plant, rankTest, shuffled } from './planting.js';

const PLANTED = 30;

/**
 * Each case is LABELLING,FOLD,TIMES, such as between,30,5. A fold of 1 plants nothing. Discoveries
 * rest on sums over grids, so few draws will do.
 */
export async function subjectStudy(
  study: Study,
  subject: string,
  minSamples: number,
  cases: string[],
): Promise<void> {
  const values = completeColumn(study, subject, 'the study');
  const subjects = [...placesOf(values).values()];
  const options = { formula: '~ label', subject, minSamples, chains: 1, draws: 20 };
  const settings = effectsSettings(options, values.length);

  async function trial(labelling: string, fold: number, seed: number) {
    const stream = new Stream(seed, fold);
    const inB = new Set(LABELLINGS[labelling](subjects, stream));
    const changed = shuffled(chooseSpecies(study.table, settings), stream).slice(
      0,
      fold > 1 ? PLANTED : 0,
    );
    const signs = new Map(changed.map((feature, k) => [feature, k % 2 === 0 ? 1 : -1]));
    const table = plant(study.table, inB, signs, fold, stream);
    const label = {
      name: 'label',
      values: values.map((_, sample) => (inB.has(sample) ? 'b' : 'a')),
    };
    const metadata = { columns: [label, { name: subject, values }] };
    const result = await effects({ study: { ...study, table, metadata } }, options);
    const isTrue = {
      effects: result.effects
        .filter(({ discovery }) => discovery)
        .map(({ feature, q50 }) => signs.get(table.featureIds.indexOf(feature)) === Math.sign(q50)),
      'rank test': rankTest(table, chooseSpecies(table, settings), subjects, inB).map((feature) =>
        signs.has(feature),
      ),
    };
    return { isTrue, species: result.species };
  }

  for (const [labelling, fold, times] of cases.map((text) => text.split(','))) {
    const trials = [];
    for (let seed = 1; seed <= Number(times); seed++)
      trials.push(await trial(labelling, Number(fold), seed));
    console.log(`${labelling}, ${fold}-fold, ${times} labellings, ${trials[0].species} species`);
    for (const method of ['effects', 'rank test'] as const) {
      const lists = trials.map(({ isTrue }) => isTrue[method]);
      const right = lists.map((list) => list.filter(Boolean).length);
      const wrong = lists.flat().length - sum(right);
      const any = lists.filter(({ length }) => length > 0).length;
      console.log(
        `  ${method}: ${sum(right)} true (${right.join(' ')}), ${wrong} false; any in ${any}`,
      );
    }
  }
}
