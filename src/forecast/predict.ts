import { checkRules } from '../common/option-rules.js';
import type { KeptDraw, Run } from '../run/types.js';
import { backtestNotes, failedBacktest, forecastCaveats } from './caveats.js';
import { Collector } from './collector.js';
import { Curves } from './curves.js';
import { drawsNote, forEachDraw, repeatsPerDraw, spreadDraws, streamFor } from './draws.js';
import { forecastEntropy } from './entropy-forecasts.js';
import { coverageEffortReadings, forecastReadings, newGroupReadings } from './forecasts.js';
import { observedClusterCounts } from './known-clusters.js';
import { DEFAULT_COVERAGES, DEFAULT_TIMES_SEEN } from './limits.js';
import { moreSamplesReadings, withChao2 } from './more-samples.js';
import { settleNewGroup } from './new-group.js';
import { totalRichness } from './new-species.js';
import { PREDICT_RULES } from './options.js';
import { exposureIn, isPlain } from './outlook.js';
import { drawScene } from './scene.js';
import { CountClasses } from './times-seen.js';
import type {
  CoverageEffortRow,
  ForecastRow,
  MoreSamplesRow,
  Prediction,
  PredictOptions,
  TimesSeenRow,
} from './types.js';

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
  const questions = { groupNames, efforts, repeats: repeatsPerDraw(draws.length) };
  const newGroup = settleNewGroup(run, options);
  const sizes = [...new Set(options.moreSamples)].sort((a, b) => a - b);

  const strains = observedClusterCounts(run);
  const forecasts = new Collector<ForecastRow>();
  const newcomer = new Collector<ForecastRow>();
  const timesSeen = new Collector<TimesSeenRow>();
  const coverageEfforts = new Collector<CoverageEffortRow>();
  const moreSamples = new Collector<MoreSamplesRow>();
  const classes = new CountClasses(run.counts, maxTimesSeen);
  const curves = new Curves(run, efforts, draws.length);
  await forEachDraw(draws, 'Forecasting', options, (draw) => {
    const stream = (use: Parameters<typeof streamFor>[0]) => streamFor(use, seed, draw);
    const added = exposureIn(addedExposure ?? exposure, draw);
    const depth = efforts[efforts.length - 1] * Math.max(...added.map((m, j) => m / exposure[j]));
    const scene = drawScene(stream('clusters'), run, draw, {
      exactUpTo: maxTimesSeen,
      strains,
      depth,
    });
    forecasts.add(forecastReadings(stream('forecast'), scene, added, questions));
    newcomer.add(newGroupReadings(stream('newGroup'), scene, newGroup.visit(draw), questions));
    timesSeen.add(classes.readings(stream('timesSeen'), scene, added, efforts));
    coverageEfforts.add(coverageEffortReadings(scene, coverages, groupNames));
    curves.add(stream('curves'), scene);
    moreSamples.add(
      moreSamplesReadings(stream('moreSamples'), run, scene, sizes, questions.repeats),
    );
  });
  const entropy = await forecastEntropy(run, draws, efforts, newGroup.visit, options);

  return {
    draws: draws.length,
    forecasts: inOrder([...forecasts.rows(), ...entropy.fitted], groupNames),
    newGroup: {
      rule: newGroup.rule,
      forecasts: inOrder([...newcomer.rows(), ...entropy.newGroup], []),
    },
    timesSeen: timesSeen.rows(),
    curves: curves.rows(),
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
