import { checkRules } from '../common/option-rules.js';
import type { KeptDraw, Run } from '../run/types.js';
import { backtestNotes, failedBacktest, forecastCaveats } from './caveats.js';
import { Collector } from './collector.js';
import { Curves } from './curves.js';
import { drawsNote, spreadDraws } from './draws.js';
import { forecastEntropy } from './entropy-forecasts.js';
import { DEFAULT_COVERAGES, DEFAULT_TIMES_SEEN } from './limits.js';
import { withChao2 } from './more-samples.js';
import { settleNewGroup } from './new-group.js';
import { totalRichness } from './new-species.js';
import { PREDICT_RULES } from './options.js';
import { exposureIn, isPlain } from './outlook.js';
import type {
  CoverageEffortRow,
  CurveRow,
  ForecastRow,
  MoreSamplesRow,
  Prediction,
  PredictOptions,
  TimesSeenRow,
} from './types.js';
import { forEachResult } from '../posterior/jobs.js';
import { forecastJob } from './draw-job.js';

/** Visits to non-zero cells that the default number of draws may take. */
const CELL_BUDGET = 2e7;
/** What a group costs, in such visits, and the fewest draws: in closed form, and on the grid of rates. */
const PLAIN = { cellsPerGroup: 1000, fewestDraws: 100 };
const LAYERED = { cellsPerGroup: 10_000, fewestDraws: 50 };

function chooseDraws(run: Run, wanted?: number): KeptDraw[] {
  const { cells, groupNames } = run.counts;
  const { cellsPerGroup, fewestDraws } = isPlain(run) ? PLAIN : LAYERED;
  const work = cells.count.length + cellsPerGroup * groupNames.length;
  return spreadDraws(run, wanted ?? Math.max(fewestDraws, CELL_BUDGET / work));
}

/** The whole study first, then group by group; within a group, effort by effort. */
function inOrder(rows: ForecastRow[], groupNames: readonly string[]): ForecastRow[] {
  const place = new Map(groupNames.map((name, j) => [name, j]));
  const placeOf = ({ group }: ForecastRow) => place.get(group) ?? -1;
  return rows.toSorted((a, b) => placeOf(a) - placeOf(b) || a.effort - b.effort);
}

/** Forecasts what more sampling would show, by the prediction rules of the paper. */
export async function predict(run: Run, options: PredictOptions = {}): Promise<Prediction> {
  checkRules(PREDICT_RULES, options);
  const { seed, addedExposure, maxTimesSeen = DEFAULT_TIMES_SEEN } = options;
  const { groupNames, exposure } = run.counts;
  const efforts = [...new Set(options.efforts ?? [1])].sort((a, b) => a - b);
  const coverages = [...new Set(options.coverages ?? DEFAULT_COVERAGES)];
  const draws = chooseDraws(run, options.draws);
  const sizes = [...new Set(options.moreSamples)].sort((a, b) => a - b);
  const newcomers = { seed, newGroup: options.newGroup, habitat: options.habitat };
  const setup = { ...newcomers, draws: draws.length, efforts, sizes, coverages, maxTimesSeen };
  const { rule } = settleNewGroup(run, newcomers);
  const ask = (some: KeptDraw[]) =>
    some.map((draw, i) => ({
      draw,
      added: exposureIn(addedExposure ?? exposure, draw),
      first: i === 0,
    }));

  const forecasts = new Collector<ForecastRow>();
  const newcomer = new Collector<ForecastRow>();
  const timesSeen = new Collector<TimesSeenRow>();
  const coverageEfforts = new Collector<CoverageEffortRow>();
  const curves = new Collector<CurveRow>();
  const moreSamples = new Collector<MoreSamplesRow>();
  const work = { run, setup, items: ask(draws), stage: 'Forecasting' };
  await forEachResult(forecastJob, work, options, (readings) => {
    forecasts.add(readings.forecasts);
    newcomer.add(readings.newcomer);
    timesSeen.add(readings.timesSeen);
    coverageEfforts.add(readings.coverageEfforts);
    curves.add(readings.curves);
    moreSamples.add(readings.moreSamples);
  });
  const entropy = await forecastEntropy(run, draws, { efforts, newcomers, ask }, options);

  return {
    draws: draws.length,
    forecasts: inOrder([...forecasts.rows(), ...entropy.fitted], groupNames),
    newGroup: {
      rule,
      forecasts: inOrder([...newcomer.rows(), ...entropy.newGroup], []),
    },
    timesSeen: timesSeen.rows(),
    curves: new Curves(run, efforts, draws.length).rows(curves.rows()),
    coverageEfforts: coverageEfforts.rows(),
    moreSamples: withChao2(run, moreSamples.rows()),
    richness: totalRichness(run, seed),
    failedBacktest: failedBacktest(run, options.backtest),
    caveats: forecastCaveats(run, options.backtest),
    notes: [
      ...drawsNote(run, draws.length, options.draws),
      ...entropy.notes,
      ...backtestNotes(run, options.backtest),
    ],
  };
}
