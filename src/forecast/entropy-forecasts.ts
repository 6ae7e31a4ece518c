import { atEffort, visitsOf, type Visit } from '../posterior/depth/visit.js';
import type { Stream } from '../random/stream.js';
import type { KeptDraw, Run } from '../run/types.js';
import { Collector, pack, type Packed } from './collector.js';
import { spreadDraws, streamFor } from './draws.js';
import { entropyLawOf, type EntropyLaw } from './entropy.js';
import { unseenMeasures } from './outlook.js';
import type { ForecastRow, PredictOptions, Quantity } from './types.js';
import { forEachResult, type Job } from '../posterior/jobs.js';
import type { Asked } from './draw-job.js';
import { settleNewGroup, type NewGroupOptions } from './new-group.js';

/** Variates that one entropy at one effort may take, unless the draws are given. */
const WORK_BUDGET = 2e6;
const FEWEST_DRAWS = 20;
/** Variates per draw beyond which even given draws are refused. */
const MOST_WORK = 1e8;

/** One way to measure the entropy of new species, and the visits that it is measured on. */
interface Measure {
  quantity: Quantity;
  name: string;
  visits(asked: Asked, effort: number): Visit[];
  way: 'together' | 'apart';
  values(stream: Stream, draw: KeptDraw, visits: Visit[]): [group: string, value: number][];
}

function fittedGroupMeasures(run: Run, law: EntropyLaw): Measure[] {
  const { groupNames } = run.counts;
  const visits = ({ draw, added }: Asked, effort: number) =>
    visitsOf(unseenMeasures(run, draw).groups, added, effort);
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
    visits: ({ draw }, effort) => [atEffort(firstVisit(draw), effort)],
    way: 'together',
    values: (stream, draw, visits) => [['', law.together(stream, draw, visits).pooled]],
  };
}

/** In the order that keys their random numbers. */
function measuresOf(run: Run, newcomers: NewGroupOptions): Measure[] {
  const law = entropyLawOf(run);
  return [
    ...fittedGroupMeasures(run, law),
    newGroupMeasure(law, settleNewGroup(run, newcomers).visit),
  ];
}

interface EntropySetup {
  newcomers: NewGroupOptions;
  measure: number;
  effort: number;
}

export const entropyJob: Job<EntropySetup, Asked, Packed<ForecastRow>> = {
  name: 'entropy',
  open(run, { newcomers, measure, effort }) {
    const { quantity, visits, values } = measuresOf(run, newcomers)[measure];
    return (asked) => {
      const stream = streamFor('entropy', newcomers.seed, asked.draw).seek(0, measure);
      const drawn = values(stream, asked.draw, visits(asked, effort));
      return pack<ForecastRow>(
        drawn.map(([group, value]) => [{ group, quantity, effort }, value]),
        asked.first,
      );
    };
  },
};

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

interface EntropyQuestions {
  efforts: readonly number[];
  newcomers: NewGroupOptions;
  ask(draws: KeptDraw[]): Asked[];
}

/** The entropy rows of the fitted groups and of a new group, with notes on the draws used. */
export async function forecastEntropy(
  run: Run,
  draws: KeptDraw[],
  { efforts, newcomers, ask }: EntropyQuestions,
  options: PredictOptions,
): Promise<{ fitted: ForecastRow[]; newGroup: ForecastRow[]; notes: string[] }> {
  const notes: string[] = [];
  const law = entropyLawOf(run);
  const measures = measuresOf(run, newcomers);

  async function rowsOf(measure: number) {
    const { name, visits, way } = measures[measure];
    const rows: ForecastRow[] = [];
    for (const effort of efforts) {
      const cost = law.work(way, draws, (draw) => visits(ask([draw])[0], effort));
      const used = affordableDraws(run, draws, cost, options.entropyDraws);
      if (used.length === 0 || (used.length < draws.length && !options.entropyDraws)) {
        notes.push(budgetNote(`${name} at effort ${effort}`, used.length, cost));
      }
      const collector = new Collector<ForecastRow>();
      const setup = { newcomers, measure, effort };
      const work = { run, setup, items: ask(used), stage: 'Drawing new species' };
      await forEachResult(entropyJob, work, options, (readings) => collector.add(readings));
      rows.push(...collector.rows());
    }
    return rows;
  }

  return { fitted: [...(await rowsOf(0)), ...(await rowsOf(1))], newGroup: await rowsOf(2), notes };
}
