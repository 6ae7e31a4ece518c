// All of a prediction's readings under one posterior draw.
import type { Job } from '../posterior/jobs.js';
import type { KeptDraw } from '../run/types.js';
import { pack, type Packed } from './collector.js';
import { Curves } from './curves.js';
import { repeatsPerDraw, streamFor } from './draws.js';
import { coverageEffortReadings, forecastReadings, newGroupReadings } from './forecasts.js';
import { observedClusterCounts } from './known-clusters.js';
import { moreSamplesReadings } from './more-samples.js';
import { settleNewGroup, type NewGroupOptions } from './new-group.js';
import { drawScene } from './scene.js';
import { CountClasses } from './times-seen.js';
import type {
  CoverageEffortRow,
  CurveRow,
  ForecastRow,
  MoreSamplesRow,
  TimesSeenRow,
} from './types.js';

export interface ForecastSetup extends NewGroupOptions {
  draws: number;
  /** In ascending order, as are the `sizes` of further samples. */
  efforts: number[];
  sizes: number[];
  coverages: number[];
  maxTimesSeen: number;
}

/** A draw, and the exposure that each group gains under it at effort 1. */
export interface Asked {
  draw: KeptDraw;
  added: number[];
  first: boolean;
}

interface Readings {
  forecasts: Packed<ForecastRow>;
  newcomer: Packed<ForecastRow>;
  timesSeen: Packed<TimesSeenRow>;
  coverageEfforts: Packed<CoverageEffortRow>;
  curves: Packed<CurveRow>;
  moreSamples: Packed<MoreSamplesRow>;
}

export const forecastJob: Job<ForecastSetup, Asked, Readings> = {
  name: 'forecast',
  open(run, setup) {
    const { seed, efforts, sizes, coverages, maxTimesSeen } = setup;
    const { groupNames, exposure } = run.counts;
    const questions = { groupNames, efforts, repeats: repeatsPerDraw(setup.draws) };
    const newGroup = settleNewGroup(run, setup);
    const strains = observedClusterCounts(run);
    const classes = new CountClasses(run.counts, maxTimesSeen);
    const curves = new Curves(run, efforts, setup.draws);
    return ({ draw, added, first }) => {
      const stream = (use: Parameters<typeof streamFor>[0]) => streamFor(use, seed, draw);
      const depth = efforts[efforts.length - 1] * Math.max(...added.map((m, j) => m / exposure[j]));
      const scene = drawScene(stream('clusters'), run, draw, {
        exactUpTo: maxTimesSeen,
        strains,
        depth,
      });
      return {
        forecasts: pack(forecastReadings(stream('forecast'), scene, added, questions), first),
        newcomer: pack(
          newGroupReadings(stream('newGroup'), scene, newGroup.visit(draw), questions),
          first,
        ),
        timesSeen: pack(classes.readings(stream('timesSeen'), scene, added, efforts), first),
        coverageEfforts: pack(coverageEffortReadings(scene, coverages, groupNames), first),
        curves: pack(curves.readings(stream('curves'), scene), first),
        moreSamples: pack(
          moreSamplesReadings(stream('moreSamples'), run, scene, sizes, questions.repeats),
          first,
        ),
      };
    };
  },
};
