import { atEffort, visitsOf, type Visit } from '../posterior/depth/visit.js';
import type { Stream } from '../random/stream.js';
import type { KeptDraw, Run } from '../run/types.js';
import { Collector, type Reading } from './collector.js';
import { forEachDraw, spreadDraws, streamFor } from './draws.js';
import { entropyLawOf, type EntropyLaw } from './entropy.js';
import { exposureIn, unseenMeasures } from './outlook.js';
import type { ForecastRow, PredictOptions, Quantity } from './types.js';

/** Variates that one entropy at one effort may take, unless the draws are given. */
const WORK_BUDGET = 2e6;
const FEWEST_DRAWS = 20;
/** Variates per draw beyond which even given draws are refused. */
const MOST_WORK = 1e8;

/** One way to measure the entropy of new species, and the visits that it is measured on. */
interface Measure {
  quantity: Quantity;
  name: string;
  visits(draw: KeptDraw, effort: number): Visit[];
  way: 'together' | 'apart';
  values(stream: Stream, draw: KeptDraw, visits: Visit[]): [group: string, value: number][];
}

function fittedGroupMeasures(
  run: Run,
  law: EntropyLaw,
  { addedExposure }: PredictOptions,
): Measure[] {
  const { groupNames } = run.counts;
  const visits = (draw: KeptDraw, effort: number) => {
    const { groups, exposure } = unseenMeasures(run, draw);
    return visitsOf(groups, exposureIn(addedExposure ?? exposure, draw), effort);
  };
  const together: Measure = {
    quantity: 'unseen_entropy',
    name: 'unseen_entropy',
    visits,
    way: 'together',
    values(stream, draw, all) {
      const { pooled, groups } = law.together(stream, draw, all);
      return [['', pooled], ...groups.map((value, j): [string, number] => [groupNames[j], value])];
    },
  };
  const apart: Measure = {
    quantity: 'shown_entropy',
    name: 'shown_entropy',
    visits,
    way: 'apart',
    values: (stream, draw, all) =>
      law.apart(stream, draw, all).map((value, j) => [groupNames[j], value]),
  };
  return [together, apart];
}

function newGroupMeasure(law: EntropyLaw, firstVisit: (draw: KeptDraw) => Visit): Measure {
  return {
    quantity: 'unseen_entropy',
    name: "The new group's unseen_entropy",
    visits: (draw, effort) => [atEffort(firstVisit(draw), effort)],
    way: 'together',
    values: (stream, draw, visits) => [['', law.together(stream, draw, visits).pooled]],
  };
}

/** The draws that a measure can afford; none if they would be too few for an interval. */
function affordableDraws(run: Run, draws: KeptDraw[], work: number, given?: number): KeptDraw[] {
  if (given !== undefined) return work <= MOST_WORK ? spreadDraws(run, given) : [];
  const affordable = WORK_BUDGET / work;
  if (affordable >= draws.length) return draws;
  return affordable < FEWEST_DRAWS ? [] : spreadDraws(run, affordable);
}

function budgetNote(subject: string, used: number, work: number): string {
  if (used > 0) return `${subject} rests on ${used} draws; --entropy-draws sets more.`;
  const cure = work > MOST_WORK ? '' : ' To have it anyway, give --entropy-draws.';
  return `${subject} is left out: there are too many new species to draw one by one.${cure}`;
}

/** The entropy rows of the fitted groups and of a new group, with notes on the draws used. */
export async function forecastEntropy(
  run: Run,
  draws: KeptDraw[],
  efforts: readonly number[],
  newGroupVisit: (draw: KeptDraw) => Visit,
  options: PredictOptions,
): Promise<{ fitted: ForecastRow[]; newGroup: ForecastRow[]; notes: string[] }> {
  const notes: string[] = [];
  const law = entropyLawOf(run);

  async function rowsOf({ quantity, name, visits, way, values }: Measure, part: number) {
    const rows: ForecastRow[] = [];
    for (const effort of efforts) {
      const cost = law.work(way, draws, (draw) => visits(draw, effort));
      const used = affordableDraws(run, draws, cost, options.entropyDraws);
      if (used.length === 0 || (used.length < draws.length && !options.entropyDraws)) {
        notes.push(budgetNote(`${name} at effort ${effort}`, used.length, cost));
      }
      const collector = new Collector<ForecastRow>();
      await forEachDraw(used, 'Drawing new species', options, (draw) => {
        const stream = streamFor('entropy', options.seed, draw).seek(0, part);
        const drawn = values(stream, draw, visits(draw, effort));
        collector.add(
          drawn.map(([group, value]): Reading<ForecastRow> => [{ group, quantity, effort }, value]),
        );
      });
      rows.push(...collector.rows());
    }
    return rows;
  }

  const [together, apart] = fittedGroupMeasures(run, law, options);
  return {
    fitted: [...(await rowsOf(together, 0)), ...(await rowsOf(apart, 1))],
    newGroup: await rowsOf(newGroupMeasure(law, newGroupVisit), 2),
    notes,
  };
}
